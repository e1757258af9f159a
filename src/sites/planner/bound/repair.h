/* Plans from the relaxation's solutions. */
#ifndef STALOC_SITES_PLANNER_BOUND_REPAIR_H
#define STALOC_SITES_PLANNER_BOUND_REPAIR_H

#include "sites/planner/bound/dual.h"

/* Sets `dual->open` to the sites that the last evaluation chose. */
void gather_chosen_sites(FacilityDual *dual);

/* Serves each point whole: where the last evaluation took it, or else at its cheapest site with room. */
void offer_repaired_solution(FacilityDual *dual);

#endif
