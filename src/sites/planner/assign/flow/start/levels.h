/* The first flow of a new tree. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_START_LEVELS_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_START_LEVELS_H

#include "sites/planner/assign/flow/tree.h"

/* For the present costs of being unserved. A large crowded flow in straight lines starts nearly optimal. */
void flow_start(FlowTree *tree);

#endif
