/* The final check of a solution, which trusts none of the solver's sums. */
#ifndef STALOC_CHARGERS_CHECK_H
#define STALOC_CHARGERS_CHECK_H

#include "chargers/fleet.h"

/* Fails unless each route can be driven within its trip's range, and all add up to the objective. */
void check_fleet(const Hops *hops, const Fleet *fleet, double objective);

#endif
