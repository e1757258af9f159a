/* The exact method: an integer program over the sites alone, with the trips' costs added as cuts. */
#ifndef STALOC_CHARGERS_SITE_MIP_H
#define STALOC_CHARGERS_SITE_MIP_H

#include "chargers/pricing.h"

/*
 * Improves `best` and its bound. `cheapest` has the routes with all sites free. `pricing` gives the first
 * cuts, and may be NULL. `work_limit` is as in MipOptions.
 */
void choose_sites_by_mip(Router *router, const Fleet *cheapest, const Pricing *pricing, BestFleet *best,
                         int64_t work_limit);

#endif
