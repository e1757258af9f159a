/* Dijkstra's algorithm from any number of sources. A search costs only as much as the nodes that it reaches.
 */
#ifndef STALOC_GRAPH_PATHS_H
#define STALOC_GRAPH_PATHS_H

#include "base/heap.h"
#include "graph/graph.h"

typedef struct {
    const Graph *graph;
    double *distances; /* INFINITY where not reached */
    int *via;          /* the last edge of the path to each reached node; NONE at a source node */
    Ints touched;
    Heap heap;
} Paths;

Paths paths_new(const Graph *graph);

/* Forgets the last search. */
void paths_clear(Paths *paths);
void paths_from_node(Paths *paths, int node, double distance);
void paths_from_point(Paths *paths, GraphPoint point);

/* The next nearest node within `limit`, or NONE. */
int paths_next(Paths *paths, double limit);
void paths_finish(Paths *paths, double limit);

/* A finished search from all these points. */
Paths paths_from_points(const Graph *graph, const GraphPoints *sources, double limit);

#endif
