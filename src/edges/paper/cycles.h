/* The simple cycles of a graph. Loops and pairs of parallel edges are among them. */
#ifndef STALOC_EDGES_PAPER_CYCLES_H
#define STALOC_EDGES_PAPER_CYCLES_H

#include "graph/graph.h"

typedef struct {
    Ints nodes, edges; /* in order, each edge before its node */
    double length;
} Cycle;

/* Their number can be exponential, and so can that of the paths which close none. */
typedef struct {
    double longest; /* longer cycles are passed over */
    int most_cycles, most_steps;
} CycleLimits;

typedef void (*CycleVisitor)(void *context, const Cycle *cycle);

/* Visits each cycle once, and returns their number. If there are too many, it visits none and returns NONE.
 */
int visit_cycles(const Graph *graph, CycleLimits limits, CycleVisitor visit, void *context);

#endif
