/* Small random networks on which some optimal plan has its stops at whole positions, and their brute force.
 */
#ifndef STALOC_TEST_WALK_CASES_H
#define STALOC_TEST_WALK_CASES_H

#include "harness.h"
#include "stops/walking/walking.h"

enum { MOST_WALK_HOMES = 30, MOST_WALK_STEPS = 120 };

/*
 * Any graph, drawn as separate horizontal lines that are also the routes. If they lie in one row, a whole
 * spacing keeps whole positions optimal; if they are stacked, it does not.
 */
typedef struct {
    WalkProblem problem;
    StopGoal goal;
    int step_count; /* the whole positions */
    struct {
        Point at;
        double cost;
        unsigned serves; /* open homes; none if it is too near to an existing stop */
    } steps[MOST_WALK_STEPS];
    unsigned reachable;
} WalkCase;

typedef struct {
    int homes;
    bool is_stacked, is_spaced;
    StopGoalKind kind;
} WalkShape;

WalkCase *random_walk_case(Random *random, WalkShape shape);

/* Over the whole positions. INFINITY if there is no plan. */
double walk_case_optimum(const WalkCase *instance);

/* Solves, and checks the stops against the limits and the spacing, and their homes against the objective. */
Outcome walk_case_solve(const WalkCase *instance, CoverMethod method);

#endif
