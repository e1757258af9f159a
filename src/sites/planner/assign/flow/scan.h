/* Finding the arcs outside a flow's tree that would make it cheaper. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_SCAN_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_SCAN_H

#include "sites/planner/assign/flow/tree.h"

typedef struct {
    FlowTree *tree;
    double least_gain; /* per unit of load: less does not count. At INFINITY only ranks do */
    double near;       /* arcs that would lose less than this are candidates too */

    /* What the last scan found. */
    FlowPrice floor; /* the lowest price of a site */
    int gaining;     /* points */
    Ints cut_short;  /* points whose lists are too short to tell */
    double bound;    /* the Lagrangian one of its prices; -INFINITY if they have ranks */
    double magnitude;
} FlowScan;

/* Replaces the tree's candidates by each point's best few arcs. */
void flow_scan(FlowScan *scan);

const Options *flow_longer_list(FlowTree *tree, int demand);

/* What a unit saves by taking the arc; zero if that is too little, or mere rounding. */
static inline FlowPrice flow_gain(const FlowScan *scan, FlowCandidate arc)
{
    const FlowTree *tree = scan->tree;
    FlowPrice paid = flow_price_paid(tree, arc.point);
    FlowPrice offered = flow_price_via(tree, arc.point, arc.target, arc.cost);
    FlowPrice gain = {paid.rank - offered.rank, paid.cost - offered.cost};
    if (gain.rank > 0)
        return gain;
    if (gain.rank < 0 || gain.cost <= scan->least_gain)
        return (FlowPrice){0};
    double magnitude =
        fabs(paid.cost) + tree->magnitudes[tree->arcs[arc.point].parent] + tree->magnitudes[arc.target];
    return gain.cost > SUM_ERROR * magnitude ? gain : (FlowPrice){0};
}

static inline bool flow_is_gain(FlowPrice gain)
{
    return gain.rank > 0 || gain.cost > 0;
}

#endif
