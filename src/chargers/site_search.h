/* Local search over the open sites: closes, opens and swaps them, and reroutes the trips affected. */
#ifndef STALOC_CHARGERS_SITE_SEARCH_H
#define STALOC_CHARGERS_SITE_SEARCH_H

#include "base/random.h"
#include "chargers/fleet.h"

/* Anneals from `start` for about `work`, and offers what it finds to `best`. It stops once that suffices. */
void search_sites(Router *router, const Fleet *start, BestFleet *best, Random *random, int64_t work);

#endif
