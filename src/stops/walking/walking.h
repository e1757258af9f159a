/* The solver for stops that people can walk to, and that keep apart. */
#ifndef STALOC_STOPS_WALKING_WALKING_H
#define STALOC_STOPS_WALKING_WALKING_H

#include "stops/walking/plan.h"

/* The candidates, and what they reach. */
typedef struct {
    Ground *ground;
    Stands stands;
    Doubles costs;
    Spans spans;
    int *coverage;    /* per row, by how many candidates */
    Ints unreachable; /* the open demand that no allowed position serves, ascending */
} WalkModel;

WalkModel walk_model(const WalkProblem *problem);

/* It uses up the model's spans. The plan is checked. If the spacing leaves none, it fails. */
WalkPlan walk_solve(WalkModel *model, StopGoal goal, CoverMethod method);

#endif
