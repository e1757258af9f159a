/* First multipliers for the bound on lists, which its ascent would take many more steps to reach. */
#ifndef STALOC_SITES_MEDIAN_BALANCING_H
#define STALOC_SITES_MEDIAN_BALANCING_H

#include "sites/median/bound.h"

/* Replaces the multipliers and shares of a new bound. */
void median_bound_balance(MedianBound *bound);

#endif
