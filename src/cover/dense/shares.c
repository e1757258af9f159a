/*
 * Seeks a saddle point of  sum_i w_i (1 - v_i + v_i (A x)_i),  greatest over the shares x within the limits
 * and least over the splits v from 0 to 1, by the steps of bound/saddle.c. Both products with A cost a pass
 * over the rows and one over the spans.
 *
 * An epoch moves only the promising columns. Then bound.c prices all, so the bound holds for all. For any
 * positive d, these steps are short enough:
 *
 *     d_j / (weight of column j)  for x_j,     1 / (sum of d_j over the columns of row i)  for v_i.
 *
 * With d_j a little above the share, they do not shrink where many columns are nearly the same.
 *
 * Invariant: `splits` are from 0 to 1, so they give a bound however poor the steps are.
 */
#include "cover/dense/shares.h"

#include "base/kernel.h"

/* Early epochs are short, as the promising columns still change much. */
enum { FIRST_STEPS = 10, MORE_STEPS = 2, MOST_STEPS = 200 };
/* So many columns without a share join an epoch. They then cost about as much as the rows. */
enum { FEWEST_NEWCOMERS = 1000, NEWCOMERS_PER_CHOSEN = 10 };
/* A price is near the last one, so it takes two or three steps as a rule. */
enum { MOST_PRICE_STEPS = 30 };
static const double LIMIT_PRECISION = 1e-7;
enum {
    WORK_PER_ROW = 2,
    WORK_PER_SPAN = 2,
    WORK_PER_COLUMN = 30,
    WORK_PER_EPOCH = 5000,
    STEPS_TO_SET_UP = 4
};
/* The d_j pass the shares by so much in all, per chosen column, which lets a share rise from 0. */
static const double SPARE_SHARE = 2;
/* The splits' steps are shorter by this factor, and the shares' longer: it converged best on real maps. */
static const double BALANCE = 0.2;

typedef struct {
    double share, current, anchor; /* the result of the latest step, the iterate and where it started */
    double stride, cost, profit;
} Mover;

typedef struct {
    Shares *shares;
    Spans spans; /* of the movers */
    Mover *movers;
    double budget;
    float *current, *anchor, *strides, *coverage; /* per row */
    double *running; /* per row and one more: the changes of a coverage, or the profits before */
} Epoch;

Ints shares_promising(const Shares *shares, int64_t more)
{
    const DenseBound *bound = &shares->bound;
    Ints columns = ints_with_room(8);
    int group = (int)(bound->live.count / MAX(more, 1)) + 1;
    for (int first = 0; first < bound->live.count; first += group) {
        const int *live = bound->live.items + first;
        int count = MIN(group, bound->live.count - first), best = NONE;
        for (int i = 0; i < count; i++)
            if (shares->shares[live[i]] == 0 && (best == NONE || bound->slack[live[i]] < bound->slack[best]))
                best = live[i];
        for (int i = 0; i < count; i++)
            if (shares->shares[live[i]] > 0 || live[i] == best)
                PUSH(columns, live[i]);
    }
    return columns;
}

static void spread(Epoch *epoch, int mover, double value)
{
    for (int i = 0; i < span_count(&epoch->spans, mover); i++) {
        Span span = span_at(&epoch->spans, mover, i);
        epoch->running[span.from] += value;
        epoch->running[span.to] -= value;
    }
}

static void clear_running(Epoch *epoch)
{
    memset(epoch->running, 0, sizeof *epoch->running * ((size_t)epoch->spans.row_count + 1));
}

/* Adds up what was spread. */
static void gather_coverage(Epoch *epoch)
{
    double coverage = 0;
    for (int row = 0; row < epoch->spans.row_count; row++) {
        coverage += epoch->running[row];
        epoch->coverage[row] = (float)coverage;
    }
}

static void set_profits(Epoch *epoch, const float *splits)
{
    const double *weights = epoch->shares->bound.dense->weights;
    double sum = 0;
    epoch->running[0] = 0;
    for (int row = 0; row < epoch->spans.row_count; row++) {
        sum += weights[row] * splits[row];
        epoch->running[row + 1] = sum;
    }
    for (int i = 0; i < epoch->spans.edges.count; i++)
        epoch->movers[i].profit = spans_sum(&epoch->spans, i, epoch->running);
}

