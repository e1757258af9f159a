/* The minimum spanning tree over all pairs of some points, by Borůvka's algorithm in their index. */
#ifndef STALOC_GRAPH_BORUVKA_H
#define STALOC_GRAPH_BORUVKA_H

#include "geo/index.h"
#include "graph/graph.h"

/* A pair costs `scale` times its distance, plus both its points' terms, plus a surcharge of at least 0. */
typedef struct {
    double scale;
    const double *terms;                         /* may be NULL */
    double (*surcharge)(const void *, int, int); /* may be NULL */
    const void *context;
} PairCosts;

/* Takes about O(n log n). The edges come in order of length. */
Edges spanning_tree_of_points(const PointIndex *index, PairCosts costs);

#endif
