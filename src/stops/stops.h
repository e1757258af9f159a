/* Stop location: stops anywhere on the tracks, so that demand points lie within a radius of one. */
#ifndef STALOC_STOPS_STOPS_H
#define STALOC_STOPS_STOPS_H

#include "cover/quota/partial.h"
#include "stops/candidates.h"

typedef struct {
    const Space *space;
    const Lines *tracks;
    const double *track_costs;
    const Point *demand;
    const double *weights;
    int demand_count;
    Points existing;
    double radius;
} StopProblem;

typedef enum { STOPS_SERVE_ALL, STOPS_SERVE_SHARE, STOPS_SERVE_MOST } StopGoalKind;

typedef struct {
    StopGoalKind kind;
    double share;  /* 1 for the other kinds */
    int max_stops; /* INT_MAX and INFINITY are no limits */
    double budget;
} StopGoal;

/* The problem as a covering matrix. */
typedef struct {
    const StopProblem *problem;
    Ints open;        /* the demand that no existing stop serves */
    PointIndex index; /* of that demand */
    Stop *stops;      /* per column */
    Matrix matrix;
    int *row_demand;  /* per row: the open demand that is in reach of a track */
    Ints unreachable; /* the rest of the open demand */
} StopModel;

typedef struct {
    int count;
    Stop *stops;  /* in track order */
    Lists covers; /* per stop, all open demand in reach, ascending */
    Outcome outcome;
} StopPlan;

/* The demand that no existing stop serves, ascending. */
Ints stops_open_demand(const StopProblem *problem);
void stops_set_details(const StopProblem *problem, int open_count, int candidate_count);

StopModel stops_model(const StopProblem *problem);

StopPlan stops_cover_all(const StopModel *model, CoverMethod method);

/* `share` is of the weight in the matrix. */
StopPlan stops_cover_share(const StopModel *model, double share, CoverMethod method);

#endif
