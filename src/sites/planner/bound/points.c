/*
 * Price a column's room at its rate, and let r be a pair's gain less the price of its load. The column then
 * gains at most G, the sum of the positive r and the room's price; at most G + r with a pair of negative r,
 * and at most G - r without one of positive r. What that is below the column's true gain adds to the bound.
 * To serve a point from one column is to take it in there, and out of all the others.
 */
#include "sites/planner/bound/points.h"

enum { WORK_PER_PAIR = 12 };
/* Where the relaxation is sure of all pairs, a taken one is the better to branch on. */
static const double SURE_DOUBT = 0.001;

typedef struct {
    double *changes; /* per pair, what taking it adds; or, if negative, what leaving it does */
    double *leaving; /* per point, what leaving all columns adds */
    int *choices;    /* per point, how many pairs are left */
} PairLosses;

static void measure_column(const FacilityDual *dual, int column, PairLosses *losses)
{
    const Lagrangian *lagrangian = &dual->lagrangian;
    const Columns *columns = &lagrangian->columns;
    const double *prices = dual->ascent.best, *sizes = column_sizes(columns, column);
    double rate = MAX(lagrangian->fillings[column].rate, -lagrangian->filler_rate);
    double slack =
        lagrangian_gain_at_rate(lagrangian, column, prices, rate) - lagrangian->fillings[column].gain;
    slack = MAX(slack, 0.0);
    for (int pair = columns->starts[column]; pair < columns->starts[column + 1]; pair++) {
        int demand = columns->demands.items[pair];
        double gain = prices[demand] - columns->costs.items[pair], rent = rate * sizes[demand];
        double loss = fabs(gain - rent) - slack - RUNNING_SUM_ERROR * (fabs(gain) + fabs(rent));
        losses->changes[pair] = gain > rent ? -MAX(loss, 0.0) : MAX(loss, 0.0);
        losses->leaving[demand] -= MIN(losses->changes[pair], 0.0);
    }
}

static bool is_hopeless(const FacilityDual *dual, const PairLosses *losses, double value, int pair)
{
    double leaving = losses->leaving[dual->lagrangian.columns.demands.items[pair]];
    return dual_rules_out(dual, value + leaving * (1 - RUNNING_SUM_ERROR) + losses->changes[pair]);
}

/* Without a least load, a pair that loses takes at least that from its column's gain. */
static bool has_unlisted_hope(const FacilityDual *dual, const PairLosses *losses, double value, int demand)
{
    const Columns *columns = &dual->lagrangian.columns;
    if (columns->reaches[demand] == INFINITY)
        return false;
    double loss = losses->leaving[demand] + columns->reaches[demand] - dual->ascent.best[demand];
    return columns->has_min_loads || !dual_rules_out(dual, value + loss * (1 - RUNNING_SUM_ERROR));
}

static void drop_needless_bans(FacilityDual *dual)
{
    Restriction *restriction = dual->restriction;
    int kept = 0;
    for (int i = 0; i < restriction->decisions.count; i++) {
        Decision decision = restriction->decisions.items[i];
        if (decision.serves || dual->lagrangian.columns.servers[decision.demand] == NONE)
            restriction->decisions.items[kept++] = decision;
    }
    restriction->decisions.count = kept;
}

static int record_decisions(FacilityDual *dual, const PairLosses *losses, double value)
{
    const Columns *columns = &dual->lagrangian.columns;
    int decided = 0;
    for (int column = 0; column <= dual->model->site_count; column++) {
        for (int pair = columns->starts[column]; pair < columns->starts[column + 1]; pair++) {
            int demand = columns->demands.items[pair];
            bool serves = !is_hopeless(dual, losses, value, pair);
            if (serves != (losses->choices[demand] == 1))
                continue;
            decided += serves;
            PUSH(dual->restriction->decisions,
                 (Decision){
                     .demand = demand, .site = column, .cost = columns->costs.items[pair], .serves = serves});
        }
    }
    return decided;
}

int decide_points(FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    const Columns *columns = &dual->lagrangian.columns;
    double value = dual->lagrangian.value;
    RESERVE(dual->restriction->decisions, 1);
    Scope scope = scope_open();
    PairLosses losses = {.changes = NEW(double, columns->costs.count),
                         .leaving = NEW(double, model->demand_count),
                         .choices = NEW(int, model->demand_count)};
    for (int column = 0; column <= model->site_count; column++)
        if (dual->lagrangian.shares[column] > 0)
            measure_column(dual, column, &losses);
    for (int pair = 0; pair < columns->costs.count; pair++)
        losses.choices[columns->demands.items[pair]] += !is_hopeless(dual, &losses, value, pair);
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (columns->servers[demand] != NONE)
            continue;
        /* The unlisted pairs count as several. */
        losses.choices[demand] += 2 * has_unlisted_hope(dual, &losses, value, demand);
        if (losses.choices[demand] == 0)
            dual->bound = INFINITY;
    }
    drop_needless_bans(dual);
    int decided = record_decisions(dual, &losses, value);
    dual->work += (int64_t)WORK_PER_PAIR * columns->costs.count;
    scope_close(scope);
    return decided;
}

Decision most_doubtful_pair(const FacilityDual *dual)
{
    const Columns *columns = &dual->lagrangian.columns;
    Decision doubtful = {.demand = NONE};
    double most = -1;
    for (int column = 0; column <= dual->model->site_count; column++) {
        for (int pair = columns->starts[column]; pair < columns->starts[column + 1]; pair++) {
            int demand = columns->demands.items[pair];
            double share = dual->pair_total > 0 ? dual->pair_sums.items[pair] / dual->pair_total : 0;
            double doubt = share * (1 - share + SURE_DOUBT) * dual->scales[demand];
            if (doubt <= most)
                continue;
            most = doubt;
            doubtful = (Decision){.demand = demand, .site = column, .cost = columns->costs.items[pair]};
        }
    }
    return doubtful;
}
