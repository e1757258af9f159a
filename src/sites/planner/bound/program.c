/*
 * The model as an integer program, with x_ij <= y_j for each pair. Its bound holds for the whole model, as
 * a pair is left out only if no plan can use it, or if leaving the point unserved is always as good.
 *
 * In pure coverage it does not matter which site serves a point, so one column does for it: z_i <= sum_j y_j.
 */
#include "sites/planner/bound/program.h"

#include "mip/mip.h"

enum {
    MOST_PAIRS_UNASKED = 12000, /* beyond this, the simplex method is too slow to help the other techniques */
    MOST_PAIRS = 1000000,
    PAIRS_PER_COLUMN = 10, /* how many pairs without columns slow it as much as one with */
    WORK_PER_SIMPLEX_WORK = 10
};

/* Rows of amounts are scaled to this right side, so that GLPK's tolerance is a small share of it. */
static const double ROW_SCALE = 100;
/* The simplex method's shares are this near to 0 or 1 when they mean just that. */
static const double SHARE_NOISE = 1e-10;

typedef struct FacilityProgram {
    bool is_too_large;
    bool is_compact;    /* the sites' columns are followed by one per point, and not per pair */
    Servings pairs;     /* by point */
    int64_t saved_work; /* from turns that were too short to solve the relaxation */
} FacilityProgram;

static bool can_serve(const FacilityModel *model, int site, int demand)
{
    if (model->is_split)
        return model->capacities[site] > 0 || model->loads[demand] == 0;
    return load_fits(model->loads[demand], model->capacities[site]);
}

static bool is_pure_coverage(const Planning *planning)
{
    const FacilityModel *model = planning->model;
    for (int demand = 0; demand < model->demand_count; demand++)
        if (model->penalties[demand] > 0 && isfinite(model->penalties[demand]))
            return false;
    return model->is_coverage && !planning->has_load_limits;
}

static FacilityProgram *program_new(const Planning *planning)
{
    FacilityModel *model = planning->model;
    bool needs_service = model->least_served > 0;
    for (int site = 0; site < model->site_count; site++)
        needs_service |= model->min_loads[site] > 0;
    FacilityProgram *program = NEW(FacilityProgram, 1);
    program->is_compact = is_pure_coverage(planning);
    int most_pairs = MOST_PAIRS;
    if (planning->options.method != SITES_MIP)
        most_pairs = MOST_PAIRS_UNASKED * (program->is_compact ? PAIRS_PER_COLUMN : 1);
    int64_t room = (int64_t)most_pairs - model->rules.conflicts.entries.count / 2;
    for (int demand = 0; demand < model->demand_count && program->pairs.count <= room; demand++) {
        double dearest = needs_service ? INFINITY : model->penalties[demand];
        const Options *options = facility_options(model, demand, 0, dearest);
        for (int i = 0; i < options->count && options->costs[i] < dearest; i++)
            if (can_serve(model, options->sites[i], demand))
                PUSH(program->pairs,
                     (Serving){.demand = demand, .site = options->sites[i], .cost = options->costs[i]});
        host_poll();
    }
    program->is_too_large = program->pairs.count > room;
    return program;
}

static void add_count_limit(Model *mip, int site_count, const bool *counts, int most)
{
    if (most == INT_MAX)
        return;
    for (int site = 0; site < site_count; site++)
        if (!counts || counts[site])
            model_add_term(mip, site, 1);
    model_close_row(mip, -INFINITY, most);
}

void add_site_rules(Model *mip, const SiteRules *rules)
{
    add_count_limit(mip, rules->site_count, NULL, rules->most_sites);
    add_count_limit(mip, rules->site_count, rules->is_new, rules->most_new);
    if (isfinite(rules->budget)) {
        for (int site = 0; site < rules->site_count; site++)
            if (rules->prices[site] > 0)
                model_add_term(mip, site, rules->prices[site]);
        model_close_row(mip, -INFINITY, rules->budget);
    }
    Lists of_kind = lists_by_group(rules->kinds, rules->site_count, rules->kind_count);
    for (int kind = 0; kind < rules->kind_count; kind++) {
        FOR_ITEMS (site, &of_kind, kind)
            model_add_term(mip, site, 1);
        model_close_row(mip, rules->least_of_kind[kind],
                        rules->most_of_kind[kind] == INT_MAX ? INFINITY : (double)rules->most_of_kind[kind]);
    }
    for (int site = 0; site < rules->site_count; site++)
        FOR_ITEMS (other, &rules->conflicts, site)
            if (site < other) {
                model_add_term(mip, site, 1);
                model_add_term(mip, other, 1);
                model_close_row(mip, -INFINITY, 1);
            }
}

