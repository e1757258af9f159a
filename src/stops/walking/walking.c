/*
 * Without a spacing between new stops, some optimal plan has its stops on peaks (frontage.c). So the problem
 * is a covering problem with a column for each peak, and the engine's bound holds for all positions. It still
 * holds with that spacing, which only rules plans out. The stops must then be slid apart (spacing/).
 */
#include "stops/walking/walking.h"

#include <stdio.h>

#include "base/id_name.h"
#include "cover/dense/dense.h"
#include "stops/walking/settling.h"
#include "stops/walking/spacing/strategy.h"
#include "stops/walking/thinning.h"

/* With a spacing, the problem without it gets these shares of the time that is left and of the user's gap. */
static const double UNSPACED_TIME_SHARE = 0.5, UNSPACED_GAP_SHARE = 0.5;

/* True if one of them serves every row. */
static bool add_candidates(WalkModel *model, int kerb, Peaks *peaks, ColumnWriter *writer)
{
    Ground *ground = model->ground;
    Frontage frontage = ground_frontage(ground, kerb);
    bool serves_all = false;
    peaks_find(peaks, frontage, ground->kerbs.list.items[kerb].extent, NULL);
    for (int i = 0; i < peaks->list.count; i++) {
        PUSH(model->stands, (Stand){.kerb = kerb, .at = extent_middle(peaks->list.items[i].top)});
        PUSH(model->costs, ground->kerbs.list.items[kerb].cost);
        column_write(writer, frontage, LAST(model->stands).at);
        serves_all = serves_all || peaks->list.items[i].weight == ground->row_count;
    }
    return serves_all;
}

WalkModel walk_model(const WalkProblem *problem)
{
    Ground *ground = ground_new(problem);
    WalkModel model = {.ground = ground};
    run_phase("candidates");
    ColumnWriter writer = column_writer_new(ground->row_count);
    Peaks peaks = peaks_new();
    /* Once a stop serves all, only a cheaper one can be of use. That spares a huge radius its searches. */
    double cost_for_all = INFINITY;
    for (int kerb = 0; kerb < ground->kerbs.list.count && ground->row_count > 0; kerb++) {
        double cost = ground->kerbs.list.items[kerb].cost;
        if (cost < cost_for_all && add_candidates(&model, kerb, &peaks, &writer))
            cost_for_all = cost;
    }
    model.spans = writer.spans;
    model.coverage = spans_coverage(&model.spans, NULL);
    for (int row = 0; row < ground->row_count; row++)
        if (model.coverage[row] == 0)
            PUSH(model.unreachable, ground->row_demand[row]);
    sort_ints(model.unreachable.items, model.unreachable.count);
    stops_set_details(&problem->stops, ground->row_count, model.stands.count);
    return model;
}

/* Without a matrix. Unreachable rows weigh nothing. */
static Quota quota_of(const WalkModel *model, StopGoal goal)
{
    const Ground *ground = model->ground;
    double *weights = NEW(double, ground->row_count);
    for (int row = 0; row < ground->row_count; row++) {
        double weight = ground->problem->stops.weights[ground->row_demand[row]];
        if (model->coverage[row] == 0)
            continue;
        weights[row] = weight;
        /* Points count alike, so that the allowance for rounding cannot swallow a light one. */
        if (goal.kind == STOPS_SERVE_ALL || (goal.kind == STOPS_SERVE_SHARE && goal.share == 1 && weight > 0))
            weights[row] = 1;
    }
    Quota quota = {.weights = weights, .most_columns = goal.max_stops, .budget = goal.budget};
    if (goal.kind != STOPS_SERVE_MOST)
        quota.needed = goal.share * doubles_sum(weights, ground->row_count);
    return quota;
}

static Choice choose_candidates(WalkModel *model, Quota quota, StopGoal goal, CoverMethod method)
{
    if (goal.kind == STOPS_SERVE_MOST)
        return dense_cover_solve((DenseQuota){.spans = model->spans,
                                              .weights = COPY(quota.weights, model->spans.row_count),
                                              .costs = model->costs.items,
                                              .most_columns = quota.most_columns,
                                              .budget = quota.budget},
                                 NULL, method);
    if (quota.needed == 0)
        return (Choice){0};
    run_phase("reduce");
    quota.weights = spans_merge_rows(&model->spans, quota.weights);
    if (goal.share < 1) {
        Matrix matrix = spans_matrix(&model->spans, model->costs.items);
        quota.matrix = &matrix;
        return partial_cover_solve(&quota, NULL, method);
    }
    ThinMatrix thin = thin_matrix(&model->spans, model->costs.items);
    Cover cover = cover_solve(&thin.matrix, NULL, method);
    for (int i = 0; i < cover.columns.count; i++)
        cover.columns.items[i] = thin.candidates.items[cover.columns.items[i]];
    return (Choice){.columns = cover.columns, .outcome = cover_outcome(&cover)};
}