static Epoch epoch_new(Shares *shares, const Ints *columns, double budget, int chosen)
{
    const DenseQuota *dense = shares->bound.dense;
    int rows = dense->spans.row_count;
    Epoch epoch = {.shares = shares,
                   .spans = spans_select(&dense->spans, columns),
                   .movers = NEW(Mover, columns->count),
                   .budget = budget,
                   .current = COPY(shares->splits, rows),
                   .anchor = COPY(shares->splits, rows),
                   .strides = NEW(float, rows),
                   .coverage = NEW(float, rows),
                   .running = NEW(double, rows + 1)};
    const double *weight_before = sums_before(dense->weights, rows);
    double least = SPARE_SHARE * chosen / MAX(columns->count, 1);
    double lightest = MAX(SUM_ERROR * weight_before[rows], DBL_MIN);
    for (int i = 0; i < columns->count; i++) {
        double share = shares->shares[columns->items[i]];
        double weight = MAX(spans_sum(&epoch.spans, i, weight_before), lightest);
        epoch.movers[i] = (Mover){.current = share,
                                  .anchor = share,
                                  .stride = (share + least) / weight / BALANCE,
                                  .cost = dense->costs[columns->items[i]]};
        spread(&epoch, i, share + least);
    }
    gather_coverage(&epoch);
    for (int row = 0; row < rows; row++)
        epoch.strides[row] = (float)(BALANCE / MAX(epoch.coverage[row], least));
    return epoch;
}

/* What the shares use of a limit at some prices, and how fast that falls with the limit's price. */
typedef struct {
    double amount, slope;
} Use;

static Use set_shares(Epoch *epoch, bool counts_cost)
{
    const Shares *shares = epoch->shares;
    Use use = {0};
    for (int i = 0; i < epoch->spans.edges.count; i++) {
        Mover *mover = &epoch->movers[i];
        double surplus = mover->profit - shares->count_price - shares->cost_price * mover->cost;
        double share = mover->current + mover->stride * surplus, size = counts_cost ? mover->cost : 1;
        mover->share = MIN(MAX(share, 0), 1);
        use.amount += size * mover->share;
        use.slope += mover->share == share ? size * size * mover->stride : 0;
    }
    return use;
}

/* Finds the price at which the shares just keep to a limit: by Newton's method, within a bracket. */
static void meet_limit(Epoch *epoch, bool counts_cost, double limit, double *price)
{
    double low = 0, high = INFINITY, first_guess = epoch->shares->bound.value / limit;
    for (int step = 0; step < MOST_PRICE_STEPS; step++) {
        Use use = set_shares(epoch, counts_cost);
        double excess = use.amount - limit;
        if (fabs(excess) <= LIMIT_PRECISION * limit || (excess < 0 && *price == 0))
            return;
        if (excess > 0)
            low = *price;
        else
            high = *price;
        double next = use.slope > 0 ? MAX(*price + excess / use.slope, 0) : NAN;
        if (!(next < high && (next > low || (next == 0 && low == 0))))
            next = isfinite(high) ? (low + high) / 2 : MAX(2 * low, first_guess);
        *price = next;
    }
}

VECTOR_KERNEL static void move_splits(const Epoch *epoch, float pull)
{
    float *restrict current = epoch->current;
    float *restrict result = epoch->shares->splits;
    const float *anchor = epoch->anchor, *strides = epoch->strides, *coverage = epoch->coverage;
    int count = epoch->spans.row_count;
#pragma GCC ivdep
    for (int row = 0; row < count; row++) {
        float to = current[row] + strides[row] * (1 - coverage[row]);
        to = MAX(to, 0);
        to = MIN(to, 1);
        float mirrored = 2 * to - current[row];
        result[row] = to;
        current[row] = mirrored + pull * (anchor[row] - mirrored);
    }
}

static void take_step(Epoch *epoch, int age)
{
    Shares *shares = epoch->shares;
    double pull = 1 / ((double)age + 2);
    set_profits(epoch, epoch->current);
    if (shares->bound.dense->most_columns < INT_MAX)
        meet_limit(epoch, false, shares->bound.dense->most_columns, &shares->count_price);
    if (isnormal(epoch->budget))
        meet_limit(epoch, true, epoch->budget, &shares->cost_price);
    else
        set_shares(epoch, false);
    clear_running(epoch);
    for (int i = 0; i < epoch->spans.edges.count; i++) {
        Mover *mover = &epoch->movers[i];
        double mirrored = 2 * mover->share - mover->current;
        mover->current = mirrored + pull * (mover->anchor - mirrored);
        if (mirrored != 0)
            spread(epoch, i, mirrored);
    }
    gather_coverage(epoch);
    move_splits(epoch, (float)pull);
}

