/* Medians from the Lagrangian relaxation: the sites that its steps have chosen most. */
#ifndef STALOC_SITES_MEDIAN_ROUNDING_H
#define STALOC_SITES_MEDIAN_ROUNDING_H

#include "sites/median/bound.h"

Ints median_bound_sites(const MedianBound *bound);

#endif
