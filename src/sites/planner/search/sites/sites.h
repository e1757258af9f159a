/* Adding, dropping and swapping sites where loads do not matter. */
#ifndef STALOC_SITES_PLANNER_SEARCH_SITES_SITES_H
#define STALOC_SITES_PLANNER_SEARCH_SITES_SITES_H

#include "sites/planner/core/planning.h"

bool site_search_applies(const void *planning, int round);
TurnResult site_search_turn(void *planning, Turn turn);

#endif
