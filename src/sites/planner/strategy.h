/* The solver for the facility model. */
#ifndef STALOC_SITES_PLANNER_STRATEGY_H
#define STALOC_SITES_PLANNER_STRATEGY_H

#include "sites/planner/core/planning.h"

/*
 * Improves the plan, which may be new or hold a start and a bound. If it has no solution afterwards, its
 * bound tells whether there is provably none.
 */
void solve_facilities(FacilityModel *model, FacilityPlan *plan, PlannerOptions options);

#endif
