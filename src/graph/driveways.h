/*
 * Roads whose lengths use up a vehicle's range while their costs choose its path, and the points beside
 * them.
 */
#ifndef STALOC_GRAPH_DRIVEWAYS_H
#define STALOC_GRAPH_DRIVEWAYS_H

#include "graph/graph.h"

typedef struct {
    const Graph *graph;
    const double *costs[2]; /* per edge, leaving from each end; INFINITY where that direction is closed */
    bool is_directed;
} Roads;

/* The way between a terminal and its node, driven both in and out. INFINITY in both if there is none. */
typedef struct {
    double length, cost;
    int place; /* terminals that share it need no way to each other */
} Driveway;

#endif