static void add_service(Model *mip, const FacilityModel *model, const Servings *pairs)
{
    for (int i = 0; i < pairs->count; i++) {
        int column = model_add_column(mip, pairs->items[i].cost, 0, 1, !model->is_split);
        model_add_term(mip, column, 1);
        model_add_term(mip, pairs->items[i].site, -1);
        model_close_row(mip, -INFINITY, 0);
    }
    for (int demand = 0, i = 0; demand < model->demand_count; demand++) {
        for (; i < pairs->count && pairs->items[i].demand == demand; i++)
            model_add_term(mip, model->site_count + i, 1);
        if (isfinite(model->penalties[demand]))
            model_add_term(mip, model_add_column(mip, model->penalties[demand], 0, 1, !model->is_split), 1);
        model_close_row(mip, 1, 1);
    }
    if (model->least_served <= 0)
        return;
    for (int i = 0; i < pairs->count; i++) {
        double weight = model->weights[pairs->items[i].demand];
        if (weight > 0)
            model_add_term(mip, model->site_count + i, ROW_SCALE * weight / model->least_served);
    }
    model_close_row(mip, ROW_SCALE, INFINITY);
}

static void add_coverage(Model *mip, const FacilityModel *model, const Servings *pairs)
{
    for (int demand = 0, i = 0; demand < model->demand_count; demand++) {
        double cost = 0;
        for (; i < pairs->count && pairs->items[i].demand == demand; i++) {
            model_add_term(mip, pairs->items[i].site, 1);
            cost = pairs->items[i].cost;
        }
        int served = model_add_column(mip, cost, isinf(model->penalties[demand]), 1, !model->is_split);
        model_add_term(mip, served, -1);
        model_close_row(mip, 0, INFINITY);
    }
    if (model->least_served <= 0)
        return;
    for (int demand = 0; demand < model->demand_count; demand++)
        if (model->weights[demand] > 0)
            model_add_term(mip, model->site_count + demand,
                           ROW_SCALE * model->weights[demand] / model->least_served);
    model_close_row(mip, ROW_SCALE, INFINITY);
}

/* The terms of the site's load, less `limit` if it is open. */
static void add_load_terms(Model *mip, const FacilityModel *model, const Servings *pairs,
                           const Lists *by_site, int site, double limit)
{
    FOR_ITEMS (pair, by_site, site) {
        double load = model->loads[pairs->items[pair].demand];
        if (load > 0)
            model_add_term(mip, model->site_count + pair, ROW_SCALE * load / limit);
    }
    model_add_term(mip, site, -ROW_SCALE);
}

static void add_load_limits(Model *mip, const FacilityModel *model, const Servings *pairs)
{
    int *site_of = NEW(int, pairs->count);
    double *in_reach = NEW(double, model->site_count);
    for (int i = 0; i < pairs->count; i++) {
        site_of[i] = pairs->items[i].site;
        in_reach[site_of[i]] += model->loads[pairs->items[i].demand];
    }
    Lists by_site = lists_by_group(site_of, pairs->count, model->site_count);
    for (int site = 0; site < model->site_count; site++) {
        if (in_reach[site] > model->capacities[site]) {
            add_load_terms(mip, model, pairs, &by_site, site, model->capacities[site]);
            model_close_row(mip, -INFINITY, 0);
        }
        if (model->min_loads[site] > 0) {
            add_load_terms(mip, model, pairs, &by_site, site, model->min_loads[site]);
            model_close_row(mip, 0, INFINITY);
        }
    }
}

