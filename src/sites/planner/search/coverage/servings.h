/* From the flow of groups back to the points. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_SERVINGS_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_SERVINGS_H

#include "sites/planner/core/plan.h"
#include "sites/planner/search/coverage/flow.h"

/* They keep to the capacities, but whole points of unlike loads may be left over. */
Servings servings_of_flow(const FacilityModel *model, const CoverageFlow *flow);

#endif
