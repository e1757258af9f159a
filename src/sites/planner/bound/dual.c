/*
 * The volume algorithm on the Lagrangian. A price moves in proportion to what it has beyond its point's
 * cheapest choice, since weights and costs may differ by many orders of magnitude. It cannot pass the first
 * pair that is not listed, so the columns are listed anew when prices press against that.
 *
 * Invariant: no plan of the restriction that beats the incumbent costs less than `bound`.
 */
#include "sites/planner/bound/dual.h"

enum { STEPS_PER_REVIEW = 10, WORK_PER_MULTIPLIER = 14, WORK_PER_STEP = 200 };
/* Listing costs several steps. It is due once the steps times the share of prices held back reach this. */
static const double HELD_STEPS = 0.1;
enum { MOST_STEPS_HELD = 50 };
/* Every price moves by at least this share of the median scale. */
static const double LEAST_SCALE = 0.2;
/* A remote point moves faster, up to this many times the median scale; beyond, it would drown the others. */
static const double MOST_REMOTENESS = 1000;
/* A row's price moves many sites at once, so it takes only this share of its natural step. */
static const double ROW_SCALE = 0.3;
/* The first stride is a guess. It is cut at once while steps lose many times what they were to gain. */
enum { EARLY_STEPS = 200 };
static const double WILD_LOSS = 5, WILD_STRIDE_CUT = 0.8;
/* The steps aim this far past the incumbent, as a share of the gap, or they would only approach it. */
static const double OVERSHOOT = 0.1;
static const double LEAST_OVERSHOOT = 1e-6;
/* The sums of the pairs are scaled back before they overflow. */
static const double HEAVIEST_PAIR_WEIGHT = 1e100;

FacilityDual *dual_new(FacilityModel *model, FacilityPlan *plan)
{
    RuleRows rows = rule_rows_new(&model->rules);
    int count = model->demand_count + rows.members.count;
    FacilityDual dual = {.model = model,
                         .plan = plan,
                         .highest = doubles_filled(count, INFINITY),
                         .scales = NEW(double, count),
                         .site_shares = NEW(double, model->site_count),
                         .if_open = NEW(double, model->site_count),
                         .if_closed = NEW(double, model->site_count),
                         .ranked = NEW(Keyed, model->demand_count),
                         .open = ints_with_room(model->site_count + 1)};
    RESERVE(dual.pair_sums, 1);
    RESERVE(dual.servings, 1);
    dual.lagrangian = lagrangian_new(model, rows, dual.highest);
    dual.ascent = ascent_new(dual.scales, count, model->demand_count);
    dual.ascent.highest = dual.highest;
    dual.ascent.scales = dual.scales;
    dual_find_ceiling(&dual);
    return COPY(&dual, 1);
}

void dual_find_ceiling(FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    double sum = doubles_sum(model->opening_costs, model->site_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        double dearest = isfinite(model->penalties[demand]) ? model->penalties[demand] : 0;
        if (options->beyond < INFINITY)
            dearest = INFINITY;
        else if (options->count > 0)
            dearest = MAX(dearest, options->costs[options->count - 1]);
        sum += dearest;
    }
    dual->ceiling = sum * (1 + FILTER_MARGIN);
}

/* A row's price moves the sites' values about as the prices of one site's points do together. */
static void scale_rows(FacilityDual *dual, double point_scales)
{
    const RuleRows *rows = &dual->lagrangian.rows;
    double per_site = point_scales / MAX(doubles_sum(dual->site_shares, dual->model->site_count), 1.0);
    for (int row = 0; row < rows->members.count; row++) {
        int entry = rows->members.starts.items[row];
        double squares = 0, open_squares = 0;
        FOR_ITEMS (site, &rows->members, row) {
            double coefficient = rows->coefficients.items[entry++];
            squares += coefficient * coefficient;
            open_squares += dual->site_shares[site] * coefficient * coefficient;
        }
        double size = open_squares + squares / MAX(list_size(&rows->members, row), 1);
        dual->scales[dual->model->demand_count + row] = size > 0 ? ROW_SCALE * per_site / size : 0;
    }
}

static void set_scales(FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    int count = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        double cheapest = MIN(options->count ? options->costs[0] : INFINITY, model->penalties[demand]);
        dual->scales[demand] = isfinite(cheapest) ? fabs(dual->ascent.best[demand] - cheapest) : 0;
        if (dual->scales[demand] > 0)
            dual->ranked[count++] = (Keyed){dual->scales[demand], demand};
    }
    double median = count > 0 ? 0 : 1;
    select_smallest(dual->ranked, count, (count + 1) / 2);
    for (int i = 0; i < (count + 1) / 2; i++)
        median = MAX(median, dual->ranked[i].key);
    for (int demand = 0; demand < model->demand_count; demand++) {
        dual->scales[demand] += LEAST_SCALE * median;
        /* Where service is free, a few remote points end up paying for whole sites. They must get there fast.
         */
        if (model->is_coverage && isinf(model->penalties[demand]))
            dual->scales[demand] *= sqrt(MIN(dual->scales[demand] / median, MOST_REMOTENESS));
    }
    dual->spread = doubles_sum(dual->scales, model->demand_count);
    scale_rows(dual, dual->spread);
    dual->work += (int64_t)WORK_PER_MULTIPLIER * dual->ascent.count;
}

static void list_columns(FacilityDual *dual)
{
    Ascent *ascent = &dual->ascent;
    Columns *columns = &dual->lagrangian.columns;
    if (!columns_list(columns, dual->restriction, ascent->best)) {
        dual->bound = INFINITY;
        return;
    }
    for (int demand = 0; demand < dual->model->demand_count; demand++) {
        ascent->best[demand] = MIN(ascent->best[demand], dual->highest[demand]);
        ascent->trial[demand] = MIN(ascent->trial[demand], dual->highest[demand]);
    }
    dual->steps_since_listing = 0;
    dual->pair_total = 0;
}

