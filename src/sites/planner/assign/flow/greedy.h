/* The steps of a flow that look at one point at a time. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_GREEDY_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_GREEDY_H

#include "sites/planner/assign/flow/tree.h"

/* Gives each point of a new tree its first site, if that has room. */
void flow_start_greedily(FlowTree *tree);

/* Each gets its cheapest choice, which no price affects. */
void flow_serve_without_load(FlowTree *tree);

/* Sends unserved load that has a rank to the nearest room. */
void flow_serve_greedily(FlowTree *tree);

/* Whether some site has room, and no price. */
bool flow_has_room(const FlowTree *tree);

#endif
