/* Decides thresholds with an integer program. */
#ifndef STALOC_SITES_DISPERSION_MANY_PROGRAM_H
#define STALOC_SITES_DISPERSION_MANY_PROGRAM_H

#include "search/driver.h"
#include "sites/dispersion/core/dispersal.h"

/* Bisects down to `narrow_gap`, then asks for any better solution. `work` is 0 for no limit. */
TurnResult decide_by_program(Dispersal *dispersal, double narrow_gap, int64_t work);

#endif
