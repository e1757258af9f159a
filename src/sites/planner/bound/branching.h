/* Branch and bound over that relaxation. */
#ifndef STALOC_SITES_PLANNER_BOUND_BRANCHING_H
#define STALOC_SITES_PLANNER_BOUND_BRANCHING_H

#include "sites/planner/core/planning.h"

bool facility_branching_applies(const void *planning, int round);
/* Whether the next node came from dividing a count, and that has paid. It is then worth more time. */
bool facility_branching_counts(const void *planning, int round);
TurnResult facility_branching_turn(void *planning, Turn turn);

#endif
