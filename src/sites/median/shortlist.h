/* A swap search among the sites that the bound on tiles has opened most, whose lists are short. */
#ifndef STALOC_SITES_MEDIAN_SHORTLIST_H
#define STALOC_SITES_MEDIAN_SHORTLIST_H

#include "sites/median/tiled_bound.h"

enum { SHORTLISTED_PER_MEDIAN = 8 };

/* Descends from the bound's own choice, and then shakes the best medians for about `work`. */
void search_shortlist(TiledBound *bound, Random *random, int64_t work);

#endif
