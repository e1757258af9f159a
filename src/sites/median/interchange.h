/* Swap-based search for medians. */
#ifndef STALOC_SITES_MEDIAN_INTERCHANGE_H
#define STALOC_SITES_MEDIAN_INTERCHANGE_H

#include "base/random.h"
#include "sites/median/medians.h"

/*
 * Descends from `start`, then shakes and descends again for about `work`, among the sites that `nearby` looks
 * for. `nearby` must be made in the current scope.
 */
void search_medians(Medians *medians, Nearby *nearby, const Ints *start, Random *random, int64_t work);

#endif
