/* First plans. */
#ifndef STALOC_SITES_PLANNER_SEARCH_CONSTRUCTION_CONSTRUCTION_H
#define STALOC_SITES_PLANNER_SEARCH_CONSTRUCTION_CONSTRUCTION_H

#include "sites/planner/core/planning.h"

/* Builds a plan greedily and repairs it, whatever the deadline. Under tight rules it may find none. */
void construct_facility_plan(Planning *planning);

/* Whether any site is not required. */
bool has_choice_of_sites(const FacilityModel *model);

/* A copy of the plan's sites. Without a plan, a greedy choice, which may break the rules. */
Ints sites_to_start_from(Planning *planning);

/* Goes on trying while there is no plan. */
bool reconstruction_applies(const void *planning, int round);
TurnResult reconstruction_turn(void *planning, Turn turn);

/* Builds one from the relaxation's guidance. */
bool guided_construction_applies(const void *planning, int round);
TurnResult guided_construction_turn(void *planning, Turn turn);

#endif
