#include "sites/planner/core/plan.h"

FacilityPlan facility_plan_new(FacilityModel *model)
{
    double least = 0, magnitude = 0;
    for (int site = 0; site < model->site_count; site++)
        if (model->rules.is_required[site])
            least += model->opening_costs[site];
    magnitude += least;
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = facility_options(model, demand, 1, -INFINITY);
        double cheapest = MIN(options->count ? options->costs[0] : INFINITY, model->penalties[demand]);
        least += cheapest;
        magnitude += fabs(cheapest);
        poll_at(demand);
    }
    if (isfinite(least))
        least -= RUNNING_SUM_ERROR * magnitude;
    FacilityPlan plan = {.open = ints_with_room(8), .best = incumbent_new(MINIMISE, least, model->step)};
    RESERVE(plan.servings, 8);
    return plan;
}

static double cost_of_sites(const FacilityModel *model, const Ints *open, const double *site_loads)
{
    double cost = 0;
    for (int i = 0; i < open->count; i++) {
        int site = open->items[i];
        if (!load_fits(site_loads[site], model->capacities[site]) ||
            !load_suffices(site_loads[site], model->min_loads[site]))
            return INFINITY;
        cost += model->opening_costs[site];
    }
    return cost;
}

/* Shares that miss 1 by rounding alone serve the whole point, whatever its penalty. */
static double cost_of_unserved(const FacilityModel *model, const double *served)
{
    double cost = 0, weight = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (served[demand] > 1 + SUM_ERROR)
            return INFINITY;
        if (served[demand] < 1 - SUM_ERROR)
            cost += (1 - served[demand]) * model->penalties[demand];
        weight += served[demand] * model->weights[demand];
    }
    return weight >= model->least_served ? cost : INFINITY;
}

static double cost_of_plan(const FacilityModel *model, const Ints *open, const Servings *servings)
{
    const bool *is_open = flags_of(open, model->site_count);
    double *site_loads = NEW(double, model->site_count), *served = NEW(double, model->demand_count);
    double cost = 0;
    for (int i = 0; i < servings->count; i++) {
        Serving serving = servings->items[i];
        verify(is_open[serving.site], "only open sites serve");
        INVARIANT(model->is_split ? serving.share > 0 : serving.share == 1);
        site_loads[serving.site] += serving.share * model->loads[serving.demand];
        served[serving.demand] += serving.share;
        cost += serving.share * serving.cost;
        poll_at(i);
    }
    return cost + cost_of_sites(model, open, site_loads) + cost_of_unserved(model, served);
}

double facility_cost(const FacilityModel *model, const Ints *open, const Servings *servings)
{
    if (!site_rules_allow(&model->rules, open))
        return INFINITY;
    Scope scope = scope_open();
    double cost = cost_of_plan(model, open, servings);
    scope_close(scope);
    return cost;
}

bool facility_offer(const FacilityModel *model, FacilityPlan *plan, const Ints *open,
                    const Servings *servings)
{
    if (!incumbent_offer(&plan->best, facility_cost(model, open, servings)))
        return false;
    ASSIGN(plan->open, *open);
    ASSIGN(plan->servings, *servings);
    return true;
}
