/* Adding, dropping and swapping sites under capacities, judged by the flow. */
#ifndef STALOC_SITES_PLANNER_SEARCH_FLOWS_FLOWS_H
#define STALOC_SITES_PLANNER_SEARCH_FLOWS_FLOWS_H

#include "sites/planner/core/planning.h"

bool flow_search_applies(const void *planning, int round);
TurnResult flow_search_turn(void *planning, Turn turn);

#endif
