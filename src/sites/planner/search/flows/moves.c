/*
 * The sites that stay open keep their prices, and each point then pays its cheapest priced choice. Any prices
 * give a Lagrangian bound, so an estimate is the least that its move can add to the cost:
 *
 *   - a closed site no longer earns its price on its capacity, and its points pay their second choice;
 *   - an opened site gets the price at which those who would save by it just fill it;
 *   - in a swap, the closed site's points may also turn to the opened one.
 *
 * Lists grow only as far as points pay. A second choice beyond its list counts as the least it could be.
 */
#include "sites/planner/search/flows/moves.h"

#include "sites/planner/assign/flow/reading.h"

enum {
    FAR_SWAPS = 2,        /* per open site, with the best sites that none of its points would turn to */
    FAR_SWAP_TRIES = 100, /* to find those among sites that the rules forbid */
    WORK_PER_SAVING = 20
};

typedef struct {
    FlowTree *tree;
    const FacilityModel *model;
    const bool *is_barred;
    RuleTally tally;
    double limit;
    FlowMoves *moves;

    double *site_prices;    /* per unit of load, of open sites and of those that might open */
    double *changes;        /* per site, of opening or closing it alone */
    double *paid, *seconds; /* per point, and the same without its site */
    double *rebates;        /* per site, what the points of one closed site would save by it */
    Ints rebated, openings; /* sites with a rebate; all that may open, best first */
} MoveEstimates;

static bool may_open(const MoveEstimates *estimates, int site)
{
    return !estimates->tally.is_open[site] && !estimates->is_barred[site];
}

static double second_choice(MoveEstimates *estimates, int demand, double unserved, double lowest_price)
{
    FlowTree *tree = estimates->tree;
    const Options *options = &estimates->model->options[demand];
    int home = tree->arcs[flow_node_of(tree, demand)].parent, i = 0;
    double load = estimates->model->loads[demand], second = unserved;
    for (; i < options->count && options->costs[i] + lowest_price * load < second; i++) {
        int site = options->sites[i];
        if (estimates->tally.is_open[site] && site != home)
            second = MIN(second, options->costs[i] + estimates->site_prices[site] * load);
    }
    tree->work += i;
    return MIN(second, options->beyond + lowest_price * load);
}

static void price_points(MoveEstimates *estimates, double rank_cost)
{
    FlowTree *tree = estimates->tree;
    double lowest_price = 0;
    for (int i = 0; i < tree->open.count; i++)
        lowest_price = MIN(lowest_price, estimates->site_prices[tree->open.items[i]]);
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        int point = flow_node_of(tree, demand);
        FlowArc arc = tree->arcs[point];
        double unserved =
            tree->unserved_costs[point] + rank_cost * tree->unserved_ranks[point] / tree->per_unit[point];
        double paid = unserved;
        if (arc.parent != tree->root)
            paid = arc.cost + estimates->site_prices[arc.parent] * tree->model->loads[demand];
        if (flow_price_paid(tree, point).rank == 0)
            facility_options(tree->model, demand, 0, paid);
        estimates->paid[demand] = paid;
        estimates->seconds[demand] = MAX(paid, second_choice(estimates, demand, unserved, lowest_price));
        poll_at(demand);
    }
}

/* The keys are minus the savings per unit of load. Returns the price at which the site is just full. */
static double filling_price(const FacilityModel *model, KeyedVector *savers, double capacity)
{
    double load = 0;
    for (int i = 0; i < savers->count; i++)
        load += model->loads[savers->items[i].index];
    if (load <= capacity)
        return 0;
    sort_keyed(savers->items, savers->count);
    load = 0;
    for (int i = 0; i < savers->count; i++) {
        load += model->loads[savers->items[i].index];
        if (load > capacity)
            return -savers->items[i].key;
    }
    return 0;
}

static void estimate_openings(MoveEstimates *estimates)
{
    const FacilityModel *model = estimates->model;
    KeyedVector *savers = NEW(KeyedVector, model->site_count), ranking = {0};
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        double paid = estimates->paid[demand], load = model->loads[demand];
        int i = 0;
        for (; i < options->count && options->costs[i] < paid; i++) {
            if (load > 0)
                PUSH(savers[options->sites[i]], (Keyed){(options->costs[i] - paid) / load, demand});
            else if (may_open(estimates, options->sites[i]))
                estimates->changes[options->sites[i]] += options->costs[i] - paid;
        }
        estimates->tree->work += WORK_PER_SAVING * (int64_t)(i + 1);
        poll_at(demand);
    }
    for (int site = 0; site < model->site_count; site++) {
        if (!may_open(estimates, site))
            continue;
        double price = filling_price(model, &savers[site], model->capacities[site]);
        double change = model->opening_costs[site] - (price > 0 ? price * model->capacities[site] : 0);
        for (int i = 0; i < savers[site].count; i++) {
            Keyed saver = savers[site].items[i];
            change += MIN(saver.key + price, 0.0) * model->loads[saver.index];
        }
        estimates->site_prices[site] = price;
        estimates->changes[site] += change;
        PUSH(ranking, (Keyed){estimates->changes[site], site});
        poll_at(site);
    }
    sort_keyed(ranking.items, ranking.count);
    for (int i = 0; i < ranking.count; i++)
        PUSH(estimates->openings, ranking.items[i].index);
}

