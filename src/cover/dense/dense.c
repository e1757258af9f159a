/*
 * Merges the rows that have the same columns. If few entries are left, they are listed for the solver in
 * quota/. Otherwise the required columns are taken, and the rest is searched as spans.
 */
#include "cover/dense/dense.h"

#include "base/sort.h"
#include "cover/dense/curve.h"
#include "cover/dense/narrowing.h"
#include "cover/dense/strategy.h"

/* The simplex method is the quicker on a tiny matrix, and on a small one whose columns are short. */
enum { TINY_ENTRIES = 5000, SMALL_ENTRIES = 100000, SHORT_COLUMN = 50 };

static bool is_worth_listing(const Spans *spans)
{
    int64_t entries = spans_entries(spans);
    return entries <= TINY_ENTRIES ||
           (entries <= SMALL_ENTRIES && entries <= SHORT_COLUMN * (int64_t)spans->edges.count);
}

/* Empties the other columns, which saves a copy of the spans. Gives the columns that are left. */
static Ints keep_affordable(DenseQuota *dense)
{
    Lists *edges = &dense->spans.edges;
    Ints kept = ints_with_room(edges->count);
    int written = 0;
    for (int column = 0; column < edges->count && dense->most_columns > 0; column++) {
        int size = list_size(edges, column);
        poll_at(column);
        if (size == 0 || dense->costs[column] > dense_most_cost(dense))
            continue;
        if (written < edges->starts.items[column])
            memmove(edges->entries.items + written, list_items(edges, column), sizeof(int) * (size_t)size);
        edges->starts.items[kept.count] = written;
        written += size;
        PUSH(kept, column);
    }
    edges->starts.items[kept.count] = written;
    edges->count = kept.count;
    edges->starts.count = kept.count + 1;
    edges->entries.count = written;
    double *costs = NEW(double, kept.count);
    for (int i = 0; i < kept.count; i++)
        costs[i] = dense->costs[kept.items[i]];
    dense->costs = costs;
    return kept;
}

/* Returns the weight that they cover. */
static double take_required(DenseQuota *dense, const Ints *required)
{
    double weight = dense_weight_of(dense, required), cost = dense_cost_of(dense, required);
    Quota limits = dense_as_quota(dense, NULL);
    quota_check_required(&limits, required->count, cost);
    dense->spent += cost;
    if (quota_limits_count(&limits))
        dense->most_columns -= required->count;
    if (required->count > 0) {
        const int *coverage = spans_coverage(&dense->spans, required);
        for (int row = 0; row < dense->spans.row_count; row++)
            if (coverage[row] > 0)
                dense->weights[row] = 0;
        dense->weights = spans_merge_rows(&dense->spans, dense->weights);
    }
    return weight;
}

/* Checks the selection on a matrix of its own, and returns its columns less those that add nothing. */
static Ints checked_columns(const DenseQuota *dense, const Selection *selection)
{
    DenseQuota own = dense_among(dense, &selection->columns, NULL);
    Matrix matrix = spans_matrix(&own.spans, own.costs);
    Quota quota = dense_as_quota(&own, &matrix);
    Ints needed = flagged_indices(NULL, selection->columns.count);
    matrix_drop_needless(&matrix, &needed);
    quota_verify(&quota, needed.count, matrix_cost_of(&matrix, &needed), quota_weight_of(&quota, &needed),
                 selection->best.objective);
    for (int i = 0; i < needed.count; i++)
        needed.items[i] = selection->columns.items[needed.items[i]];
    return needed;
}

/* What the search does not see. */
typedef struct {
    Ints required;
    double fixed_weight; /* that those cover */
    Ints origins;        /* of the columns that are left */
} SetAside;

static SetAside set_aside(DenseQuota *dense, Ints required)
{
    SetAside aside = {.required = required, .fixed_weight = take_required(dense, &required)};
    int columns = dense->spans.edges.count;
    aside.origins = keep_affordable(dense);
    if (aside.origins.count < columns)
        dense->weights = spans_merge_rows(&dense->spans, dense->weights);
    detail_set("rows", dense->spans.row_count);
    detail_set("columns", aside.origins.count);
    return aside;
}

/* It takes over `found`. */
static Choice whole_choice(const SetAside *aside, Ints found, const Incumbent *best)
{
    for (int i = 0; i < found.count; i++)
        found.items[i] = aside->origins.items[found.items[i]];
    APPEND(found, aside->required.items, aside->required.count);
    sort_ints(found.items, found.count);
    return (Choice){.columns = found,
                    .outcome = {.objective = best->objective + aside->fixed_weight,
                                .bound = best->bound + aside->fixed_weight}};
}

static Choice solve_as_spans(DenseQuota *dense, const bool *required, CoverMethod method, double outer_bound)
{
    SetAside aside = set_aside(dense, flagged_indices(required, required ? dense->spans.edges.count : 0));
    run_phase("search");
    Selection selection = dense_search(
        dense,
        (DenseOptions){.method = method, .fixed_weight = aside.fixed_weight, .outer_bound = outer_bound});
    return whole_choice(&aside, checked_columns(dense, &selection), &selection.best);
}

Choice dense_cover_solve(DenseQuota dense, const bool *required, CoverMethod method)
{
    run_phase("reduce");
    dense.weights = spans_merge_rows(&dense.spans, dense.weights);
    quota_refuse_full_cover_method(method);
    if (method != COVER_MIP && !is_worth_listing(&dense.spans))
        return solve_as_spans(&dense, required, method, 0);
    Matrix matrix = spans_matrix(&dense.spans, dense.costs);
    Quota quota = dense_as_quota(&dense, &matrix);
    return partial_cover_solve(&quota, required, method);
}

Choice *dense_cover_curve(DenseQuota dense, const bool *required)
{
    run_phase("reduce");
    int most = dense.most_columns;
    Ints fixed = flagged_indices(required, dense.spans.edges.count);
    dense.most_columns += fixed.count;
    dense.weights = spans_merge_rows(&dense.spans, dense.weights);
    SetAside aside = set_aside(&dense, fixed);
    run_phase("search");
    const Selection *selections = dense_curve(&dense, aside.fixed_weight);
    Choice *curve = NEW(Choice, most + 1);
    for (int count = 0; count <= most; count++) {
        host_poll();
        curve[count] = whole_choice(&aside, selections[count].columns, &selections[count].best);
    }
    return curve;
}

double dense_cover_bound(DenseQuota dense, int64_t work)
{
    run_phase("bound");
    Scope scope = scope_open();
    keep_affordable(&dense);
    dense.weights = spans_merge_rows(&dense.spans, dense.weights);
    Selection selection = dense_greedy(&dense);
    if (!incumbent_is_proven(&selection.best)) {
        Shares shares = shares_new(&dense, &selection);
        shares_improve(&shares, &selection, work);
    }
    scope_close(scope);
    return selection.best.bound;
}

Choice dense_cover_sample(DenseQuota dense, CoverMethod method, double bound)
{
    run_phase("reduce");
    dense.weights = spans_merge_rows(&dense.spans, dense.weights);
    Choice choice = solve_as_spans(&dense, NULL, method, bound);
    INVARIANT(choice.outcome.objective <= bound * (1 + OPTIMALITY_TOLERANCE));
    choice.outcome.bound = MAX(bound, choice.outcome.objective);
    return choice;
}
