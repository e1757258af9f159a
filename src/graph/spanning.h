/* Minimum spanning forests. Their edges come in order of length. */
#ifndef STALOC_GRAPH_SPANNING_H
#define STALOC_GRAPH_SPANNING_H

#include "base/sort.h"
#include "graph/graph.h"

/* Kruskal's algorithm. `positions`, if not NULL, gets where each chosen edge is in the input. */
Edges spanning_forest(const Edge *edges, int count, int node_count, Ints *positions);

void sort_by_length(Edges *edges);

#endif