static void keep_shares(Epoch *epoch, const Ints *columns)
{
    Shares *shares = epoch->shares;
    clear_running(epoch);
    for (int i = 0; i < columns->count; i++) {
        shares->shares[columns->items[i]] = epoch->movers[i].share;
        if (epoch->movers[i].share > 0)
            spread(epoch, i, epoch->movers[i].share);
    }
    gather_coverage(epoch);
    shares->value = 0;
    for (int row = 0; row < epoch->spans.row_count; row++)
        shares->value += shares->bound.dense->weights[row] * MIN(epoch->coverage[row], 1);
}

static double cost_share_of(const Shares *shares)
{
    const DenseQuota *dense = shares->bound.dense;
    if (isinf(dense->budget))
        return 0;
    if (dense->most_columns == INT_MAX)
        return 1;
    double of_cost = shares->cost_price * dense_most_cost(dense);
    double share = of_cost / (of_cost + shares->count_price * dense->most_columns);
    return isfinite(share) ? share : 0;
}

int64_t shares_run_epoch(Shares *shares, Selection *selection, int steps)
{
    Scope scope = scope_open();
    const DenseQuota *dense = shares->bound.dense;
    Quota limits = dense_as_quota(dense, NULL);
    int chosen = MAX(selection->columns.count, 1);
    Ints columns = shares_promising(shares, FEWEST_NEWCOMERS + NEWCOMERS_PER_CHOSEN * (int64_t)chosen);
    Epoch epoch = epoch_new(shares, &columns, selection_usable_budget(&limits, selection), chosen);
    int age = 0;
    do
        take_step(&epoch, age++);
    while (age < steps && !out_of_time());
    keep_shares(&epoch, &columns);
    int64_t step_work = WORK_PER_ROW * (int64_t)dense->spans.row_count +
                        WORK_PER_SPAN * (int64_t)epoch.spans.edges.entries.count / 2 +
                        WORK_PER_COLUMN * (int64_t)columns.count;
    scope_close(scope);
    int64_t review_work =
        dense_bound_review(&shares->bound, shares->splits, cost_share_of(shares), selection);
    return (steps + STEPS_TO_SET_UP) * step_work + review_work + WORK_PER_EPOCH;
}

Shares shares_new(const DenseQuota *dense, Selection *selection)
{
    Shares shares = {.bound = dense_bound_new(dense),
                     .shares = NEW(double, dense->spans.edges.count),
                     .splits = NEW(float, dense->spans.row_count),
                     .value = -INFINITY,
                     .steps = FIRST_STEPS};
    for (int i = 0; i < selection->columns.count; i++)
        shares.shares[selection->columns.items[i]] = 1;
    int *coverage = spans_coverage(&dense->spans, &selection->columns);
    for (int row = 0; row < dense->spans.row_count; row++)
        shares.splits[row] = 1 / (1 + (float)coverage[row] * (float)coverage[row]);
    memory_free(coverage);
    dense_bound_review(&shares.bound, shares.splits, cost_share_of(&shares), selection);
    return shares;
}

Shares shares_beside(const Shares *neighbour, const DenseQuota *dense, Selection *selection)
{
    Shares shares = *neighbour;
    shares.bound = dense_bound_new(dense);
    shares.shares = COPY(neighbour->shares, dense->spans.edges.count);
    shares.splits = COPY(neighbour->splits, dense->spans.row_count);
    shares.value = -INFINITY;
    shares.steps = FIRST_STEPS;
    dense_bound_review(&shares.bound, shares.splits, cost_share_of(&shares), selection);
    return shares;
}

void shares_free(Shares *shares)
{
    dense_bound_free(&shares->bound);
    memory_free(shares->shares);
    memory_free(shares->splits);
}

Shares shares_inherit(const Shares *parent, const DenseQuota *dense)
{
    Shares shares = *parent;
    shares.bound = dense_bound_new(dense);
    shares.bound.value = parent->bound.value;
    shares.shares = COPY(parent->shares, dense->spans.edges.count);
    shares.splits = COPY(parent->splits, dense->spans.row_count);
    shares.bound.live.count = 0;
    for (int i = 0; i < parent->bound.live.count && dense->most_columns > 0; i++) {
        int column = parent->bound.live.items[i];
        shares.bound.slack[column] = parent->bound.slack[column];
        if (dense->costs[column] <= dense_most_cost(dense))
            PUSH(shares.bound.live, column);
    }
    return shares;
}

int64_t shares_run_next_epoch(Shares *shares, Selection *selection)
{
    int steps = shares->steps;
    shares->steps = MIN(steps + MORE_STEPS, MOST_STEPS);
    return shares_run_epoch(shares, selection, steps);
}
