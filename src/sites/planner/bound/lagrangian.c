/*
 * Each point's row "served once, or unserved" gets a price u_i, and each row of the rules one that is not
 * negative. What remains falls apart by site. An open site pays its rent, and gains the most sum of
 * (u_i - c_ij) x_ij that keeps to its capacity and least load: a knapsack. The master then chooses the sites.
 * Every plan is such a choice, and at these prices costs no more than it really does, so the least is a
 * bound.
 *
 * Most sites are far from being chosen. They are valued in one pass, with their room priced as it last was,
 * which can only overstate the gain. Only those that the master chooses have their knapsack solved.
 *
 * Invariant: each value, and the constant, is below the exact one by more than the rounding of any sum that
 * it enters.
 */
#include "sites/planner/bound/lagrangian.h"

#include "base/kernel.h"

enum { WORK_PER_COLUMN = 15, WORK_PER_TAKING = 6 };

Lagrangian lagrangian_new(FacilityModel *model, RuleRows rows, double *highest)
{
    int count = model->site_count + 1;
    Lagrangian lagrangian = {.model = model,
                             .rows = rows,
                             .columns = columns_new(model, highest),
                             .rents = NEW(double, count),
                             .values = NEW(double, count),
                             .shares = NEW(double, count),
                             .fillings = NEW(Filling, count),
                             .knapsack = knapsack_new(model->demand_count + 1),
                             .gaining = NEW(int, model->demand_count + 1)};
    lagrangian.master = master_new(model, lagrangian.columns.capacities);
    RESERVE(lagrangian.takings, model->demand_count + 1);
    return lagrangian;
}

int64_t lagrangian_work(const Lagrangian *lagrangian)
{
    return lagrangian->work + lagrangian->columns.work + lagrangian->knapsack.work +
           lagrangian->master.knapsack.work;
}

static inline double lowered(double term)
{
    return term - RUNNING_SUM_ERROR * fabs(term);
}

/* Exact, and without the branch that a comparison may become. */
static inline double twice_positive_part(double value)
{
    return value + fabs(value);
}

static double sum_of_gains(const int *demands, const double *costs, int count, const double *prices)
{
    double sums[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += twice_positive_part(prices[demands[i + lane]] - costs[i + lane]);
    for (; i < count; i++)
        sums[0] += twice_positive_part(prices[demands[i]] - costs[i]);
    return (sums[0] + sums[1] + sums[2] + sums[3]) / 2;
}

double lagrangian_gain_at_rate(const Lagrangian *lagrangian, int column, const double *prices, double rate)
{
    const Columns *columns = &lagrangian->columns;
    int first = columns->starts[column], count = columns->starts[column + 1] - first, i = 0;
    const int *demands = columns->demands.items + first;
    const double *costs = columns->costs.items + first, *sizes = column_sizes(columns, column);
    if (rate == 0)
        return sum_of_gains(demands, costs, count, prices) * (1 + RUNNING_SUM_ERROR);
    double sums[LANES] = {0};
    for (; i + LANES <= count; i += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            int demand = demands[i + lane];
            sums[lane] += twice_positive_part(prices[demand] - costs[i + lane] - rate * sizes[demand]);
        }
    }
    for (; i < count; i++)
        sums[0] += twice_positive_part(prices[demands[i]] - costs[i] - rate * sizes[demands[i]]);
    double limit = rate > 0 ? columns->rooms[column] : columns->shortfalls[column];
    return (sums[0] + sums[1] + sums[2] + sums[3]) / 2 * (1 + RUNNING_SUM_ERROR) - lowered(-rate * limit);
}

static void take(Lagrangian *lagrangian, Filling *filling, int pair, double share, double gain)
{
    filling->gain -= lowered(-share * gain);
    if (pair != NONE)
        lagrangian->takings.items[lagrangian->takings.count++] = (Taking){.pair = pair, .share = share};
}

static void take_packed(Lagrangian *lagrangian, Filling *filling, double sign)
{
    for (int i = 0; i < lagrangian->knapsack.items.count; i++) {
        const KnapsackItem *item = &lagrangian->knapsack.items.items[i];
        if (item->share > 0)
            take(lagrangian, filling, item->index, item->share, sign * item->rate * item->weight);
    }
}

