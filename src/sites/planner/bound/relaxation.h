/* The Lagrangian bound, with a knapsack per site. */
#ifndef STALOC_SITES_PLANNER_BOUND_RELAXATION_H
#define STALOC_SITES_PLANNER_BOUND_RELAXATION_H

#include "sites/planner/core/planning.h"

bool facility_relaxation_applies(const void *planning, int round);
TurnResult facility_relaxation_turn(void *planning, Turn turn);

#endif
