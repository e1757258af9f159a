#include "cover/quota/bound.h"

enum { STEPS_PER_REVIEW = 25 };

QuotaBound quota_bound_new(const Quota *quota)
{
    int columns = quota->matrix->columns.count;
    QuotaBound bound = {quota,
                        ascent_new(quota->weights, quota->matrix->rows.count, 0),
                        NEW(Decision, columns),
                        {ints_identity(columns), columns, columns},
                        NEW(double, columns),
                        quota->most_columns == INT_MAX,
                        NEW(double, columns)};
    bound.ascent.highest = bound.ascent.scales = quota->weights;
    RESERVE(bound.ranking, columns + 1);
    return bound;
}

/* Both limits in one, scaled so that the knapsack holds 1. */
static double size_of(const QuotaBound *bound, int column, double budget)
{
    double cost = bound->quota->matrix->costs[column];
    return (1 - bound->cost_share) / bound->quota->most_columns +
           (cost > 0 ? bound->cost_share * cost / budget : 0);
}

/* Returns the weight that counts anyway. */
static double set_profits(QuotaBound *bound, const double *multipliers)
{
    const Quota *quota = bound->quota;
    double rest = 0;
    for (int i = 0; i < bound->live.count; i++) {
        double profit = 0;
        FOR_ITEMS (row, &quota->matrix->columns, bound->live.items[i])
            profit += multipliers[row];
        bound->profits[bound->live.items[i]] = profit;
        poll_at(i);
    }
    for (int row = 0; row < quota->matrix->rows.count; row++)
        rest += quota->weights[row] - multipliers[row];
    return rest;
}

/* Ranks by profit per size the columns above `least`, and returns their total size. */
static double rank_columns(QuotaBound *bound, double budget, double least)
{
    double total = 0;
    bound->ranking.count = 0;
    for (int i = 0; i < bound->live.count; i++) {
        int column = bound->live.items[i];
        double size = size_of(bound, column, budget), profit = bound->profits[column];
        if (profit > least * size && isfinite(size)) {
            PUSH(bound->ranking, (Keyed){-profit / size, column});
            total += size;
        }
    }
    sort_keyed(bound->ranking.items, bound->ranking.count);
    return total;
}

/* The fractional knapsack. Leaves its columns in the ranking, with their shares as keys. */
static double pack(QuotaBound *bound, double budget)
{
    if (rank_columns(bound, budget, 0.9 * bound->threshold) < 1.001 && bound->threshold > 0)
        rank_columns(bound, budget, 0);
    double room = 1, profit = 0;
    int packed = 0;
    bound->threshold = 0;
    for (; packed < bound->ranking.count && room > 0; packed++) {
        Keyed *item = &bound->ranking.items[packed];
        double size = size_of(bound, item->index, budget);
        bound->threshold = size >= room ? -item->key : 0;
        item->key = size > room ? room / size : 1;
        profit += item->key * bound->profits[item->index];
        room -= size;
    }
    bound->ranking.count = packed;
    return profit;
}

static void take_step(QuotaBound *bound, double budget, double target)
{
    const Matrix *matrix = bound->quota->matrix;
    Ascent *ascent = &bound->ascent;
    double value = set_profits(bound, ascent->trial);
    value += pack(bound, budget);
    for (int row = 0; row < matrix->rows.count; row++)
        ascent->gradient[row] = 1;
    for (int i = 0; i < bound->ranking.count; i++)
        FOR_ITEMS (row, &matrix->columns, bound->ranking.items[i].index)
            ascent->gradient[row] -= bound->ranking.items[i].key;
    ascent_step(ascent, -value, -target);
    for (int i = 0; i < bound->live.count; i++)
        bound->shares[bound->live.items[i]] *= 1 - ascent->blend;
    for (int i = 0; i < bound->ranking.count; i++)
        bound->shares[bound->ranking.items[i].index] += ascent->blend * bound->ranking.items[i].key;
}

