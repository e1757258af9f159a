/*
 * A graph with lengths, undirected unless from graph_directed. Loops, parallel edges and zero lengths are
 * allowed.
 */
#ifndef STALOC_GRAPH_GRAPH_H
#define STALOC_GRAPH_GRAPH_H

#include "base/lists.h"

typedef struct {
    int ends[2];
    double length;
} Edge;

typedef VECTOR(Edge) Edges;

/* An edge as seen from one of its ends. */
typedef struct {
    int head; /* the other end */
    int edge;
    double length;
} Arc;

typedef struct {
    int node_count;
    Edges edges;
    int *first_arc; /* per node, and one past the last; set by graph_link */
    Arc *arcs;
} Graph;

typedef struct {
    int edge;
    double offset; /* from the edge's first end */
} GraphPoint;

typedef VECTOR(GraphPoint) GraphPoints;

#define FOR_ARCS(arc, graph, node) /* NOLINTBEGIN(bugprone-macro-parentheses) */                             \
    for (const Arc *arc = (graph)->arcs + (graph)->first_arc[node],                                          \
                   *arc##_end = (graph)->arcs + (graph)->first_arc[(node) + 1];                              \
         arc < arc##_end; arc++) /* NOLINTEND(bugprone-macro-parentheses) */

/* Builds the arcs, once all edges are there. */
void graph_link(Graph *graph);
/* A linked graph that shares the edges. */
Graph graph_of_edges(const Edges *edges, int node_count);
/*
 * A graph that shares the edges of a linked one, but has arcs only where travel is open, as long as it costs.
 * costs[end][edge] is for leaving the edge's `end`, and INFINITY closes that direction. `is_turned` turns
 * every arc round, for searching towards a node. Its arcs serve shortest paths between nodes.
 */
Graph graph_directed(const Graph *graph, const double *const costs[2], bool is_turned);
/* Per node, the number of its connected part. Sets how many parts there are. */
int *connected_parts(const Edge *edges, int count, int node_count, int *part_count);

static inline int graph_degree(const Graph *graph, int node)
{
    return graph->first_arc[node + 1] - graph->first_arc[node];
}

static inline int other_end(const Graph *graph, int edge, int node)
{
    const int *ends = graph->edges.items[edge].ends;
    return ends[0] == node ? ends[1] : ends[0];
}

/* The point of an edge at a distance from `node`, which is one of its ends. */
static inline GraphPoint point_from(const Graph *graph, int edge, int node, double distance)
{
    Edge at = graph->edges.items[edge];
    double offset = at.ends[0] == node ? distance : at.length - distance;
    return (GraphPoint){.edge = edge, .offset = clamp(offset, 0, at.length)};
}

/* The node must have an edge. */
static inline GraphPoint node_point(const Graph *graph, int node)
{
    return point_from(graph, graph->arcs[graph->first_arc[node]].edge, node, 0);
}

/* The node that a point is on, or NONE. */
int node_at(const Graph *graph, GraphPoint point);

/* A graph in which given points are nodes. The old nodes keep their numbers. */
typedef struct {
    Graph graph;
    int *nodes;         /* per point */
    GraphPoint *starts; /* per edge, where it starts in the old graph; it runs the same way */
} Subdivision;

Subdivision graph_subdivide(const Graph *graph, const GraphPoint *points, int count);

/* Per edge, the indices of its points in order of offset. */
Lists points_by_edge(const Graph *graph, const GraphPoint *points, int count);

GraphPoints points_in_edge_order(const Graph *graph, const GraphPoints *points);

#endif
