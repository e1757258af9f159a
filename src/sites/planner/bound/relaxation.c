/*
 * The relaxation of the whole model (see lagrangian.c). It climbs until the value stalls, decides the sites
 * that no better plan could treat otherwise, and tells the searches what it has learnt.
 *
 * Invariant: if any plan beats the incumbent, then an optimal one lies in the root restriction.
 */
#include "sites/planner/bound/relaxation.h"

#include "sites/planner/bound/first_prices.h"
#include "sites/planner/bound/leaf.h"
#include "sites/planner/bound/repair.h"

/* It has settled when so many steps close less than this share of the gap, and are short. */
enum { STEPS_PER_CHECK = 100 };
static const double LEAST_PROGRESS = 0.005;
static const double SHORT_STRIDE = 0.01;
/* Where bounds are rounded up, a rise is of use only if it gets to the next multiple. Its pace only slackens.
 */
static const double LEAST_PROGRESS_TO_MULTIPLE = 0.1;
/* Narrowing makes the ascent forget its direction, which is worth it for one site in so many. */
enum { HOPELESS_DIVISOR = 8 };
/* One that creeps on for longer would only keep the branching waiting. */
enum { MOST_STEPS = 3000 };
/* A turn helped if it closed this share of the gap. */
static const double HELPFUL_PROGRESS = 0.02;
/* Prices that grow past this show a model without a plan; much further they would overflow. */
static const double RUNAWAY_VALUE = 1e100;
enum { MOST_PAIRS_FOR_CEILING = 2000000 };

/* A site that costs nothing and strains no rule may as well be open. */
static SiteState *first_states(const FacilityModel *model)
{
    const SiteRules *rules = &model->rules;
    bool has_rules = rules->most_sites < model->site_count || site_rules_go_beyond_count(rules);
    SiteState *states = NEW(SiteState, model->site_count);
    for (int site = 0; site < model->site_count; site++)
        if (rules->is_required[site] ||
            (!has_rules && model->opening_costs[site] == 0 && model->min_loads[site] == 0))
            states[site] = SITE_OPEN;
    return states;
}

/* The flow from such sites was solved before the first turn. */
static bool are_all_required(const FacilityModel *model, const Ints *sites)
{
    for (int i = 0; i < sites->count; i++)
        if (!model->rules.is_required[sites->items[i]])
            return false;
    return true;
}

static void begin(Planning *planning)
{
    FacilityModel *model = planning->model;
    if ((int64_t)model->site_count * model->demand_count <= SMALL_MODEL_PAIRS)
        list_all_options(model, SMALL_MODEL_PAIRS);
    FacilityRelaxation *relaxation = planning->relaxation = NEW(FacilityRelaxation, 1);
    FacilityDual *dual = relaxation->dual = dual_new(model, planning->plan);
    relaxation->root.states = first_states(model);
    relaxation->checked_value = -INFINITY;
    dual_begin_afresh(dual, &relaxation->root);
    planning->guidance = (Guidance){.prices = NEW(double, model->demand_count),
                                    .site_shares = NEW(double, model->site_count),
                                    .reduced_costs = NEW(double, model->site_count),
                                    .is_ruled_out = NEW(bool, model->site_count)};
    const Master *master = &dual->lagrangian.master;
    if (dual_is_finished(dual) || master->undecided.count > 0 || are_all_required(model, &master->open))
        return;
    ASSIGN(dual->open, master->open);
    dual->bound = MAX(dual->bound, solve_leaf(dual));
}

static void guide(Planning *planning)
{
    const FacilityDual *dual = planning->relaxation->dual;
    const SiteState *states = planning->relaxation->root.states;
    Guidance *guidance = &planning->guidance;
    memcpy(guidance->prices, dual->ascent.best, sizeof(double) * (size_t)dual->model->demand_count);
    for (int site = 0; site < dual->model->site_count; site++) {
        double difference = dual->if_open[site] - dual->if_closed[site];
        guidance->reduced_costs[site] =
            isnan(difference) ? 0 : clamp(difference, -dual->spread, dual->spread);
        guidance->site_shares[site] = clamp(dual->site_shares[site], 0, 1);
        if (states[site] != SITE_FREE)
            guidance->site_shares[site] = states[site] == SITE_OPEN;
        guidance->is_ruled_out[site] = states[site] == SITE_CLOSED;
    }
}

static void decide_sites(FacilityDual *dual)
{
    dual_probe(dual);
    if (dual_is_finished(dual))
        return;
    offer_repaired_solution(dual);
    double stride = dual->ascent.stride;
    int hopeless = 0;
    const Ints *undecided = &dual->lagrangian.master.undecided;
    for (int i = 0; i < undecided->count; i++)
        hopeless += dual_rules_out(dual, dual->if_open[undecided->items[i]]);
    if (hopeless * HOPELESS_DIVISOR > undecided->count && dual_decide_sites(dual) > 0)
        dual_resume(dual);
    dual->ascent.stride = stride;
}

static double least_useful_rise(const FacilityDual *dual)
{
    double rise = LEAST_PROGRESS * dual_gap(dual), step = dual->plan->best.step, value = dual->ascent.value;
    if (step > 0)
        rise = MAX(rise, LEAST_PROGRESS_TO_MULTIPLE * (ceil(value / step) * step - value));
    return rise;
}

static void check_progress(FacilityRelaxation *relaxation)
{
    FacilityDual *dual = relaxation->dual;
    double value = dual->ascent.value;
    relaxation->is_settled =
        value - relaxation->checked_value <= least_useful_rise(dual) && dual->ascent.stride < SHORT_STRIDE;
    relaxation->is_settled |= dual->steps >= MOST_STEPS;
    relaxation->checked_value = value;
    relaxation->steps_since_check = 0;
    decide_sites(dual);
}

static void climb(FacilityRelaxation *relaxation)
{
    FacilityDual *dual = relaxation->dual;
    dual_step(dual);
    if (dual->bound > RUNAWAY_VALUE && !dual_is_finished(dual)) {
        list_all_options(dual->model,
                         MIN(dual->lagrangian.columns.most_pairs, (int64_t)MOST_PAIRS_FOR_CEILING));
        dual_find_ceiling(dual);
        dual_resume(dual);
        relaxation->is_settled = true;
    } else if (++relaxation->steps_since_check == STEPS_PER_CHECK && !dual_is_finished(dual)) {
        check_progress(relaxation);
    }
}

bool facility_relaxation_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    return !planning->relaxation || !planning->relaxation->is_settled;
}

TurnResult facility_relaxation_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    int64_t start = planning->relaxation ? dual_work(planning->relaxation->dual) : 0;
    if (!planning->relaxation)
        begin(planning);
    FacilityRelaxation *relaxation = planning->relaxation;
    FacilityDual *dual = relaxation->dual;
    Incumbent *best = &planning->plan->best;
    double before = dual->ascent.value;
    while (dual_work(dual) - start < turn.work && !relaxation->is_settled && !dual_is_finished(dual) &&
           !out_of_time())
        climb(relaxation);
    if (!dual_is_finished(dual) && !out_of_time())
        dual_probe(dual);
    if (dual_is_finished(dual)) {
        incumbent_exhausted(best);
        return TURN_HELPED;
    }
    incumbent_bound_better_ones(best, dual->bound);
    guide(planning);
    return dual->ascent.value - before < HELPFUL_PROGRESS * dual_gap(dual) ? TURN_FRUITLESS : TURN_HELPED;
}
