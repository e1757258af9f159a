/*
 * If one site in k is open, a point goes about as far as its k/2-th nearest, and pays a part of the rent
 * there. Such prices vary smoothly, and the ascent is faster from them than from what the points pay in a
 * plan.
 */
#include "sites/planner/bound/first_prices.h"

static int usual_rank(const FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    int open_count = MIN(model->rules.most_sites, model->site_count);
    if (facility_plan_exists(dual->plan))
        open_count = dual->plan->open.count;
    int64_t affordable = dual->lagrangian.columns.most_pairs / MAX(model->demand_count, 1);
    return 2 + (int)MIN((int64_t)model->site_count / 2 / MAX(open_count, 1), affordable / 2);
}

/* How many of its options the point considers: up to the rank, with ties, and none above its penalty. */
static int count_considered(const FacilityModel *model, int demand, int rank)
{
    const Options *options = &model->options[demand];
    if (options->count == 0)
        return 0;
    double dearest = MIN(options->costs[MIN(rank, options->count) - 1], model->penalties[demand]);
    return count_at_most(options->costs, options->count, dearest);
}

static void guess_prices(FacilityDual *dual, double *prices)
{
    FacilityModel *model = dual->model;
    int rank = usual_rank(dual);
    double *loads = NEW(double, model->site_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        if (options->count < rank && options->beyond < model->penalties[demand] && !out_of_time())
            facility_options(model, demand, rank, -INFINITY);
        for (int i = count_considered(model, demand, rank) - 1; i >= 0; i--)
            loads[options->sites[i]] += model->loads[demand];
        poll_at(demand);
    }
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        int count = count_considered(model, demand, rank);
        double rent = INFINITY;
        for (int i = 0; i < count; i++) {
            int site = options->sites[i];
            double load = MAX(MIN(loads[site], model->capacities[site]), model->loads[demand]);
            rent = MIN(rent, load > 0 ? model->opening_costs[site] * (model->loads[demand] / load) : 0);
        }
        double price = MIN(count > 0 ? options->costs[count - 1] + rent : INFINITY, model->penalties[demand]);
        prices[demand] = isfinite(price) ? price : 0;
        poll_at(demand);
    }
    memory_free(loads);
}

/* Where places are short, those who can do without pay their whole penalty. NULL if there are none. */
static double *prices_in_shortage(const FacilityDual *dual, const double *usual)
{
    const FacilityModel *model = dual->model;
    double *prices = NULL;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (isinf(model->penalties[demand]) || model->options[demand].beyond < model->penalties[demand])
            continue;
        if (!prices)
            prices = COPY(usual, dual->ascent.count);
        prices[demand] = model->penalties[demand];
    }
    return prices;
}

static double value_from(FacilityDual *dual, Restriction *restriction, const double *prices, double bound)
{
    dual_begin(dual, restriction, prices, bound);
    dual_step(dual);
    return dual->ascent.value;
}

void dual_begin_afresh(FacilityDual *dual, Restriction *restriction)
{
    double *usual = NEW(double, dual->ascent.count);
    guess_prices(dual, usual);
    double *raised = prices_in_shortage(dual, usual);
    double value = value_from(dual, restriction, usual, dual->plan->best.bound);
    if (raised && !dual_is_finished(dual) && value_from(dual, restriction, raised, dual->bound) < value &&
        !dual_is_finished(dual))
        dual_begin(dual, restriction, usual, dual->bound);
    memory_free(usual);
    memory_free(raised);
}
