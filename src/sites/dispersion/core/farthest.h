/* The first solution and the first bound. */
#ifndef STALOC_SITES_DISPERSION_CORE_FARTHEST_H
#define STALOC_SITES_DISPERSION_CORE_FARTHEST_H

#include "sites/dispersion/core/dispersal.h"

/*
 * So many optional sites, each the farthest from the required ones and those before it. Once it has more than
 * are wanted, it stops at the deadline.
 */
Ints farthest_first(Dispersal *dispersal, int count);

/* Offers the farthest sites, and a bound. It always completes. */
void start_from_farthest(Dispersal *dispersal);

#endif
