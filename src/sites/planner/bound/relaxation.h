/* The Lagrangian bound, with a knapsack per site. */
#ifndef STALOC_SITES_PLANNER_BOUND_RELAXATION_H
#define STALOC_SITES_PLANNER_BOUND_RELAXATION_H

#include "sites/planner/bound/dual.h"
#include "sites/planner/core/planning.h"

typedef struct FacilityRelaxation {
    FacilityDual *dual;
    Restriction root; /* holds every plan that beats the incumbent, or one as good */
    double checked_value;
    int steps_since_check;
    bool is_settled; /* the dual now belongs to the branching */
    struct FacilityTree *tree;
} FacilityRelaxation;

bool facility_relaxation_applies(const void *planning, int round);
TurnResult facility_relaxation_turn(void *planning, Turn turn);

#endif
