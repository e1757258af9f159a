/* The best new position for a facility, anywhere along the edges, among those that close one chosen gap. */
#ifndef STALOC_EDGES_SEARCH_RELOCATION_H
#define STALOC_EDGES_SEARCH_RELOCATION_H

#include "base/random.h"
#include "edges/search/coverage.h"

/* An open edge, as a facility sees it. */
typedef struct {
    int rows[2];     /* per end, where its distances from the sites start */
    double lacks[2]; /* per end, the reach beyond it that would close the gap by itself */
    double length, weight;
} Gap;

typedef struct {
    EdgeCoverage *coverage;
    Random *random;
    int target; /* the chosen gap's edge */

    /* The hosts are the edges from which it can be closed, and the sites are their ends. */
    Ints hosts, sites;
    int *site_of, *row_of; /* per node; valid if they point back */
    Ints row_nodes;
    Doubles distances;       /* a row of one per site for each node in row_nodes */
    Ints standing;           /* the open edges nearby, the target first */
    Ints neighbours;         /* the facilities that reach the sites */
    int *edge_visits, visit; /* an edge is marked while it holds the present visit */

    Ints edges;         /* the standing ones, and those that the moving facility leaves open */
    VECTOR(Gap) gaps;   /* beside them */
    Doubles spares;     /* per gap and site: how far beyond the site a facility still closes the gap */
    KeyedVector events; /* along one host */
} Relocation;

typedef struct {
    GraphPoint at;
    double gain; /* the weight closed less the weight opened; -INFINITY if there is no such position */
} FacilityMove;

#define NO_MOVE ((FacilityMove){.at = {.edge = NONE}, .gain = -INFINITY})

Relocation relocation_new(EdgeCoverage *coverage, Random *random);
void relocation_aim(Relocation *relocation, int open_edge);

/* `facility` is NONE for an additional one. Moves that gain less than `least` may be missed. */
FacilityMove best_move(Relocation *relocation, int facility, double least);

#endif
