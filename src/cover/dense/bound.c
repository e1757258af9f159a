/*
 * The bound U(u) of quota/bound.c, where u_i is a share of the row's weight, its split. A profit is a sum
 * of differences of running sums. So each u_i is rounded down to whole units, whose sums are exact.
 *
 * Invariant: every choice that beats the selection has only live columns.
 */
#include "cover/dense/bound.h"

/* The total weight is below 2 to this power in units. */
enum { UNIT_BITS = 62 };
enum { WORK_PER_ROW = 3, WORK_PER_COLUMN = 30 };

DenseBound dense_bound_new(const DenseQuota *dense)
{
    int rows = dense->spans.row_count, columns = dense->spans.edges.count, exponent = 0;
    (void)frexp(doubles_sum(dense->weights, rows), &exponent);
    DenseBound bound = {.dense = dense,
                        .live = flagged_indices(NULL, columns),
                        .slack = NEW(double, columns),
                        .units_before = NEW(int64_t, rows + 1),
                        .unit = MAX(ldexp(1, exponent - UNIT_BITS), DBL_MIN)};
    RESERVE(bound.ranking, columns + 1);
    return bound;
}

void dense_bound_free(DenseBound *bound)
{
    memory_free(bound->live.items);
    memory_free(bound->slack);
    memory_free(bound->units_before);
    memory_free(bound->ranking.items);
}

/* Returns the weight that counts anyway. */
static double split_weights(DenseBound *bound, const float *splits)
{
    const double *weights = bound->dense->weights;
    double rest = 0, per_unit = 1 / bound->unit;
    for (int row = 0; row < bound->dense->spans.row_count; row++) {
        INVARIANT(0 <= splits[row] && splits[row] <= 1);
        int64_t units = (int64_t)(weights[row] * splits[row] * per_unit);
        bound->units_before[row + 1] = bound->units_before[row] + units;
        rest += weights[row] - (double)units * bound->unit;
    }
    return rest;
}

static double profit_of(const DenseBound *bound, int column)
{
    const Spans *spans = &bound->dense->spans;
    int64_t units = 0;
    for (int i = 0; i < span_count(spans, column); i++) {
        Span span = span_at(spans, column, i);
        units += bound->units_before[span.to] - bound->units_before[span.from];
    }
    return (double)units * bound->unit;
}

/* A column's size is so much, and so much more for each unit of its cost. The knapsack holds 1. */
typedef struct {
    double fixed, per_cost;
} Sizes;

static double size_of(const DenseBound *bound, Sizes sizes, int column)
{
    return sizes.fixed + sizes.per_cost * bound->dense->costs[column];
}

/* Only the front of the ranking is sorted, about as far as it was needed last time. */
static double pack(DenseBound *bound, Sizes sizes, const double *profits)
{
    Keyed *ranking = bound->ranking.items;
    int count = bound->ranking.count, sorted = 0, packed = 0;
    double room = 1, profit = 0;
    bound->threshold = 0;
    for (; packed < count && room > 0; packed++) {
        if (packed == sorted) {
            int more = (int)MIN(2 * (int64_t)MAX(sorted, bound->packed) + 1, count - sorted);
            if (more < count - sorted)
                select_smallest(ranking + sorted, count - sorted, more);
            sort_keyed(ranking + sorted, more);
            sorted += more;
        }
        int column = ranking[packed].index;
        double size = size_of(bound, sizes, column);
        if (size >= room)
            bound->threshold = -ranking[packed].key;
        profit += (size > room ? room / size : 1) * profits[column];
        room -= size;
    }
    bound->packed = packed;
    return profit;
}

int64_t dense_bound_review(DenseBound *bound, const float *splits, double cost_share, Selection *selection)
{
    const DenseQuota *dense = bound->dense;
    Quota limits = dense_as_quota(dense, NULL);
    double budget = selection_usable_budget(&limits, selection), *profits = bound->slack;
    Sizes sizes = {.fixed = (1 - cost_share) / dense->most_columns,
                   .per_cost = budget >= DBL_MIN ? cost_share / budget : 0};
    double rest = split_weights(bound, splits);
    int64_t work = WORK_PER_ROW * (int64_t)dense->spans.row_count;
    bound->ranking.count = 0;
    for (int i = 0; i < bound->live.count; i++) {
        int column = bound->live.items[i];
        profits[column] = profit_of(bound, column);
        if (profits[column] > 0)
            PUSH(bound->ranking, (Keyed){-profits[column] / size_of(bound, sizes, column), column});
        work += WORK_PER_COLUMN + span_count(&dense->spans, column);
        poll_at(i);
    }
    bound->value = (rest + pack(bound, sizes, profits)) * (1 + RUNNING_SUM_ERROR);
    double room = bound->value - selection_weight_to_beat(&limits, selection);
    if (room < 0)
        incumbent_exhausted(&selection->best);
    else
        incumbent_bound_better_ones(&selection->best, bound->value);

    int kept = 0;
    for (int i = 0; i < bound->live.count; i++) {
        int column = bound->live.items[i];
        bound->slack[column] = bound->threshold * size_of(bound, sizes, column) - profits[column];
        if (!(bound->slack[column] > room))
            bound->live.items[kept++] = column;
    }
    bound->live.count = kept;
    return work;
}

double *dense_bounds_by_count(const DenseQuota *dense, const float *splits)
{
    DenseBound bound = dense_bound_new(dense);
    double value = split_weights(&bound, splits), *bounds = NEW(double, dense->most_columns + 1);
    int columns = dense->spans.edges.count, packed = MIN(dense->most_columns, columns);
    Keyed *ranking = NEW(Keyed, columns);
    for (int column = 0; column < columns; column++) {
        ranking[column] = (Keyed){-profit_of(&bound, column), column};
        poll_at(column);
    }
    if (packed < columns)
        select_smallest(ranking, columns, packed);
    sort_keyed(ranking, packed);
    for (int count = 0; count <= dense->most_columns; count++) {
        bounds[count] = value * (1 + RUNNING_SUM_ERROR);
        if (count < packed)
            value -= ranking[count].key;
    }
    memory_free(ranking);
    dense_bound_free(&bound);
    return bounds;
}