/* Adds the pairs that lose least, up to the least load. One divisible item stands for all unlisted ones. */
static void make_up_load(Lagrangian *lagrangian, int column, const double *prices, double missing)
{
    const Columns *columns = &lagrangian->columns;
    const FacilityModel *model = lagrangian->model;
    Knapsack *knapsack = &lagrangian->knapsack;
    Filling *filling = &lagrangian->fillings[column];
    bool has_filler = isfinite(lagrangian->filler_rate);
    knapsack->items.count = 0;
    for (int pair = columns->starts[column]; pair < columns->starts[column + 1]; pair++) {
        int demand = columns->demands.items[pair];
        double loss = columns->costs.items[pair] - prices[demand];
        if (loss >= 0 && model->loads[demand] > 0)
            knapsack_add(knapsack, loss, model->loads[demand], pair);
    }
    if (has_filler)
        knapsack_add(knapsack, lagrangian->filler_rate * missing, missing, NONE);
    double rate = knapsack_cover(knapsack, missing, !model->is_split && !has_filler);
    if (isinf(rate)) {
        filling->gain = -INFINITY;
        return;
    }
    filling->rate = -rate;
    take_packed(lagrangian, filling, -1);
}

static void fill_column(Lagrangian *lagrangian, int column, const double *prices)
{
    const Columns *columns = &lagrangian->columns;
    const int *demands = columns->demands.items;
    const double *costs = columns->costs.items, *sizes = column_sizes(columns, column);
    int first = columns->starts[column], end = columns->starts[column + 1], count = 0;
    int *gaining = lagrangian->gaining;
    for (int pair = first; pair < end; pair++) {
        gaining[count] = pair;
        count += prices[demands[pair]] > costs[pair];
    }
    double load = 0;
    for (int i = 0; i < count; i++)
        load += sizes[demands[gaining[i]]];

    Filling *filling = &lagrangian->fillings[column];
    double last_rate = filling->rate;
    bool overflows = load > columns->rooms[column];
    *filling = (Filling){.is_solved = true, .first = lagrangian->takings.count};
    RESERVE(lagrangian->takings, end - first);
    lagrangian->knapsack.items.count = 0;
    for (int i = 0; i < count; i++) {
        int pair = gaining[i], demand = demands[pair];
        if (overflows && sizes[demand] > 0)
            knapsack_add(&lagrangian->knapsack, prices[demand] - costs[pair], sizes[demand], pair);
        else
            take(lagrangian, filling, pair, 1, prices[demand] - costs[pair]);
    }
    if (overflows) {
        filling->rate = knapsack_fill(&lagrangian->knapsack, columns->rooms[column],
                                      !lagrangian->model->is_split, last_rate);
        take_packed(lagrangian, filling, 1);
    } else if (load < columns->shortfalls[column]) {
        make_up_load(lagrangian, column, prices, columns->shortfalls[column] - load);
    }
    filling->end = lagrangian->takings.count;
    lagrangian->values[column] = lagrangian->rents[column] - filling->gain;
    lagrangian->work += end - first + (int64_t)WORK_PER_TAKING * count + WORK_PER_COLUMN;
    host_poll();
}

static void estimate_column(Lagrangian *lagrangian, int site, const double *prices)
{
    const Columns *columns = &lagrangian->columns;
    Filling *filling = &lagrangian->fillings[site];
    double rate = MAX(filling->rate, -lagrangian->filler_rate);
    filling->is_solved = false;
    lagrangian->values[site] =
        lagrangian->rents[site] - lagrangian_gain_at_rate(lagrangian, site, prices, rate);
    lagrangian->work += columns->starts[site + 1] - columns->starts[site] + WORK_PER_COLUMN;
}

static void price_rules(Lagrangian *lagrangian, const double *row_prices)
{
    const RuleRows *rows = &lagrangian->rows;
    for (int site = 0; site < lagrangian->model->site_count; site++)
        lagrangian->rents[site] = lowered(lagrangian->model->opening_costs[site]);
    for (int row = 0; row < rows->members.count; row++) {
        if (row_prices[row] == 0)
            continue;
        int entry = rows->members.starts.items[row];
        FOR_ITEMS (site, &rows->members, row)
            lagrangian->rents[site] += lowered(row_prices[row] * rows->coefficients.items[entry++]);
        lagrangian->constant += lowered(-row_prices[row] * rows->limits.items[row]);
    }
    lagrangian->work += lagrangian->model->site_count + 3 * (int64_t)rows->coefficients.count;
}

