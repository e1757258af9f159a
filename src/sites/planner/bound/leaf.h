/* The bound on the plans that open exactly these sites, which is their optimum if points may be shared. */
#ifndef STALOC_SITES_PLANNER_BOUND_LEAF_H
#define STALOC_SITES_PLANNER_BOUND_LEAF_H

#include "sites/planner/bound/dual.h"

/*
 * Offers the best plan with the sites in `dual->open`, if a flow gives it. Returns a bound on those that
 * beat the incumbent afterwards.
 */
double solve_leaf(FacilityDual *dual);

#endif
