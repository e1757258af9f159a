/* Making a flow the cheapest for its open sites, from wherever it stands. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_SIMPLEX_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_SIMPLEX_H

#include "sites/planner/assign/flow/tree.h"

/*
 * True if the flow is optimal. A small one always is. A large one that meets the deadline goes on only until
 * its ranks are optimal, so it is still feasible if any flow is. Then `rough_bound` is a bound on the cost
 * of flows that serve all points with a rank, or -INFINITY.
 */
bool flow_optimise(FlowTree *tree);

/* Only until few points could gain much beside the tree's `start_error`. False if the deadline came first. */
bool flow_improve(FlowTree *tree);

/* Whether so many points are unserved that overflow will have to spread far. */
bool flow_is_crowded(const FlowTree *tree);

#endif
