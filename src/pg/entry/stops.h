/* What place_stops and locate_stops share. */
#ifndef STALOC_PG_ENTRY_STOPS_H
#define STALOC_PG_ENTRY_STOPS_H

#include "pg/runtime/call.h"

#include "stops/stops.h"

/* From the arguments max_stops, budget and coverage. */
StopGoal read_stop_goal(const Call *call);

/* Reports the unreachable demand, and solves for the rest. */
StopPlan solve_on_tracks(Call *call, const StopProblem *problem, const int64_t *demand_ids, StopGoal goal,
                         CoverMethod method);

#endif
