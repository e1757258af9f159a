/*
 * Row i has the weight w_i, split by a multiplier 0 <= u_i <= w_i as in cover/quota/bound.c, and clique q has
 * a price v_q >= 0. A cell's profit p_j is the sum of u_i over its rows, less the prices of its cliques. A
 * choice has at most one cell of a clique, so none weighs more than
 *
 *     U = sum_i (w_i - u_i) + sum_q v_q + max { sum_j p_j x_j : sum_j s_j x_j <= room, 0 <= x_j <= 1 },
 *
 * where the sizes s_j are the costs or all 1. For a needed weight, the least room at which U reaches it
 * bounds the cost. The ascent lowers U in epochs. After each, the cliques that its average choice violates
 * are added.
 *
 * Invariant: every bound comes from one set of multipliers within those ranges, whatever the ascent does.
 */
#include "stops/walking/spacing/prices.h"

#include "cover/spans.h"
#include "stops/walking/spacing/cliques.h"

/* A cell conflicts with fewer others than a stop in it, by about its size: this share of the spacing. */
static const double CELL_SHARE = 1.0 / 16;
enum { STEPS_PER_EPOCH = 400, WORK_PER_CELL = 10, WORK_PER_RANKED = 50 };
/* An average choice is only about right, so it has to violate a clique clearly. */
static const double LEAST_VIOLATION = 0.02;
/* An epoch starts near the optimum of the last, and so with short steps. */
static const double FIRST_STRIDE = 0.03;
/* A price offsets the profit of many rows, so it moves this much faster than a mean row's multiplier. */
static const double CLIQUE_SCALE = 8;
/* For a needed weight, the ascent aims at this share of it. */
static const double TARGET_SHARE = 0.98;

CellPrices prices_new(const Spaced *spaced)
{
    CellPrices prices = {.cells = cells_new(spaced, spaced->quota.weights), .cliques = lists_new()};
    cells_divide(&prices.cells, CELL_SHARE * spaced->spacing.least);
    prices.spans = cells_spans(&prices.cells);
    prices.weights = spans_merge_rows(&prices.spans, spaced->quota.weights);
    prices.entries = spans_entries(&prices.spans);
    prices.shares = NEW(double, prices.cells.list.count);
    RESERVE(prices.multipliers, 1);
    for (int row = 0; row < prices.spans.row_count; row++)
        PUSH(prices.multipliers, prices.weights[row] / 2);
    return prices;
}

typedef struct {
    const CellPrices *prices;
    bool is_by_cost; /* else by count */
    double room;

    double *before, *profits;
    double rest;         /* what counts whatever is chosen, with an allowance for rounding */
    KeyedVector ranking; /* the cells with a profit, keyed by minus that per size */
    double *packed;      /* per cell */
} CellKnapsack;

static double size_of(const CellKnapsack *knapsack, int cell)
{
    const KerbCells *cells = &knapsack->prices->cells;
    return knapsack->is_by_cost ? stand_cost(cells->spaced, cells->list.items[cell].stand) : 1;
}

/* Of two limits, it keeps to the one that the best plan uses more of. */
static CellKnapsack knapsack_for(const CellPrices *prices, const Spaced *spaced)
{
    const Quota *quota = &spaced->quota;
    CellKnapsack knapsack = {.prices = prices,
                             .is_by_cost = true,
                             .before = NEW(double, prices->spans.row_count + 1),
                             .profits = NEW(double, prices->cells.list.count),
                             .packed = NEW(double, prices->cells.list.count)};
    if (quota_goal(quota) == GOAL_LEAST_COST) {
        knapsack.room =
            spaced_has_plan(spaced) ? (spaced->best.bound + incumbent_limit(&spaced->best)) / 2 : INFINITY;
        return knapsack;
    }
    double cost = 0;
    for (int i = 0; i < spaced->stands.count; i++)
        cost += stand_cost(spaced, spaced->stands.items[i]);
    knapsack.is_by_cost = cost * quota->most_columns >= spaced->stands.count * quota->budget;
    knapsack.room = knapsack.is_by_cost ? quota_most_cost(quota) : quota->most_columns;
    return knapsack;
}

