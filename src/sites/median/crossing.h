/* The best of two sets of medians, neighbourhood by neighbourhood. */
#ifndef STALOC_SITES_MEDIAN_CROSSING_H
#define STALOC_SITES_MEDIAN_CROSSING_H

#include "sites/median/medians.h"

/* As medians_offer, but it also takes over just those parts of the rival that are better. */
void medians_cross(Medians *medians, const Ints *rival);

#endif
