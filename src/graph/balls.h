/* The nodes within a radius of a node or point. Balls are kept until they fill a share of the memory limit.
 */
#ifndef STALOC_GRAPH_BALLS_H
#define STALOC_GRAPH_BALLS_H

#include "graph/paths.h"

/* Distances and nodes. It is valid until the next ball is asked for. */
typedef struct {
    const Keyed *items;
    int count;
} Ball;

typedef struct {
    const Graph *graph;
    double radius;
    Paths paths;
    KeyedVector pool;
    int *starts, *counts; /* per node, its part of the pool; a count of 0 if it has none */
    int pool_limit;
    KeyedVector merged;
    int *merged_at;
    int64_t work; /* entries visited so far */
} Balls;

Balls balls_new(const Graph *graph, double radius);

/* Nearest first. */
Ball ball_of_node(Balls *balls, int node);
Ball ball_of_point(Balls *balls, GraphPoint point);

/* In nodes, from a sample. The graph must have a node. */
double balls_mean_size(Balls *balls);

#endif
