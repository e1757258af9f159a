/* A model with nothing to choose but who goes where. */
#ifndef STALOC_SITES_PLANNER_SEARCH_FLOWS_FIXED_H
#define STALOC_SITES_PLANNER_SEARCH_FLOWS_FIXED_H

#include "sites/planner/core/planning.h"

/* Whether the rules let no site open beside the required ones. */
bool sites_are_fixed(const FacilityModel *model);

/* If they are fixed, and loads or least_served matter: bounds the plan by the flow, and offers that. */
void settle_fixed_sites(Planning *planning);

#endif