static Model integer_program(const Planning *planning)
{
    const FacilityModel *model = planning->model;
    const bool *is_ruled_out = planning->guidance.is_ruled_out;
    Model mip = model_new();
    for (int site = 0; site < model->site_count; site++) {
        bool is_required = model->rules.is_required[site];
        bool may_open = is_required || !is_ruled_out || !is_ruled_out[site];
        model_add_column(&mip, model->opening_costs[site], is_required, may_open, true);
    }
    const Servings *pairs = &planning->program->pairs;
    if (planning->program->is_compact) {
        add_coverage(&mip, model, pairs);
    } else {
        add_service(&mip, model, pairs);
        add_load_limits(&mip, model, pairs);
    }
    add_site_rules(&mip, &model->rules);
    return mip;
}

/*
 * Takes the simplex method's rounding out of the shares. Points served in part get a little more, within what
 * capacities tolerate, as least_served tolerates nothing further.
 */
static void clean_shares(const FacilityModel *model, Servings *servings)
{
    double *served = NEW(double, model->demand_count);
    for (int i = 0; i < servings->count; i++)
        served[servings->items[i].demand] += servings->items[i].share;
    for (int i = 0; i < servings->count; i++) {
        Serving *serving = &servings->items[i];
        if (served[serving->demand] > 1 - SHARE_NOISE)
            serving->share /= served[serving->demand];
        else if (model->least_served > 0)
            serving->share *= 1 + LOAD_TOLERANCE / 2;
    }
}

static void offer_values(const Planning *planning, const double *values)
{
    const FacilityModel *model = planning->model;
    const Servings *pairs = &planning->program->pairs;
    Ints open = {0};
    for (int site = 0; site < model->site_count; site++)
        if (values[site] == 1)
            PUSH(open, site);
    Servings servings = {0};
    for (int i = 0; i < pairs->count; i++) {
        Serving serving = pairs->items[i];
        if (!planning->program->is_compact)
            serving.share = values[model->site_count + i];
        else if (!servings.count || LAST(servings).demand != serving.demand)
            serving.share = values[model->site_count + serving.demand];
        if (serving.share > SUM_ERROR && values[serving.site] == 1)
            PUSH(servings, serving);
    }
    if (model->is_split)
        clean_shares(model, &servings);
    facility_offer(model, planning->plan, &open, &servings);
}

/* A low guess at what the first relaxation takes. */
static int64_t least_useful_work(const Planning *planning)
{
    int64_t items = (int64_t)planning->model->site_count + planning->model->demand_count;
    int64_t pairs = planning->program->pairs.count;
    if (planning->program->is_compact)
        return WORK_PER_SIMPLEX_WORK * (items + pairs / 4) * planning->model->site_count;
    return WORK_PER_SIMPLEX_WORK * (items + 3 * pairs) * 2 * items;
}

bool facility_program_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    if (planning->program)
        return !planning->program->is_too_large;
    return planning->model->demand_count <= MOST_PAIRS_UNASKED;
}

TurnResult facility_program_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    bool is_asked_for = planning->options.method == SITES_MIP;
    if (!planning->program)
        planning->program = program_new(planning);
    if (planning->program->is_too_large && is_asked_for)
        fail(FAILURE_LIMIT, "Use method => 'auto', or a smaller radius.",
             "method 'mip' takes at most %d pairs of a site and a demand point, or of sites too near each "
             "other",
             MOST_PAIRS);
    if (planning->program->is_too_large)
        return TURN_FRUITLESS;
    int64_t work = planning->program->saved_work += turn.work;
    if (!is_asked_for && work < least_useful_work(planning))
        return TURN_FRUITLESS;
    planning->program->saved_work = 0;

    Scope scope = scope_open();
    Incumbent *best = &planning->plan->best, before = *best;
    Model mip = integer_program(planning);
    MipOptions options = {.step = best->step,
                          .gap = planning->options.is_nested ? 0 : current_run->gap,
                          .work_limit = is_asked_for ? 0 : 1 + work / WORK_PER_SIMPLEX_WORK,
                          .known_cost = isfinite(before.objective) ? &before.objective : NULL};
    MipResult result = mip_solve(&mip, options);
    if (result.values)
        offer_values(planning, result.values);
    incumbent_bound_better_ones(best, result.bound);
    scope_close(scope);
    return best->objective < before.objective || best->bound > before.bound ? TURN_HELPED : TURN_FRUITLESS;
}
