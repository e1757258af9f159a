/* Dijkstra's algorithm from any number of sources. A search costs only as much as the nodes that it reaches.
 */
#ifndef STALOC_GRAPH_PATHS_H
#define STALOC_GRAPH_PATHS_H

#include "base/heap.h"
#include "graph/graph.h"

/* What a search needs to choose among paths that are equally far. Lengths are the edges', not the arcs'. */
typedef struct {
    double *lengths;  /* per node, of its path; INFINITY where not reached */
    bool *is_settled; /* per node */
    Heap nearest;     /* by length, the nodes that tie for the least distance */
    double furthest;  /* the greatest distance that ties with those */
    double range;
    int waiting;     /* the unsettled nodes whose length is within the range */
    bool was_broken; /* in this search, between paths that differ in length and have a distance above 0 */
} PathTies;

typedef struct {
    const Graph *graph; /* between searches, it may be replaced by another on the same nodes */
    double *distances;  /* INFINITY where not reached */
    int *via;           /* the last edge of the path to each reached node; NONE at a source node */
    Ints touched;
    Heap heap;
    PathTies *ties; /* NULL unless from paths_with_ties */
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

/*
 * For a graph from graph_directed, whose distances are costs: of the cheapest paths to a node, this search
 * takes the shortest. Run it with the two calls below only.
 */
Paths paths_with_ties(const Graph *graph);

/* Forgets the last search, and starts one for the nodes whose path is at most `range` long. */
void paths_start_in_range(Paths *paths, int node, double range);

/* The next nearest node, which may be out of range; NONE once no further one can be in range. */
int paths_next_in_range(Paths *paths);

#endif
