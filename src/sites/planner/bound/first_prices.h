/* Where the ascent starts. */
#ifndef STALOC_SITES_PLANNER_BOUND_FIRST_PRICES_H
#define STALOC_SITES_PLANNER_BOUND_FIRST_PRICES_H

#include "sites/planner/bound/dual.h"

/* As dual_begin, with guessed multipliers and the incumbent's bound. */
void dual_begin_afresh(FacilityDual *dual, Restriction *restriction);

#endif
