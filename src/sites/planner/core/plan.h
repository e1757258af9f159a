/* Which sites are open and whom they serve; and the best such plan so far. */
#ifndef STALOC_SITES_PLANNER_CORE_PLAN_H
#define STALOC_SITES_PLANNER_CORE_PLAN_H

#include "search/incumbent.h"
#include "sites/planner/core/model.h"

/* What is left of a point after its servings is unserved. */
typedef struct {
    int demand, site;
    double share; /* above 0; exactly 1 unless the model is split */
    double cost;  /* c_ij, as in the point's options */
} Serving;

typedef VECTOR(Serving) Servings;

typedef struct {
    Ints open;
    Servings servings; /* in any order, with each pair at most once */
    Incumbent best;
} FacilityPlan;

/* Without a solution, and with the bound that every point's cheapest choice gives. */
FacilityPlan facility_plan_new(FacilityModel *model);

static inline bool facility_plan_exists(const FacilityPlan *plan)
{
    return isfinite(plan->best.objective);
}

/* The objective, summed afresh; INFINITY if any constraint is broken. */
double facility_cost(const FacilityModel *model, const Ints *open, const Servings *servings);

/* Keeps a copy of the plan if it is feasible and better, and then returns true. */
bool facility_offer(const FacilityModel *model, FacilityPlan *plan, const Ints *open,
                    const Servings *servings);

#endif
