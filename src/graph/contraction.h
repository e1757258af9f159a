/* The order of a hierarchy's nodes, and its shortcuts. */
#ifndef STALOC_GRAPH_CONTRACTION_H
#define STALOC_GRAPH_CONTRACTION_H

#include "graph/hierarchy.h"

/* `is_symmetric` promises that each arc has its opposite. It gives up contracting after about `work` arcs. */
void hierarchy_build(Hierarchy *hierarchy, const Graph *graph, bool is_symmetric, int64_t work);

#endif
