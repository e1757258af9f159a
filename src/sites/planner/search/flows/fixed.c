/* With the sites given, the flow is the model's relaxation. It is the optimum if it is a plan at all. */
#include "sites/planner/search/flows/fixed.h"

#include "sites/planner/assign/flow/transport.h"

bool sites_are_fixed(const FacilityModel *model)
{
    Scope scope = scope_open();
    Ints required = flagged_indices(model->rules.is_required, model->site_count);
    RuleTally tally = rule_tally_new(&model->rules, &required);
    bool are_fixed = true;
    for (int site = 0; site < model->site_count && are_fixed; site++)
        are_fixed = tally.is_open[site] || !rule_tally_allows_move(&tally, site, NONE);
    scope_close(scope);
    return are_fixed;
}

static bool are_whole(const Servings *servings)
{
    for (int i = 0; i < servings->count; i++)
        if (servings->items[i].share != 1)
            return false;
    return true;
}

void settle_fixed_sites(Planning *planning)
{
    FacilityModel *model = planning->model;
    FacilityPlan *plan = planning->plan;
    if (!(planning->has_load_limits || model->least_served > 0) || !sites_are_fixed(model))
        return;
    Scope scope = scope_open();
    Ints open = flagged_indices(model->rules.is_required, model->site_count);
    Servings servings = {0};
    Transport flow = transport_solve(model, &open, &servings);
    bool is_plan = flow.is_feasible && (model->is_split || are_whole(&servings));
    if (is_plan && facility_offer(model, plan, &open, &servings) && !planning->options.is_nested)
        detail_text("best_found_by", "flow");
    double rents = 0;
    for (int i = 0; i < open.count; i++)
        rents += model->opening_costs[open.items[i]];
    /* Crumbs that were swept within the capacities' allowance can make the plan a little cheaper. */
    double bound = less_sum_error(rents, rents) + flow.bound;
    incumbent_bound(&plan->best, is_plan ? MIN(bound, plan->best.objective) : bound);
    scope_close(scope);
}
