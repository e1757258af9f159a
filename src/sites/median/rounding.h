/* Medians from the Lagrangian relaxation: the sites that its steps have chosen most. */
#ifndef STALOC_SITES_MEDIAN_ROUNDING_H
#define STALOC_SITES_MEDIAN_ROUNDING_H

#include "sites/median/bound.h"

/* `bidders` has the demand of the first candidates, at least `wanted`. Fills `chosen` with that many. */
void choose_apart(const Keyed *candidates, const Lists *bidders, int demand_count, int wanted, Ints *chosen);

Ints median_bound_sites(const MedianBound *bound);

#endif
