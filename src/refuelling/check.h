/* The plan as it is returned, and its check. */
#ifndef STALOC_REFUELLING_CHECK_H
#define STALOC_REFUELLING_CHECK_H

#include "refuelling/model.h"

typedef struct {
    Ints sites;   /* ascending */
    Lists covers; /* beside them: the served flows that can fill up there, ascending */
    double served_weight, reachable_weight;
    Outcome outcome;
} RefuelPlan;

/* The model's best plan, without the sites that it does not need. */
RefuelPlan checked_refuel_plan(RefuelModel *model);

#endif
