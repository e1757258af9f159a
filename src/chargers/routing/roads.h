/* The hops from one node over the roads: cheapest paths, the shorter on ties, or single edges. */
#ifndef STALOC_CHARGERS_ROUTING_ROADS_H
#define STALOC_CHARGERS_ROUTING_ROADS_H

#include "base/heap.h"
#include "chargers/problem.h"

/* Both are INFINITY where there is none. */
typedef struct {
    double length, cost;
} Hop;

#define NO_HOP ((Hop){INFINITY, INFINITY})

typedef struct {
    const Roads *roads;
    bool one_edge;
    Hop *hops;        /* per node; beyond the range they may not be final */
    int *via;         /* per reached node, the last edge */
    bool *is_settled; /* per node */
    Ints reached;
    Heap by_cost;
    Heap tied;        /* by length, the nodes that tie for the least cost */
    double tied_cost; /* the most that those cost */
    bool broke_tie;   /* in any search so far, between paths that differ in length and are not free */
} RoadSearch;

RoadSearch road_search_new(const ChargerProblem *problem);

/* Finds all hops up to `range` long from the node, or if `backward` to it. Stops early at `target`, or NONE.
 */
void road_search_run(RoadSearch *search, int node, bool backward, double range, int target);

#endif