static void rank_cells(CellKnapsack *knapsack, const double *multipliers)
{
    const CellPrices *prices = knapsack->prices;
    int rows = prices->spans.row_count;
    double total = 0, total_price = 0;
    for (int row = 0; row < rows; row++) {
        knapsack->before[row + 1] = knapsack->before[row] + multipliers[row];
        total += prices->weights[row];
    }
    for (int cell = 0; cell < prices->cells.list.count; cell++) {
        knapsack->profits[cell] = spans_sum(&prices->spans, cell, knapsack->before);
        poll_at(cell);
    }
    for (int clique = 0; clique < prices->cliques.count; clique++) {
        total_price += multipliers[rows + clique];
        FOR_ITEMS (cell, &prices->cliques, clique)
            knapsack->profits[cell] -= multipliers[rows + clique];
    }
    /* Each entry of a profit is rounded at the size of the total, and each span has two ends more. */
    double error =
        RUNNING_SUM_ERROR + 3 * DBL_EPSILON * (double)(prices->entries + prices->cliques.entries.count);
    knapsack->rest = total - knapsack->before[rows] + total_price + error * (total + total_price);
    knapsack->ranking.count = 0;
    for (int cell = 0; cell < prices->cells.list.count; cell++)
        if (knapsack->profits[cell] > 0)
            PUSH(knapsack->ranking, (Keyed){-knapsack->profits[cell] / size_of(knapsack, cell), cell});
    sort_keyed(knapsack->ranking.items, knapsack->ranking.count);
}

/* Returns U. */
static double pack(CellKnapsack *knapsack)
{
    double room = knapsack->room, value = knapsack->rest;
    memset(knapsack->packed, 0, sizeof(double) * (size_t)knapsack->prices->cells.list.count);
    for (int i = 0; i < knapsack->ranking.count; i++) {
        int cell = knapsack->ranking.items[i].index;
        double size = size_of(knapsack, cell), share = size > room ? room / size : 1;
        knapsack->packed[cell] = share;
        value += share * knapsack->profits[cell];
        if (size > room)
            break;
        room -= size;
    }
    return value;
}

static double least_cost(const CellKnapsack *knapsack, double needed)
{
    double cost = 0, missing = needed * (1 - RUNNING_SUM_ERROR) - knapsack->rest;
    for (int i = 0; i < knapsack->ranking.count && missing > 0; i++) {
        int cell = knapsack->ranking.items[i].index;
        cost += size_of(knapsack, cell) * MIN(missing / knapsack->profits[cell], 1);
        missing -= knapsack->profits[cell];
    }
    return missing > 0 ? INFINITY : cost * (1 - RUNNING_SUM_ERROR);
}

/* Of -U, as the ascent maximises. */
static void set_gradient(const CellKnapsack *knapsack, double *gradient)
{
    const CellPrices *prices = knapsack->prices;
    int rows = prices->spans.row_count;
    for (int row = 0; row < rows; row++)
        gradient[row] = 1;
    for (int i = 0; i < knapsack->ranking.count; i++) {
        int cell = knapsack->ranking.items[i].index;
        for (int j = 0; knapsack->packed[cell] > 0 && j < span_count(&prices->spans, cell); j++) {
            Span span = span_at(&prices->spans, cell, j);
            for (int row = span.from; row < span.to; row++)
                gradient[row] -= knapsack->packed[cell];
        }
    }
    for (int clique = 0; clique < prices->cliques.count; clique++) {
        gradient[rows + clique] = -1;
        FOR_ITEMS (cell, &prices->cliques, clique)
            gradient[rows + clique] += knapsack->packed[cell];
    }
}

