/* Simulated annealing for many medians, among the sites that the Lagrangian bound favours. */
#ifndef STALOC_SITES_MEDIAN_COOLING_H
#define STALOC_SITES_MEDIAN_COOLING_H

#include "base/random.h"
#include "sites/median/bound.h"

/* Medians from one cooling of about `work`. They keep to the bound's decisions, but may not serve everyone.
 */
Ints cool_medians(MedianBound *bound, Random *random, int64_t work);

#endif