typedef struct {
    Stands stands;
    Outcome outcome;
} StandChoice;

static StandChoice choose_unspaced(WalkModel *model, const Quota *quota, StopGoal goal, CoverMethod method)
{
    StandChoice found = {0};
    RESERVE(found.stands, 1);
    Scope scope = scope_open();
    Choice choice = choose_candidates(model, *quota, goal, method);
    for (int i = 0; i < choice.columns.count; i++)
        PUSH(found.stands, model->stands.items[choice.columns.items[i]]);
    found.outcome = choice.outcome;
    scope_close(scope);
    return found;
}

/*
 * A share of the reachable weight for which there is a plan, rounded down to two digits. A search for all
 * rows cares nothing for their weights, so a greedy plan may serve more than its last try.
 */
static double share_with_a_plan(const WalkModel *model, const int *coverage)
{
    Quota most =
        quota_of(model, (StopGoal){.kind = STOPS_SERVE_MOST, .max_stops = INT_MAX, .budget = INFINITY});
    double total = doubles_sum(most.weights, model->ground->row_count), served = 0;
    if (total == 0)
        return 1;
    for (int row = 0; row < model->ground->row_count; row++)
        if (coverage[row] > 0)
            served += most.weights[row];
    double share = MAX(served, spaced_greedy_weight(model->ground, &most)) / total, scale = 100;
    while (share > 0 && share * scale < 10)
        scale *= 10;
    return floor(scale * share) / scale;
}

static _Noreturn void refuse_spacing(const WalkModel *model, StopGoal goal, bool is_proven, LastTry last)
{
    const WalkProblem *problem = model->ground->problem;
    Failure failure = is_proven ? FAILURE_INPUT : FAILURE_LIMIT;
    const char *verdict = is_proven ? "no plan serves" : "no plan was found that serves";
    char hint[200];
    snprintf(hint, sizeof hint, "Pass coverage => %g, for which there is a plan, or lower min_spacing.%s",
             share_with_a_plan(model, last.coverage),
             is_proven ? "" : " Method 'auto' searches until time_limit.");
    if (goal.share < 1)
        fail(failure, hint, "%s a coverage of %g with stops that keep a min_spacing of %g", verdict,
             goal.share, problem->min_spacing);
    fail(failure, hint,
         "%s all reachable demand with stops that keep a min_spacing of %g; the hardest to serve is id %s",
         verdict, problem->min_spacing,
         id_name(problem->demand_ids[model->ground->row_demand[last.hardest_row]]));
}

/* Leaves a first stage its share of the time that is left when its phase begins. Returns the whole deadline.
 */
static double shorten_from_phase(const char *phase, double share)
{
    run_phase(phase);
    double used =
        (current_run->phase_started - current_run->started) / (current_run->deadline - current_run->started);
    return run_shorten(used < 1 ? used + share * (1 - used) : 1);
}

static StandChoice choose_spaced(WalkModel *model, const Quota *quota, StopGoal goal, CoverMethod method)
{
    if (method == COVER_CONSECUTIVE || method == COVER_BLOCKS || method == COVER_BAND)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy', 'local_search' and 'mip' can.",
             "method '%s' cannot keep to min_spacing", COVER_METHODS[method]);
    double gap = current_run->gap, deadline = shorten_from_phase("reduce", UNSPACED_TIME_SHARE);
    current_run->gap *= UNSPACED_GAP_SHARE;
    StandChoice unspaced = choose_unspaced(model, quota, goal, method);
    current_run->gap = gap;
    run_restore(deadline);
    if (unspaced.stands.count == 0)
        return unspaced;
    detail_set("objective_without_spacing", unspaced.outcome.objective);
    if (unspaced.stands.count == 1 && outcome_is_optimal(unspaced.outcome))
        return unspaced;

    run_report((Outcome){.objective = NAN, .bound = unspaced.outcome.bound});
    run_phase("spacing");
    Spaced spaced = spaced_new(model->ground, quota);
    LastTry last = spaced_search(&spaced, &unspaced.stands, unspaced.outcome.bound, method);
    if (!spaced_has_plan(&spaced))
        refuse_spacing(model, goal, incumbent_is_proven(&spaced.best), last);
    return (StandChoice){.stands = spaced.stands, .outcome = incumbent_outcome(&spaced.best)};
}

WalkPlan walk_solve(WalkModel *model, StopGoal goal, CoverMethod method)
{
    Quota quota = quota_of(model, goal);
    StandChoice choice = model->ground->spacing.least > 0 ? choose_spaced(model, &quota, goal, method)
                                                          : choose_unspaced(model, &quota, goal, method);
    run_phase("check");
    if (model->ground->walker) {
        double gained = settle_on_routes(model->ground, quota.weights, &choice.stands);
        if (goal.kind == STOPS_SERVE_MOST)
            choice.outcome.objective += gained;
    }
    return walk_plan_checked(model->ground, &quota, &choice.stands, choice.outcome);
}
