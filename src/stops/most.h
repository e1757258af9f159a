/* Stops that serve the most weight within limits. */
#ifndef STALOC_STOPS_MOST_H
#define STALOC_STOPS_MOST_H

#include "stops/stops.h"

/* What the candidates reach, without a list of the pairs. */
typedef struct {
    const StopProblem *problem;
    int *row_demand;           /* per row: the open demand, along a space-filling curve */
    PointIndex index;          /* of the rows */
    SpanCandidates candidates; /* or evenly spaced spots, if `has_spots` */
    bool has_spots;
    Spans wider;      /* if so, per spot at least what any position reaches that it stands for */
    Ints unreachable; /* the open demand that no track reaches, ascending */
} StopReach;

/* It takes spots if the candidates would take too much of the time limit, unless the method is 'mip'. */
StopReach stops_reach(const StopProblem *problem, CoverMethod method);
/* Always with spots, of this leeway. */
StopReach stops_reach_by_spots(const StopProblem *problem, double leeway);

/* INT_MAX and INFINITY are no limits. It uses up the candidates' spans. */
StopPlan stops_cover_most(StopReach *reach, int max_stops, double budget, CoverMethod method);

#endif
