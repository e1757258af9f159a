/* Serving demand from given open sites as if points could be shared, with least_served. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_SHARES_H
#define STALOC_SITES_PLANNER_ASSIGN_SHARES_H

#include "sites/planner/core/plan.h"

/* The cheapest such servings, or nearly so where least_served binds. False if it found none. */
bool serve_in_shares(FacilityModel *model, const Ints *open, Servings *servings);

#endif