/* The least cost at which the profits reach `needed`. */
static double least_cost(QuotaBound *bound, double needed)
{
    double cost = 0;
    rank_columns(bound, 1, 0);
    for (int i = 0; i < bound->ranking.count && needed > 0; i++) {
        int column = bound->ranking.items[i].index;
        cost += bound->quota->matrix->costs[column] * MIN(needed / bound->profits[column], 1);
        needed -= bound->profits[column];
    }
    return needed > 0 ? INFINITY : cost;
}

/* With both limits, finds the mix of them that bounds best. */
static void choose_cost_share(QuotaBound *bound, double budget)
{
    double best = bound->cost_share, least = pack(bound, budget);
    for (int tenths = 0; tenths <= 10; tenths++) {
        bound->cost_share = tenths / 10.0;
        double profit = pack(bound, budget);
        best = profit < least ? bound->cost_share : best;
        least = MIN(least, profit);
    }
    bound->cost_share = best;
}

static void decide_columns(QuotaBound *bound, double budget, double room)
{
    int kept = 0;
    for (int i = 0; i < bound->live.count; i++) {
        int column = bound->live.items[i];
        bool is_too_dear = bound->quota->matrix->costs[column] > budget;
        double surplus = bound->profits[column] - bound->threshold * size_of(bound, column, budget);
        if (is_too_dear || surplus < -room) {
            bound->decisions[column] = COLUMN_BARRED;
            continue;
        }
        if (surplus > room)
            bound->decisions[column] = COLUMN_TAKEN;
        bound->live.items[kept++] = column;
    }
    bound->live.count = kept;
}

/* Sizes are shares of it, so it is never 0. */
static double usable_budget(const Quota *quota, const Selection *selection)
{
    return fmax(selection_usable_budget(quota, selection), DBL_MIN);
}

/* The knapsack lacks the barred columns, so it bounds only the choices that beat the selection. */
static void review(QuotaBound *bound, Selection *selection)
{
    const Quota *quota = bound->quota;
    double budget = usable_budget(quota, selection), wanted = selection_weight_to_beat(quota, selection);
    double rest = set_profits(bound, bound->ascent.best);
    if (quota->most_columns < INT_MAX && isfinite(budget))
        choose_cost_share(bound, budget);
    if (quota->needed > 0)
        incumbent_bound_better_ones(&selection->best,
                                    least_cost(bound, wanted * (1 - RUNNING_SUM_ERROR) - rest));
    double most = (rest + pack(bound, budget)) * (1 + RUNNING_SUM_ERROR);
    if (most < wanted)
        incumbent_exhausted(&selection->best);
    else if (quota->needed <= 0)
        incumbent_bound_better_ones(&selection->best, most);
    decide_columns(bound, budget, MAX(most - wanted, 0));
}

void quota_bound_improve(QuotaBound *bound, Selection *selection, int64_t work)
{
    const Quota *quota = bound->quota;
    const Matrix *matrix = quota->matrix;
    double previous_budget = NAN;
    review(bound, selection);
    while (work > 0 && !incumbent_is_proven(&selection->best) && !out_of_time()) {
        /* A bound on cost rises by showing that its own value cannot buy the needed weight. */
        double budget = quota->needed > 0 ? MAX(selection->best.bound, 0.01 * selection->best.objective)
                                          : usable_budget(quota, selection);
        double target = quota->needed > 0
                            ? quota->needed * (0.99 - 0.1 * (1 - budget / selection->best.objective))
                            : selection->best.objective;
        if (budget != previous_budget)
            ascent_restart(&bound->ascent);
        else if (ascent_has_settled(&bound->ascent))
            break;
        previous_budget = budget;
        for (int step = 0; step < STEPS_PER_REVIEW && !out_of_time(); step++)
            take_step(bound, budget, target);
        review(bound, selection);
        work -= STEPS_PER_REVIEW *
                ((int64_t)matrix->rows.entries.count * bound->live.count / matrix->columns.count +
                 10 * ((int64_t)matrix->rows.count + bound->live.count));
    }
}
