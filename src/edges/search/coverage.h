/*
 * Facilities that come and go, on edges no longer than the radius. An edge is then covered exactly when the
 * reaches beyond its two ends add up to its length.
 */
#ifndef STALOC_EDGES_SEARCH_COVERAGE_H
#define STALOC_EDGES_SEARCH_COVERAGE_H

#include "edges/streets.h"
#include "graph/balls.h"

typedef struct {
    double best, second;  /* the longest reaches beyond the node; just below 0 if there is none */
    int owner, runner_up; /* their facilities, or NONE */
    KeyedVector reaches;  /* with their facilities */
} NodeCover;

typedef struct {
    GraphPoint at;
    Ints nodes;       /* in reach */
    double loss;      /* the weight of the edges that would open without it; NaN if that has changed */
    int64_t moved_at; /* the step of the search, or NONE */
    int slot;         /* in `active`, or NONE */
} Facility;

typedef struct {
    const Streets *streets;
    Balls *balls;
    NodeCover *nodes;
    VECTOR(Facility) facilities;
    Ints active, unused;     /* numbers of facilities */
    Ints open;               /* the demand edges with a gap */
    int *open_slots;         /* per edge, or NONE */
    double *weights;         /* per edge */
    int *edge_visits, visit; /* an edge is marked while it holds the present visit */
    int64_t work;
} EdgeCoverage;

/*
 * Its vectors grow as it is used, so no scope may be open above the one that it is made in. If time runs out,
 * it lacks some of the facilities.
 */
EdgeCoverage coverage_new(const Streets *streets, Balls *balls, const GraphPoints *facilities);

int coverage_add(EdgeCoverage *coverage, GraphPoint at);
void coverage_remove(EdgeCoverage *coverage, int facility);

/* The facility's loss. Appends to `edges`, if not NULL, the edges that would open. */
double coverage_loss(EdgeCoverage *coverage, int facility, Ints *edges);

/* Whether the reaches, the open edges and their slots are what the facilities make them. For INVARIANT. */
bool coverage_is_consistent(const EdgeCoverage *coverage);

/* `facility` may be NONE. A node without an owner has no reach, and its best and second are the same. */
static inline double reach_without(const EdgeCoverage *coverage, int node, int facility)
{
    const NodeCover *cover = &coverage->nodes[node];
    return cover->owner == facility ? cover->second : cover->best;
}

#endif
