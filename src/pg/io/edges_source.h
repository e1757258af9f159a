/* The `edges` source that all network functions share. */
#ifndef STALOC_PG_IO_EDGES_SOURCE_H
#define STALOC_PG_IO_EDGES_SOURCE_H

#include "graph/network.h"
#include "pg/io/source.h"

typedef struct {
    Network *network;
    Column ids;
    Column costs, reverse_costs; /* NaN where NULL or missing */
} EdgesSource;

/* Call it without edges too, so that a bad value is refused there as well. */
double read_snap(const Call *call);

/* Reads the arguments `edges` and `snap`. `extra` is one more column to read, or NULL. */
EdgesSource read_edges(Call *call, Column *extra);

/* Attaches the points of the named source to the network, or fails if it has no geometry. */
GraphPoints attach_points(Network *network, const char *source, const Point *points, int count);

/* The same, but it also fails if there are no edges. */
GraphPoints attach_all_points(Network *network, const char *source, const Point *points, int count);
/* The node that a row's column names. Fails if no edge has it. */
int node_of_row(const Network *network, const char *source, const Column *id, const Column *node, int row);

#endif
