/*
 * Row i has the weight w_i. Split it by a multiplier 0 <= u_i <= w_i: every chosen column that covers the row
 * earns u_i, and the rest counts anyway. A covered row then earns at least w_i, and no row less than 0. So
 * with the profit p_j as the sum of u_i over column j, no choice weighs more than
 *
 *     U(u) = sum_i (w_i - u_i) + max { sum_j p_j x_j : sum_j s_j x_j <= 1, 0 <= x_j <= 1 }.
 *
 * The sizes s_j = (1 - t) / most_columns + t c_j / budget mix both limits, and every allowed choice fits for
 * any t from 0 to 1. This fractional knapsack is filled by profit per size, and the ascent lowers U(u). For a
 * needed weight, the least cost at which the profits can reach it is a bound in the same way.
 *
 * Let r be the profit per size at which the knapsack is full. Forcing column j in or out, against the sign of
 * its surplus p_j - r s_j, lowers U(u) by at least that surplus. If too little is left, the column is
 * decided.
 *
 * Invariant: every choice that beats the selection keeps to the decisions. The knapsack lacks the barred
 * columns, so it bounds only such choices.
 */
#include "cover/quota/bound.h"

/* A review costs up to a dozen steps. The work per row and live column is against that of an entry. */
enum { STEPS_PER_REVIEW = 25, WORK_PER_LIST = 10 };
/* The mix of the limits is tried in so many equal steps. */
enum { COST_SHARE_STEPS = 10 };
/*
 * The threshold moves little in a step, so only the columns above this share of the last are sorted, as long
 * as they overfill the knapsack by more than rounding.
 */
static const double THRESHOLD_DRIFT = 0.9, SURELY_FULL = 1.001;
/* A bound on cost starts from this share of the selection's, as a budget near 0 gives steps no direction. */
static const double LEAST_TRIAL_BUDGET = 0.01;
/* Its ascent aims below the needed weight: at this share, less a part of the relative gap. */
static const double TARGET_SHARE = 0.99, TARGET_PER_GAP = 0.1;

QuotaBound quota_bound_new(const Quota *quota)
{
    int columns = quota->matrix->columns.count;
    QuotaBound bound = {.quota = quota,
                        .ascent = ascent_new(quota->weights, quota->matrix->rows.count, 0),
                        .decisions = NEW(Decision, columns),
                        .live = {.items = ints_identity(columns), .count = columns, .capacity = columns},
                        .shares = NEW(double, columns),
                        .cost_share = quota_limits_count(quota) ? 0 : 1,
                        .profits = NEW(double, columns)};
    bound.ascent.highest = quota->weights;
    bound.ascent.scales = quota->weights;
    RESERVE(bound.ranking, columns + 1);
    RESERVE(bound.packed, columns + 1);
    return bound;
}

static bool splits_weights(const Quota *quota, const double *multipliers)
{
    for (int row = 0; row < quota->matrix->rows.count; row++)
        if (multipliers[row] < 0 || multipliers[row] > quota->weights[row])
            return false;
    return true;
}