static void price_points(Lagrangian *lagrangian, const double *prices)
{
    const Columns *columns = &lagrangian->columns;
    const FacilityModel *model = lagrangian->model;
    double sum = columns->decided_cost, filler_rate = INFINITY;
    for (int demand = 0; demand < model->demand_count; demand++) {
        INVARIANT(prices[demand] <= columns->reaches[demand]);
        if (columns->servers[demand] == NONE)
            sum += lowered(prices[demand]);
        if (columns->has_min_loads && model->loads[demand] > 0)
            filler_rate =
                MIN(filler_rate, (columns->reaches[demand] - prices[demand]) / model->loads[demand]);
    }
    lagrangian->constant = sum;
    lagrangian->filler_rate = filler_rate;
    lagrangian->work += 2 * (int64_t)model->demand_count;
}

/* True if that may have changed a value. */
static bool fill_chosen(Lagrangian *lagrangian, const double *prices)
{
    const Ints *undecided = &lagrangian->master.undecided;
    bool has_changed = false;
    for (int i = 0; i < undecided->count; i++) {
        int site = undecided->items[i];
        const Filling *filling = &lagrangian->fillings[site];
        if (lagrangian->shares[site] == 0 || filling->is_solved)
            continue;
        has_changed |= filling->rate != 0;
        fill_column(lagrangian, site, prices);
        has_changed |= filling->rate != 0 || isinf(filling->gain);
    }
    return has_changed;
}

double lagrangian_evaluate(Lagrangian *lagrangian, const double *multipliers)
{
    const FacilityModel *model = lagrangian->model;
    Master *master = &lagrangian->master;
    lagrangian->takings.count = 0;
    memset(lagrangian->shares, 0, sizeof(double) * (size_t)model->site_count);
    price_points(lagrangian, multipliers);
    price_rules(lagrangian, multipliers + model->demand_count);

    fill_column(lagrangian, model->site_count, multipliers);
    lagrangian->shares[model->site_count] = 1;
    lagrangian->constant += lagrangian->values[model->site_count];
    for (int i = 0; i < master->open.count; i++)
        fill_column(lagrangian, master->open.items[i], multipliers);
    for (int i = 0; i < master->undecided.count; i++)
        estimate_column(lagrangian, master->undecided.items[i], multipliers);

    double total = 0;
    do
        total = master_solve(master, lagrangian->values, lagrangian->shares);
    while (isfinite(total) && fill_chosen(lagrangian, multipliers));
    lagrangian->value = lagrangian->constant + total;
    return lagrangian->value;
}

void lagrangian_gradient(const Lagrangian *lagrangian, double *gradient)
{
    const FacilityModel *model = lagrangian->model;
    const Columns *columns = &lagrangian->columns;
    const RuleRows *rows = &lagrangian->rows;
    for (int demand = 0; demand < model->demand_count; demand++)
        gradient[demand] = columns->servers[demand] == NONE;
    for (int column = 0; column <= model->site_count; column++) {
        double share = lagrangian->shares[column];
        if (share == 0)
            continue;
        for (int i = lagrangian->fillings[column].first; i < lagrangian->fillings[column].end; i++) {
            Taking taking = lagrangian->takings.items[i];
            gradient[columns->demands.items[taking.pair]] -= share * taking.share;
        }
    }
    for (int row = 0; row < rows->members.count; row++) {
        double excess = -rows->limits.items[row];
        int entry = rows->members.starts.items[row];
        FOR_ITEMS (site, &rows->members, row)
            excess += lagrangian->shares[site] * rows->coefficients.items[entry++];
        gradient[model->demand_count + row] = excess;
    }
}

void lagrangian_probe(Lagrangian *lagrangian, const double *multipliers, double *if_open, double *if_closed)
{
    const Ints *undecided = &lagrangian->master.undecided;
    for (int i = 0; i < undecided->count; i++) {
        if (lagrangian->fillings[undecided->items[i]].is_solved)
            continue;
        /* Only its value is wanted, and all sites' takings together could be as many as the pairs. */
        int count = lagrangian->takings.count;
        fill_column(lagrangian, undecided->items[i], multipliers);
        lagrangian->takings.count = lagrangian->fillings[undecided->items[i]].end = count;
    }
    master_probe(&lagrangian->master, lagrangian->values, if_open, if_closed);
    for (int i = 0; i < undecided->count; i++) {
        if_open[undecided->items[i]] += lagrangian->constant;
        if_closed[undecided->items[i]] += lagrangian->constant;
    }
}
