/* Who goes where by a plan that lists each site's demand. */
#ifndef STALOC_SITES_ALLOCATION_FOLLOWING_H
#define STALOC_SITES_ALLOCATION_FOLLOWING_H

#include "sites/goals/core/answer.h"

/* A site serves this share of the points from `first` up to `end`, which are the parts of one row of demand.
 */
typedef struct {
    int site;
    int first, end;
    double share;
} Listing;

typedef VECTOR(Listing) Listings;

/*
 * Where a point is listed for more than the whole of it, the nearest sites get their shares first. A site
 * that does not reach a point gets none; `out_of_reach` receives the points that lose service by that. The
 * listings are in order of sites. The answer is checked, but may pass capacities.
 */
Answer follow_plan(const Question *question, const Listings *listings, Ints *out_of_reach);

#endif
