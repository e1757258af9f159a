/* Each node's distance from the nearest facility, and the gaps, while facilities on nodes come and go. */
#ifndef STALOC_EDGES_SEARCH_CATCHMENTS_H
#define STALOC_EDGES_SEARCH_CATCHMENTS_H

#include "edges/streets.h"

/* A demand edge with a gap, and its point that is furthest from the facilities. */
typedef struct {
    GraphPoint at;
    double distance;
} FarPoint;

typedef struct {
    const Graph *graph;
    const bool *is_demand; /* per edge */
    double reach;
    double *distances;
    int *owners; /* per node, the node of its facility, or NONE */
    VECTOR(FarPoint) gaps;
    bool *is_listed; /* per edge, among the gaps */
    Ints orphans;
    Heap heap;
    int64_t work;
} Catchments;

/* Without facilities. Its vectors grow in the scope that it is made in. */
Catchments catchments_new(const Graph *graph, const bool *is_demand, double reach);

/* `is_facility` says the same per node. Beyond one pass over the nodes, it costs only what has changed. */
void catchments_update(Catchments *catchments, const Ints *facilities, const bool *is_facility);

#endif