static Ascent ascent_for(const CellPrices *prices)
{
    int rows = prices->spans.row_count, count = prices->multipliers.count;
    Ascent ascent = ascent_new(prices->multipliers.items, count, 0);
    double *highest = doubles_filled(count, INFINITY);
    double *scales = doubles_filled(count, CLIQUE_SCALE * doubles_sum(prices->weights, rows) / rows);
    memcpy(highest, prices->weights, sizeof(double) * (size_t)rows);
    memcpy(scales, prices->weights, sizeof(double) * (size_t)rows);
    ascent.highest = highest;
    ascent.scales = scales;
    ascent.stride = FIRST_STRIDE;
    return ascent;
}

static void offer_bound(CellKnapsack *knapsack, Spaced *spaced)
{
    rank_cells(knapsack, knapsack->prices->multipliers.items);
    if (quota_goal(&spaced->quota) == GOAL_MOST_WEIGHT) {
        incumbent_bound(&spaced->best, pack(knapsack) * (1 + RUNNING_SUM_ERROR));
        return;
    }
    double bound = least_cost(knapsack, spaced->quota.needed);
    if (isfinite(bound))
        incumbent_bound(&spaced->best, bound);
    else if (!spaced_has_plan(spaced))
        incumbent_exhausted(&spaced->best);
}

/* Returns its work. */
static int64_t run_epoch(CellPrices *prices, Spaced *spaced)
{
    Scope scope = scope_open();
    CellKnapsack knapsack = knapsack_for(prices, spaced);
    Ascent ascent = ascent_for(prices);
    bool is_for_weight = quota_goal(&spaced->quota) == GOAL_MOST_WEIGHT;
    double target = is_for_weight ? spaced->best.objective : TARGET_SHARE * spaced->quota.needed;
    int64_t work = 0;
    for (int step = 0; step < STEPS_PER_EPOCH && !out_of_time(); step++) {
        rank_cells(&knapsack, ascent.trial);
        double value = pack(&knapsack);
        set_gradient(&knapsack, ascent.gradient);
        ascent_step(&ascent, -value, -target);
        for (int cell = 0; cell < prices->cells.list.count; cell++)
            prices->shares[cell] += ascent.blend * (knapsack.packed[cell] - prices->shares[cell]);
        work += prices->spans.edges.entries.count + 2 * (int64_t)prices->cliques.entries.count +
                WORK_PER_CELL * (int64_t)prices->cells.list.count +
                WORK_PER_RANKED * (int64_t)knapsack.ranking.count;
    }
    memcpy(prices->multipliers.items, ascent.best, sizeof(double) * (size_t)ascent.count);
    offer_bound(&knapsack, spaced);
    scope_close(scope);
    return work;
}

/* Those without a price only slow the steps, and are found again if they matter. */
static void drop_free_cliques(CellPrices *prices)
{
    Lists kept = lists_new();
    int rows = prices->spans.row_count;
    for (int clique = 0; clique < prices->cliques.count; clique++) {
        double price = prices->multipliers.items[rows + clique];
        if (price == 0)
            continue;
        prices->multipliers.items[rows + kept.count] = price;
        lists_append(&kept, list_items(&prices->cliques, clique), list_size(&prices->cliques, clique));
    }
    prices->multipliers.count = rows + kept.count;
    lists_free(&prices->cliques);
    prices->cliques = kept;
}

void prices_improve(CellPrices *prices, Spaced *spaced, int64_t work)
{
    prices->credit += work;
    while (prices->credit > 0 && !incumbent_is_proven(&spaced->best) && !out_of_time()) {
        prices->credit -= run_epoch(prices, spaced);
        drop_free_cliques(prices);
        prices->credit -=
            find_violated_cliques(&prices->cells, prices->shares, LEAST_VIOLATION, &prices->cliques);
        while (prices->multipliers.count < prices->spans.row_count + prices->cliques.count)
            PUSH(prices->multipliers, 0);
    }
}