static bool consider(MoveEstimates *estimates, FlowMove move, double change)
{
    if (!(change < estimates->limit) || !rule_tally_allows_move(&estimates->tally, move.opened, move.closed))
        return false;
    FlowMoves *moves = estimates->moves;
    PUSH(moves->ranking, (Keyed){change, moves->moves.count});
    PUSH(moves->moves, move);
    estimates->tree->work += WORK_PER_SAVING;
    return true;
}

static void add_rebates(MoveEstimates *estimates, int demand)
{
    const Options *options = &estimates->model->options[demand];
    double paid = estimates->paid[demand], second = estimates->seconds[demand];
    int i = 0;
    for (; i < options->count && options->costs[i] < second; i++) {
        int site = options->sites[i];
        double offered = options->costs[i] + estimates->site_prices[site] * estimates->model->loads[demand];
        double rebate = second - MAX(offered, paid);
        if (rebate <= 0 || !may_open(estimates, site))
            continue;
        if (estimates->rebates[site] == 0)
            PUSH(estimates->rebated, site);
        estimates->rebates[site] += rebate;
    }
    estimates->tree->work += 3 * (int64_t)(i + 1);
}

static void estimate_closing(MoveEstimates *estimates, int closed, const Lists *points)
{
    const FacilityModel *model = estimates->model;
    double price = estimates->site_prices[closed], change = -model->opening_costs[closed];
    if (price != 0)
        change += price * estimates->tree->levels[closed];
    FOR_ITEMS (demand, points, closed) {
        change += estimates->seconds[demand] - estimates->paid[demand];
        add_rebates(estimates, demand);
        poll_at(demand);
    }
    consider(estimates, (FlowMove){.opened = NONE, .closed = closed}, change);
    int far_swaps = 0;
    for (int i = 0; i < MIN(estimates->openings.count, FAR_SWAP_TRIES) && far_swaps < FAR_SWAPS; i++) {
        FlowMove move = {.opened = estimates->openings.items[i], .closed = closed};
        if (estimates->rebates[move.opened] == 0)
            far_swaps += consider(estimates, move, change + estimates->changes[move.opened]);
    }
    while (estimates->rebated.count > 0) {
        FlowMove move = {.opened = POP(estimates->rebated), .closed = closed};
        consider(estimates, move, change + estimates->changes[move.opened] - estimates->rebates[move.opened]);
        estimates->rebates[move.opened] = 0;
    }
}

static Lists points_by_home(const FlowTree *tree)
{
    int count = tree->model->demand_count, *homes = NEW(int, count);
    for (int demand = 0; demand < count; demand++)
        homes[demand] = tree->arcs[flow_node_of(tree, demand)].parent;
    return lists_by_group(homes, count, tree->root + 1);
}

void rank_flow_moves(FlowTree *tree, const bool *is_barred, FlowStakes stakes, FlowMoves *moves)
{
    const FacilityModel *model = tree->model;
    moves->moves.count = moves->ranking.count = 0;
    RESERVE(moves->moves, 1);
    RESERVE(moves->ranking, 1);
    Scope scope = scope_open();
    MoveEstimates estimates = {.tree = tree,
                               .model = model,
                               .is_barred = is_barred,
                               .tally = rule_tally_new(&model->rules, &tree->open),
                               .limit = stakes.is_short ? INFINITY : stakes.limit,
                               .moves = moves,
                               .site_prices = NEW(double, model->site_count),
                               .changes = NEW(double, model->site_count),
                               .paid = NEW(double, model->demand_count),
                               .seconds = NEW(double, model->demand_count),
                               .rebates = NEW(double, model->site_count)};
    double rank_cost = flow_rank_cost(tree) + (stakes.is_short ? stakes.scarcity : 0);
    flow_site_prices(tree, rank_cost, estimates.site_prices);
    price_points(&estimates, MAX(rank_cost, stakes.scarcity));
    estimate_openings(&estimates);
    for (int i = 0; i < estimates.openings.count; i++) {
        int site = estimates.openings.items[i];
        consider(&estimates, (FlowMove){.opened = site, .closed = NONE}, estimates.changes[site]);
    }
    Lists points = points_by_home(tree);
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        if (!is_barred[site] && !model->rules.is_required[site])
            estimate_closing(&estimates, site, &points);
    }
    sort_keyed(moves->ranking.items, moves->ranking.count);
    tree->work += WORK_PER_SAVING * (int64_t)tree->node_count;
    scope_close(scope);
}
