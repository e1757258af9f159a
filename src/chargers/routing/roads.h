/* The hops from one node over the roads: cheapest paths, the shorter on ties, or single edges. */
#ifndef STALOC_CHARGERS_ROUTING_ROADS_H
#define STALOC_CHARGERS_ROUTING_ROADS_H

#include "chargers/problem.h"
#include "graph/paths.h"

/* Both are INFINITY where there is none. */
typedef struct {
    double length, cost;
} Hop;

#define NO_HOP ((Hop){.length = INFINITY, .cost = INFINITY})

typedef struct {
    const Graph *forward, *backward; /* their arcs are as long as they cost */
    bool one_edge;
    Paths paths;
    const int *via; /* per reached node, the last edge */
    bool broke_tie; /* in any search so far, between paths that differ in length and are not free */
} RoadSearch;

RoadSearch road_search_new(const ChargerProblem *problem);

/* Finds all hops up to `range` long from the node, or if `backward` to it. Stops at `target`, if not NONE. */
void road_search_run(RoadSearch *search, int node, bool backward, double range, int target);

/* From the latest search. Beyond its range, the hop may not be the cheapest. */
static inline Hop road_search_hop(const RoadSearch *search, int node)
{
    return (Hop){.length = search->paths.ties->lengths[node], .cost = search->paths.distances[node]};
}

#endif
