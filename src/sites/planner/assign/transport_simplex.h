/* Making a flow the cheapest for its open sites, from wherever it stands. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_TRANSPORT_SIMPLEX_H
#define STALOC_SITES_PLANNER_ASSIGN_TRANSPORT_SIMPLEX_H

#include "sites/planner/assign/transport_tree.h"

/* Gives each point of a new tree its first site with room. */
void flow_start(FlowTree *tree);

/*
 * True if the flow is optimal. A small one always is. A large one that meets the deadline goes on only until
 * its ranks are optimal, so it is still feasible if any flow is.
 */
bool flow_optimise(FlowTree *tree);

#endif
