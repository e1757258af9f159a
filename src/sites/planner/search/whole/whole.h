/* Moving whole points and sites together under capacities. */
#ifndef STALOC_SITES_PLANNER_SEARCH_WHOLE_WHOLE_H
#define STALOC_SITES_PLANNER_SEARCH_WHOLE_WHOLE_H

#include "sites/planner/core/planning.h"

bool whole_search_applies(const void *planning, int round);
TurnResult whole_search_turn(void *planning, Turn turn);

#endif
