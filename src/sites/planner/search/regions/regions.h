/* Solving groups of neighbouring sites anew, for large problems. */
#ifndef STALOC_SITES_PLANNER_SEARCH_REGIONS_REGIONS_H
#define STALOC_SITES_PLANNER_SEARCH_REGIONS_REGIONS_H

#include "sites/planner/core/planning.h"

bool region_search_applies(const void *planning, int round);
TurnResult region_search_turn(void *planning, Turn turn);

#endif
