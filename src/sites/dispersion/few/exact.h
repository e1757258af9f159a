/* The two uses of the search on clusters: to perfect a solution, and to lower the bound. */
#ifndef STALOC_SITES_DISPERSION_FEW_EXACT_H
#define STALOC_SITES_DISPERSION_FEW_EXACT_H

#include "search/driver.h"
#include "sites/dispersion/few/tile_search.h"

/* Each has its own clusters, which are made on first use and belong to the scope of that call. */
typedef struct {
    Dispersal *dispersal;
    TileSearch nearby, whole;
    bool is_under_way; /* the search of the whole */
    bool is_full;      /* it has no room for more clusters */
} ExactSearch;

/* Whether the sites to choose are few enough for it. */
bool exact_search_applies(const Dispersal *dispersal);

/* Looks for the best solution with a site near each of these, which may be in conflict. */
void exact_polish(ExactSearch *exact, const int *sites);

TurnResult exact_search_improve(ExactSearch *exact, int64_t work);

#endif
