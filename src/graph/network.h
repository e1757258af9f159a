/* The user's edges as a graph, and the way between points of the two. */
#ifndef STALOC_GRAPH_NETWORK_H
#define STALOC_GRAPH_NETWORK_H

#include "base/id_map.h"
#include "geo/measured.h"
#include "graph/graph.h"
#include "graph/noding.h"

typedef struct {
    const Space *space;
    int count;
    const int64_t *sources, *targets; /* NULL to join the lines where they meet */
    const double *lengths;            /* NULL to measure the lines */
    const Lines *lines;               /* may be NULL if the others are given */
    const MeasuredLines *measured;    /* those lines, if the caller has measured them */
    double snap;
    const bool *is_left_out; /* per row, or NULL: such a row has no edges, and joins nothing */
} NetworkInput;

/* The part of one of the user's rows that an edge is. It runs the same way. */
typedef struct {
    int row;
    double start;                /* along the row, in the unit of its length */
    int first_place, last_place; /* of its geometry */
    double shares[2];            /* where it starts in its first piece, and ends in its last */
} EdgeOrigin;

/*
 * A length that the user gives is spread over a line in proportion to its fraction, as in pgRouting.
 * A measured one is the true length along the line.
 */
typedef struct {
    Graph graph;
    EdgeOrigin *origins; /* per edge */
    int *first_edge;     /* per row, and one past the last */
    double *row_lengths;
    IdMap node_ids;       /* nodes that only rows left out have come last, and are not in the graph */
    Points outside_nodes; /* where those are, if there is geometry */
    bool has_node_ids, has_geometry, is_measured;
    MeasuredLines lines;
    /* What the rounding of coordinates may do to a length, or to a point attached so far. */
    double length_error;
    NearMisses near_misses; /* where lines are joined by geometry without a snap */
} Network;

Network *network_build(const NetworkInput *input);

double network_fraction(const Network *network, GraphPoint point);
GraphPoint network_point_at(const Network *network, int row, double fraction);
/* One part ends at the fraction where the next starts. This is off by just enough to lead back to the point.
 */
double network_fraction_on_part(const Network *network, GraphPoint point);

/* These need geometry. */
Spot network_spot(const Network *network, GraphPoint point);
Point network_location(const Network *network, GraphPoint point);
/* Where an edge starts (0) or ends (1) on its line, even if it has no length. */
Place network_end_place(const Network *network, int edge, int end);
/* The point at a spot of the given edge, or with NONE of the edge that has the spot. */
GraphPoint network_point_of_spot(Network *network, int edge, Spot spot);
/* Appends the vertices along one edge from one offset to another, in either direction, without repeats. */
void network_trace(const Network *network, int edge, double from, double to, Points *vertices);

#endif
