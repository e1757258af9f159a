/* Branch and bound over that relaxation. */
#ifndef STALOC_SITES_PLANNER_BOUND_BRANCHING_H
#define STALOC_SITES_PLANNER_BOUND_BRANCHING_H

#include "sites/planner/core/planning.h"

bool facility_branching_applies(const void *planning, int round);
TurnResult facility_branching_turn(void *planning, Turn turn);

#endif
