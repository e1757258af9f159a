/* The model as an integer program. */
#ifndef STALOC_SITES_PLANNER_BOUND_PROGRAM_H
#define STALOC_SITES_PLANNER_BOUND_PROGRAM_H

#include "mip/model.h"
#include "sites/planner/core/planning.h"

bool facility_program_applies(const void *planning, int round);
TurnResult facility_program_turn(void *planning, Turn turn);

/* The rules as rows of a program whose first columns are the sites. */
void add_site_rules(Model *mip, const SiteRules *rules);

#endif
