/* Search for the covering goals under capacities. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_COVERAGE_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_COVERAGE_H

#include "sites/planner/core/planning.h"

bool coverage_search_applies(const void *planning, int round);
TurnResult coverage_search_turn(void *planning, Turn turn);

/* Whether its flow is so near to the model that other searches would only take its time. */
bool coverage_search_leads(const Planning *planning);

#endif
