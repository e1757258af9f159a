/* Stops with their walks. */
#ifndef STALOC_STOPS_WALKING_PLAN_H
#define STALOC_STOPS_WALKING_PLAN_H

#include "stops/walking/core/ground.h"

typedef struct {
    StopPlan plan;
    double *distances; /* beside the entries of plan.covers */
} WalkPlan;

/* Verifies every walk, the spacing, the quota and the objective. The quota's weights are per row. */
WalkPlan walk_plan_checked(Ground *ground, const Quota *quota, const Stands *stands, Outcome outcome);

/* For stops on the tracks, from which distances are straight. */
WalkPlan walk_plan_straight(const StopProblem *problem, StopPlan plan);

#endif
