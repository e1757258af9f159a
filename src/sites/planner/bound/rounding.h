/* Plans from the relaxation's averages. */
#ifndef STALOC_SITES_PLANNER_BOUND_ROUNDING_H
#define STALOC_SITES_PLANNER_BOUND_ROUNDING_H

#include "sites/planner/bound/groups.h"

/* Opens the sites of the largest shares, so that each group has about as many as in the relaxation. */
void offer_rounded_shares(FacilityDual *dual, const SiteGroups *groups);

#endif
