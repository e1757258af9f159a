/* Stops that serve the most weight within limits. */
#ifndef STALOC_STOPS_MOST_H
#define STALOC_STOPS_MOST_H

#include "stops/stops.h"

/* What the candidates reach, without a list of the pairs. */
typedef struct {
    const StopProblem *problem;
    int *row_demand;  /* per row: the open demand, along a space-filling curve */
    PointIndex index; /* of the rows */
    SpanCandidates candidates;
    Ints unreachable; /* the open demand that no track reaches, ascending */
} StopReach;

StopReach stops_reach(const StopProblem *problem);

/* INT_MAX and INFINITY are no limits. It uses up the candidates' spans. */
StopPlan stops_cover_most(StopReach *reach, int max_stops, double budget, CoverMethod method);

#endif
