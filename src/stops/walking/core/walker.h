/* Walks along a network between stops and homes. */
#ifndef STALOC_STOPS_WALKING_CORE_WALKER_H
#define STALOC_STOPS_WALKING_CORE_WALKER_H

#include "geo/reach.h"
#include "graph/paths.h"
#include "stops/walking/core/kerbs.h"
#include "stops/walking/core/problem.h"

/* Where a home or a stop meets the network. */
typedef struct {
    int edge; /* NONE if it does not */
    double share;
    double at;   /* the same as a position of kerbs */
    double cost; /* of the way to that point */
} Door;

/* The homes that a search has reached within the radius. */
typedef struct {
    int node; /* where it started, or NONE */
    Ints homes;
    double *distances; /* per home; INFINITY for the others */
} Arrivals;

typedef struct {
    const Network *network;
    const Kerbs *kerbs;
    const double *costs[2]; /* per edge, for leaving that end on the way from a stop */
    double limit;           /* the radius, with its allowance for rounding */
    Paths paths;

    Door *doors; /* per home */
    Lists on_edge;
    Lists at_node;      /* 2 home + end, for the homes on the node's edges */
    double *last_costs; /* by the same numbers, from that end of its edge to the home */
    Arrivals arrivals[2];
} Walker;

/* Its homes are all the demand. */
Walker *walker_new(const WalkProblem *problem, const Kerbs *kerbs);
/* From now on, home i is the one that was homes[i]. */
void walker_keep(Walker *walker, const int *homes, int count);

/* From the nearest of them. The result holds until the walker's next use. */
const Arrivals *walk_from_accesses(Walker *walker, const Access *accesses, int count);
/* The same from a stop, a little beyond the radius, for checking its stretches. */
const Arrivals *walk_from_stand(Walker *walker, Stand stand);

/* Replaces the reach's stretches by those of the kerb's whole edge. Those of one home do not meet. */
void walker_stretches(Walker *walker, int kerb, Reach *reach);

#endif