/* Both limits in one, scaled so that the knapsack holds 1. */
static double size_of(const QuotaBound *bound, int column, double budget)
{
    double cost = bound->quota->matrix->costs[column];
    double size = (1 - bound->cost_share) / bound->quota->most_columns;
    if (cost > 0)
        size += bound->cost_share * cost / budget;
    return size;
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

/* Fills the fractional knapsack, and returns its profit. */
static double pack(QuotaBound *bound, double budget)
{
    double ranked_size = rank_columns(bound, budget, THRESHOLD_DRIFT * bound->threshold);
    if (ranked_size < SURELY_FULL && bound->threshold > 0)
        rank_columns(bound, budget, 0);
    double room = 1, profit = 0;
    bound->packed.count = 0;
    bound->threshold = 0;
    for (int i = 0; i < bound->ranking.count && room > 0; i++) {
        Keyed item = bound->ranking.items[i];
        double size = size_of(bound, item.index, budget);
        double share = size > room ? room / size : 1;
        if (size >= room)
            bound->threshold = -item.key;
        PUSH(bound->packed, share);
        profit += share * bound->profits[item.index];
        room -= size;
    }
    return profit;
}

/* The ascent maximises, so it is given -U(u). */
static void take_step(QuotaBound *bound, double budget, double target)
{
    const Matrix *matrix = bound->quota->matrix;
    Ascent *ascent = &bound->ascent;
    double value = set_profits(bound, ascent->trial);
    value += pack(bound, budget);
    for (int row = 0; row < matrix->rows.count; row++)
        ascent->gradient[row] = 1;
    for (int i = 0; i < bound->packed.count; i++)
        FOR_ITEMS (row, &matrix->columns, bound->ranking.items[i].index)
            ascent->gradient[row] -= bound->packed.items[i];
    ascent_step(ascent, -value, -target);
    for (int i = 0; i < bound->live.count; i++)
        bound->shares[bound->live.items[i]] *= 1 - ascent->blend;
    for (int i = 0; i < bound->packed.count; i++)
        bound->shares[bound->ranking.items[i].index] += ascent->blend * bound->packed.items[i];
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
    for (int step = 0; step <= COST_SHARE_STEPS; step++) {
        bound->cost_share = (double)step / COST_SHARE_STEPS;
        double profit = pack(bound, budget);
        if (profit < least) {
            least = profit;
            best = bound->cost_share;
        }
    }
    bound->cost_share = best;
}

/* `room` is how far U(u) may fall before no better choice is left. */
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

/* Draws the bound and the decisions from the best multipliers. */
static void review(QuotaBound *bound, Selection *selection)
{
    const Quota *quota = bound->quota;
    double budget = usable_budget(quota, selection), wanted = selection_weight_to_beat(quota, selection);
    INVARIANT(splits_weights(quota, bound->ascent.best));
    double rest = set_profits(bound, bound->ascent.best);
    if (quota_limits_count(quota) && isfinite(budget))
        choose_cost_share(bound, budget);
    if (quota_goal(quota) == GOAL_LEAST_COST)
        incumbent_bound_better_ones(&selection->best,
                                    least_cost(bound, wanted * (1 - RUNNING_SUM_ERROR) - rest));
    double most = (rest + pack(bound, budget)) * (1 + RUNNING_SUM_ERROR);
    if (most < wanted)
        incumbent_exhausted(&selection->best);
    else if (quota_goal(quota) == GOAL_MOST_WEIGHT)
        incumbent_bound_better_ones(&selection->best, most);
    decide_columns(bound, budget, MAX(most - wanted, 0));
}

/* The budget for which the ascent lowers U(u), and the value that it aims at. */
typedef struct {
    double budget, weight;
} AscentAim;

static AscentAim aim_for(const Quota *quota, const Selection *selection)
{
    const Incumbent *best = &selection->best;
    if (quota_goal(quota) == GOAL_MOST_WEIGHT)
        return (AscentAim){.budget = usable_budget(quota, selection), .weight = best->objective};
    /* A bound on cost rises by showing that its own value cannot buy the needed weight. */
    double budget = MAX(best->bound, LEAST_TRIAL_BUDGET * best->objective);
    double gap = 1 - budget / best->objective;
    return (AscentAim){.budget = budget, .weight = quota->needed * (TARGET_SHARE - TARGET_PER_GAP * gap)};
}

static int64_t work_of_step(const QuotaBound *bound)
{
    const Matrix *matrix = bound->quota->matrix;
    int64_t live_entries = (int64_t)matrix->rows.entries.count * bound->live.count / matrix->columns.count;
    return live_entries + WORK_PER_LIST * ((int64_t)matrix->rows.count + bound->live.count);
}

void quota_bound_improve(QuotaBound *bound, Selection *selection, int64_t work)
{
    double previous_budget = NAN;
    review(bound, selection);
    while (work > 0 && !incumbent_is_proven(&selection->best) && !out_of_time()) {
        AscentAim aim = aim_for(bound->quota, selection);
        if (aim.budget != previous_budget)
            ascent_restart(&bound->ascent);
        else if (ascent_has_settled(&bound->ascent))
            break;
        previous_budget = aim.budget;
        for (int step = 0; step < STEPS_PER_REVIEW && !out_of_time(); step++)
            take_step(bound, aim.budget, aim.weight);
        review(bound, selection);
        work -= STEPS_PER_REVIEW * work_of_step(bound);
    }
}
