/*
 * Annealing over the open sites, judged by the worth that a maximum flow leaves unserved. A step closes a
 * site, and opens the others that promise most, as far as the rules allow. What must be served grows more
 * urgent while it is not. Where service earns nothing, the sites must cost less than the best plan's, so any
 * choice that serves enough is a better plan.
 *
 * The flow shares points and ignores least loads, so a promising choice is served anew under the real model.
 * Each time that fails, the flow counts on less capacity. The same search finds a first plan for any model
 * whose lists are complete.
 */
#include "sites/planner/search/coverage/coverage.h"

#include "sites/planner/assign/serve.h"
#include "sites/planner/search/blockers.h"
#include "sites/planner/search/construction/construction.h"
#include "sites/planner/search/coverage/servings.h"
#include "sites/planner/search/coverage/steps.h"

enum {
    MANY_POINTS = 1000,
    MANY_POINTS_PER_SITE = 20, /* so that rounding to whole points loses little */
    SERVING_WORK_PER_POINT = 200,
    SERVING_WORK_PER_PAIR = 50,
    SERVING_PAUSE = 8 /* times the work of serving a choice anew, before that is done again */
};

/* The first temperature of a turn, as a share of the worth that an open site serves. */
static const double HEAT = 0.02;
/* After a failure, each site keeps this share of a mean load more in reserve. */
static const double RESERVE_STEP = 0.2;

static bool serve_best(Planning *planning)
{
    FacilityModel *model = planning->model;
    CoverageSearch *search = planning->coverage_search;
    int64_t work = SERVING_WORK_PER_POINT * (int64_t)model->demand_count;
    Scope scope = scope_open();
    Servings servings = {0};
    RESERVE(servings, model->demand_count);
    bool is_better = serve_from_sites(model, &search->best_open, &planning->random, work, &servings) &&
                     facility_offer(model, planning->plan, &search->best_open, &servings);
    scope_close(scope);
    work += SERVING_WORK_PER_PAIR * model->listed_pairs;
    search->flow.work += work;
    search->next_serving = search->flow.work + SERVING_PAUSE * work;
    search->is_best_pending = false;
    search->known_objective = planning->plan->best.objective;
    return is_better;
}

/* True if the flow itself gives a plan that is as good as its estimate. */
static bool offer_flow(Planning *planning, double estimate)
{
    CoverageSearch *search = planning->coverage_search;
    Scope scope = scope_open();
    Servings servings = servings_of_flow(planning->model, &search->flow);
    bool is_better = facility_offer(planning->model, planning->plan, &search->open, &servings);
    scope_close(scope);
    search->flow.work += 20 * (int64_t)planning->model->demand_count;
    search->known_objective = planning->plan->best.objective;
    return is_better && (!planning->model->is_coverage || bound_meets(estimate, search->known_objective, 0));
}

static void note_if_best(Planning *planning)
{
    const FacilityModel *model = planning->model;
    CoverageSearch *search = planning->coverage_search;
    Shortfall shortfall = coverage_shortfall(search);
    double estimate = search->all.least_cost + search->rent + shortfall.saving;
    bool serves_enough =
        model->least_served <= 0 || search->all.total_weight - shortfall.weight >= model->least_served;
    if (shortfall.has_needed || !serves_enough || estimate > improvement_limit(search->best_estimate, 0) ||
        search->rent > coverage_rent_limit(planning) || !meets_least_quotas(&search->tally))
        return;
    ASSIGN(search->best_open, search->open);
    if (offer_flow(planning, estimate)) {
        search->best_estimate = estimate;
        search->is_best_pending = false;
    } else if (search->all.has_savings && facility_plan_exists(planning->plan)) {
        /* Such gains come in many small steps, so only the last of a turn is served. */
        search->best_estimate = estimate;
        search->is_best_pending = true;
    } else {
        /* Where the flow cannot be rounded, a little reserve is far cheaper than serving anew. */
        bool needs_reserve = !model->is_split && search->reserve < search->mean_load;
        bool is_due = search->flow.work >= search->next_serving &&
                      (!needs_reserve || model->demand_count < MANY_POINTS);
        if ((is_due && !out_of_time() && serve_best(planning)) || model->is_split)
            return;
        search->reserve += RESERVE_STEP * search->mean_load;
        coverage_restart(model, search, &search->best_open);
    }
}

bool coverage_search_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    const FacilityModel *model = planning->model;
    (void)round;
    if (!has_choice_of_sites(model) || (!model->is_coverage && facility_plan_exists(planning->plan)))
        return false;
    bool has_need = model->least_served > 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (model->options[demand].beyond < INFINITY)
            return false;
        has_need |= isinf(model->penalties[demand]);
    }
    return model->demand_count > 0 && (has_need || planning->has_load_limits);
}

bool coverage_search_leads(const Planning *planning)
{
    const FacilityModel *model = planning->model;
    if (!facility_plan_exists(planning->plan) || !coverage_search_applies(planning, 0))
        return false;
    for (int site = 0; site < model->site_count; site++)
        if (model->min_loads[site] > 0)
            return false;
    return model->demand_count >= MANY_POINTS &&
           model->demand_count / MANY_POINTS_PER_SITE >= planning->plan->open.count;
}

TurnResult coverage_search_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    const FacilityModel *model = planning->model;
    const Incumbent *best = &planning->plan->best;
    if (!planning->coverage_search)
        planning->coverage_search = coverage_search_new(planning);
    CoverageSearch *search = planning->coverage_search;
    double before = best->objective;
    int64_t start = search->flow.work;
    if (search->known_objective != before || isinf(before)) {
        Scope scope = scope_open();
        Ints open = sites_to_start_from(planning);
        search->reserve = 0;
        search->known_objective = before;
        coverage_restart(model, search, &open);
        scope_close(scope);
        coverage_drop_redundant(planning);
    } else if (search->reserve > 0) {
        search->reserve = search->reserve > RESERVE_STEP * search->mean_load ? search->reserve / 2 : 0;
        coverage_restart(model, search, &search->open);
    }
    search->best_estimate = before;
    note_if_best(planning);
    while (search->flow.work - start < turn.work && !out_of_time() && !incumbent_is_proven(best) &&
           (model->is_coverage || isinf(best->objective)) &&
           !(search->is_best_pending && bound_meets(best->bound, search->best_estimate, model->step))) {
        double left = 1 - (double)(search->flow.work - start) / (double)turn.work;
        coverage_cut_rent(planning);
        note_if_best(planning);
        coverage_step(planning, HEAT * left * search->total_worth / (search->open.count + 1));
        note_if_best(planning);
        coverage_raise_urgency(search);
        search->flow.work += 100;
    }
    if (search->is_best_pending)
        serve_best(planning);
    return best->objective < before ? TURN_HELPED : TURN_FRUITLESS;
}
