/* Local search for a large independent set, where each site has few rivals. */
#ifndef STALOC_SITES_DISPERSION_MANY_SWAPS_H
#define STALOC_SITES_DISPERSION_MANY_SWAPS_H

#include "search/driver.h"
#include "sites/dispersion/core/dispersal.h"

TurnResult improve_by_swaps(Dispersal *dispersal, int64_t work);

#endif
