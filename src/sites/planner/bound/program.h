/* The model as an integer program. */
#ifndef STALOC_SITES_PLANNER_BOUND_PROGRAM_H
#define STALOC_SITES_PLANNER_BOUND_PROGRAM_H

#include "sites/planner/core/planning.h"

bool facility_program_applies(const void *planning, int round);
TurnResult facility_program_turn(void *planning, Turn turn);

#endif
