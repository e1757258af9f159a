/* The parts of a directed graph within which every node can reach every other. */
#ifndef STALOC_GRAPH_STRONG_PARTS_H
#define STALOC_GRAPH_STRONG_PARTS_H

#include "graph/graph.h"

/* Per node, the number of its part. Sets how many parts there are. The costs are as for graph_directed. */
int *strong_parts(const Graph *graph, const double *const costs[2], int *part_count);

#endif
