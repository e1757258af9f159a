#include "sites/planner/bound/leaf.h"

#include "sites/planner/assign/flow/transport.h"

enum { WORK_PER_FLOW_ITEM = 400 };

/* True if the flow is a plan, be it better or not. */
static bool offer_flow(FacilityDual *dual)
{
    const Servings *servings = &dual->servings;
    for (int i = 0; i < servings->count && !dual->model->is_split; i++)
        if (servings->items[i].share != 1)
            return false;
    return facility_offer(dual->model, dual->plan, &dual->open, servings) ||
           isfinite(facility_cost(dual->model, &dual->open, servings));
}

double solve_leaf(FacilityDual *dual)
{
    FacilityModel *model = dual->model;
    if (!site_rules_allow(&model->rules, &dual->open))
        return INFINITY;
    Transport flow = transport_solve(model, &dual->open, &dual->servings);
    dual->work += WORK_PER_FLOW_ITEM * ((int64_t)model->demand_count + model->site_count);
    bool is_plan = flow.is_feasible && offer_flow(dual);
    /* A plain flow is the cheapest, unless the deadline cut it short. */
    if (is_plan && model->least_served <= 0 && !out_of_time())
        return INFINITY;
    double rents = 0;
    for (int i = 0; i < dual->open.count; i++)
        rents += model->opening_costs[dual->open.items[i]];
    return less_sum_error(rents, rents) + flow.bound;
}
