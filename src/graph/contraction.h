/* The order of a hierarchy's nodes, and its shortcuts. */
#ifndef STALOC_GRAPH_CONTRACTION_H
#define STALOC_GRAPH_CONTRACTION_H

#include "graph/hierarchy.h"

/* Sets the ranks, the core and the arcs, for hierarchy_build. */
void contract_graph(Hierarchy *hierarchy, const Graph *graph, bool is_symmetric, int64_t work);

#endif