void dual_resume(FacilityDual *dual)
{
    Lagrangian *lagrangian = &dual->lagrangian;
    SiteState *states = dual->restriction->states;
    if (!propagate_rules(&dual->model->rules, &lagrangian->rows, states) ||
        !master_restrict(&lagrangian->master, dual->restriction)) {
        dual->bound = INFINITY;
        return;
    }
    ascent_restart(&dual->ascent);
    list_columns(dual);
    set_scales(dual);
}

void dual_begin(FacilityDual *dual, Restriction *restriction, const double *multipliers, double bound)
{
    dual->restriction = restriction;
    dual->bound = bound;
    dual->ascent.failures = 0;
    memcpy(dual->ascent.best, multipliers, sizeof(double) * (size_t)dual->ascent.count);
    dual_resume(dual);
}

static void review(FacilityDual *dual)
{
    const Columns *columns = &dual->lagrangian.columns;
    const Ascent *ascent = &dual->ascent;
    int held = 0, steps = dual->steps_since_listing;
    for (int demand = 0; demand < dual->model->demand_count; demand++)
        held += ascent->best[demand] >= dual->highest[demand] && ascent->direction[demand] > 0 &&
                columns->can_grow[demand];
    if (held > 0 &&
        (steps >= MOST_STEPS_HELD || (double)held * steps >= HELD_STEPS * dual->model->demand_count))
        list_columns(dual);
    set_scales(dual);
}

/* The weight of new solutions grows, so that the pairs which they do not take need no visit. */
static void average_pairs(FacilityDual *dual)
{
    const Lagrangian *lagrangian = &dual->lagrangian;
    double blend = dual->ascent.blend;
    if (dual->pair_total == 0 || blend == 1 || dual->pair_total > HEAVIEST_PAIR_WEIGHT) {
        dual->pair_sums.count = 0;
        RESERVE(dual->pair_sums, lagrangian->columns.costs.count);
        memset(dual->pair_sums.items, 0, sizeof(double) * (size_t)lagrangian->columns.costs.count);
        dual->pair_total = 0;
    }
    double weight = dual->pair_total > 0 ? dual->pair_total * blend / (1 - blend) : 1;
    dual->pair_total += weight;
    for (int column = 0; column <= dual->model->site_count; column++) {
        if (lagrangian->shares[column] == 0)
            continue;
        for (int i = lagrangian->fillings[column].first; i < lagrangian->fillings[column].end; i++) {
            Taking taking = lagrangian->takings.items[i];
            dual->pair_sums.items[taking.pair] += weight * lagrangian->shares[column] * taking.share;
        }
    }
}

double dual_gap_from(const FacilityDual *dual, double value)
{
    double cutoff = MIN(incumbent_limit(&dual->plan->best), dual->ceiling);
    return clamp(cutoff - value, 0, dual->spread);
}

bool dual_step(FacilityDual *dual)
{
    Lagrangian *lagrangian = &dual->lagrangian;
    Ascent *ascent = &dual->ascent;
    if (dual->steps_since_listing > 0 && dual->steps_since_listing % STEPS_PER_REVIEW == 0)
        review(dual);
    if (dual_is_finished(dual))
        return false;
    double value = lagrangian_evaluate(lagrangian, ascent->trial);
    dual->steps++;
    dual->steps_since_listing++;
    dual->work += (int64_t)WORK_PER_MULTIPLIER * ascent->count + WORK_PER_STEP;
    dual->bound = MAX(dual->bound, value);
    if (dual_is_finished(dual))
        return false;

    lagrangian_gradient(lagrangian, ascent->gradient);
    double best = MAX(value, ascent->value);
    double target = best + dual_gap_from(dual, best) * (1 + OVERSHOOT) + LEAST_OVERSHOOT * dual->spread;
    if (dual->steps < EARLY_STEPS && best - value > WILD_LOSS * ascent->stride * (target - best))
        ascent->stride *= WILD_STRIDE_CUT;
    bool has_risen = ascent_step(ascent, value, target);
    for (int site = 0; site < dual->model->site_count; site++)
        dual->site_shares[site] += ascent->blend * (lagrangian->shares[site] - dual->site_shares[site]);
    if (dual->tracks_pairs)
        average_pairs(dual);
    return has_risen;
}

void dual_probe(FacilityDual *dual)
{
    dual->bound = MAX(dual->bound, lagrangian_evaluate(&dual->lagrangian, dual->ascent.best));
    if (dual_is_finished(dual))
        return;
    lagrangian_probe(&dual->lagrangian, dual->ascent.best, dual->if_open, dual->if_closed);
    const Ints *undecided = &dual->lagrangian.master.undecided;
    for (int i = 0; i < undecided->count; i++) {
        int site = undecided->items[i];
        dual->bound = MAX(dual->bound, MIN(dual->if_open[site], dual->if_closed[site]));
    }
}

int dual_decide_sites(FacilityDual *dual)
{
    SiteState *states = dual->restriction->states;
    int count = 0;
    for (int site = 0; site < dual->model->site_count; site++) {
        if (states[site] != SITE_FREE)
            continue;
        if (dual_rules_out(dual, dual->if_open[site]))
            states[site] = SITE_CLOSED;
        else if (dual_rules_out(dual, dual->if_closed[site]))
            states[site] = SITE_OPEN;
        count += states[site] != SITE_FREE;
    }
    return count;
}
