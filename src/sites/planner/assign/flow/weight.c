/*
 * least_served is one row beside a network. At any price on unserved weight, the optimal flow gives a
 * Lagrangian bound. Two flows are kept, one that serves too little and one that serves enough, and the next
 * price is that at which they cost the same. If no flow is cheaper at that price, both are optimal for it,
 * and the mix of them that serves just enough meets the bound.
 */
#include "sites/planner/assign/flow/weight.h"

#include "sites/planner/assign/flow/simplex.h"

/* The prices close in about as fast as by halving, so only rounding could use these up. */
enum { MOST_PRICES = 200 };

/* A point's rank is its weight per unit of load. Those that differ by rounding alone get the same. */
static void rank_by_weight(FlowTree *tree)
{
    const FacilityModel *model = tree->model;
    Scope scope = scope_open();
    double *ratios = NEW(double, model->demand_count), rank = 0;
    for (int demand = 0; demand < model->demand_count; demand++)
        ratios[demand] = model->weights[demand] * tree->per_unit[flow_node_of(tree, demand)];
    const int *order = order_by(ratios, model->demand_count);
    for (int i = 0; i < model->demand_count; i++) {
        if (ratios[order[i]] > rank * (1 + SUM_ERROR))
            rank = ratios[order[i]];
        tree->unserved_ranks[flow_node_of(tree, order[i])] = rank;
    }
    /* The loads that can be served form a polymatroid, so any higher rank puts these first. */
    for (int demand = 0; demand < model->demand_count; demand++)
        if (model->penalties[demand] == INFINITY)
            tree->unserved_ranks[flow_node_of(tree, demand)] = 2 * rank + 1;
    tree->work += 20 * (int64_t)model->demand_count;
    scope_close(scope);
}

void flow_price_weight(FlowTree *tree, double weight_price)
{
    const FacilityModel *model = tree->model;
    if (weight_price == tree->weight_price)
        return;
    tree->weight_price = weight_price;
    double added = weight_price < INFINITY ? weight_price : 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        int point = flow_node_of(tree, demand);
        bool is_needed = model->penalties[demand] == INFINITY;
        tree->unserved_ranks[point] = is_needed;
        tree->unserved_costs[point] =
            is_needed ? 0 : model->penalties[demand] + added * model->weights[demand];
    }
    if (weight_price == INFINITY)
        rank_by_weight(tree);
    flow_tree_reprice(tree);
}

double flow_shortfall(const FlowTree *tree, FlowTotals totals)
{
    const FacilityModel *model = tree->model;
    double shortfall = 0, lacking = model->least_served - totals.served_weight;
    if (totals.missing > 0 &&
        totals.missing > CHECK_TOLERANCE * doubles_sum(model->loads, model->demand_count))
        shortfall = totals.missing;
    if (tree->weight_price == INFINITY && lacking > CHECK_TOLERANCE * model->least_served)
        shortfall += lacking;
    return shortfall;
}

double flow_priced_cost(const FlowTree *tree, FlowTotals totals)
{
    if (tree->weight_price == INFINITY)
        return -INFINITY;
    return totals.cost + tree->weight_price * (tree->model->least_served - totals.served_weight);
}

typedef struct {
    FlowTotals totals;
    Servings servings;
    bool fits, is_optimal;
} PricedFlow;

/* Raises the bound by what the flow proves. */
static void solve_at(FlowTree *tree, double weight_price, PricedFlow *flow, double *bound)
{
    flow_price_weight(tree, weight_price);
    flow->is_optimal = flow_optimise(tree);
    flow->totals = flow_totals(tree);
    flow->fits = flow_servings(tree, &flow->servings);
    tree->work += 8 * (int64_t)tree->node_count;
    if (flow_shortfall(tree, flow->totals) > 0) {
        *bound = INFINITY;
    } else if (flow->is_optimal && flow->fits && weight_price < INFINITY) {
        double error = flow->totals.error + RUNNING_SUM_ERROR * weight_price * flow->totals.served_weight;
        *bound = MAX(*bound, flow_priced_cost(tree, flow->totals) - error);
    } else if (!flow->is_optimal && weight_price == 0) {
        *bound = MAX(*bound, tree->rough_bound);
    }
}

static bool serves_enough(const FlowTree *tree, const PricedFlow *flow)
{
    return flow->totals.served_weight >= tree->model->least_served;
}

/* Both lists are in order of points. */
static void mix_servings(const Servings *low, const Servings *high, double share, Servings *mixed)
{
    mixed->count = 0;
    int first = 0; /* of the present point's servings in `low` */
    for (int i = 0; i < low->count; i++) {
        PUSH(*mixed, low->items[i]);
        LAST(*mixed).share -= share * low->items[i].share;
        poll_at(i);
    }
    for (int i = 0; i < high->count; i++) {
        Serving serving = high->items[i];
        while (first < low->count && low->items[first].demand < serving.demand)
            first++;
        int same = first;
        while (same < low->count && low->items[same].demand == serving.demand &&
               low->items[same].site != serving.site)
            same++;
        if (same < low->count && low->items[same].demand == serving.demand) {
            mixed->items[same].share =
                low->items[same].share + share * (serving.share - low->items[same].share);
        } else {
            serving.share *= share;
            PUSH(*mixed, serving);
        }
        poll_at(i);
    }
}

static double even_price(const PricedFlow *low, const PricedFlow *high)
{
    return (high->totals.cost - low->totals.cost) / (high->totals.served_weight - low->totals.served_weight);
}

static void close_in(FlowTree *tree, PricedFlow *low, PricedFlow *high, double *bound)
{
    PricedFlow next = {0};
    RESERVE(next.servings, 1);
    for (int step = 0; step < MOST_PRICES; step++) {
        double price = MAX(even_price(low, high), 0.0);
        solve_at(tree, price, &next, bound);
        double gain = flow_priced_cost(tree, low->totals) - flow_priced_cost(tree, next.totals);
        double magnitude = fabs(next.totals.cost) + price * next.totals.served_weight;
        if (!next.fits || !next.is_optimal || gain <= SUM_ERROR * magnitude)
            return;
        PricedFlow *replaced = serves_enough(tree, &next) ? high : low;
        SWAP(PricedFlow, *replaced, next);
    }
}

static void take_flow(const PricedFlow *flow, Servings *servings, Transport *result)
{
    ASSIGN(*servings, flow->servings);
    result->cost = flow->totals.cost;
    result->weight = flow->totals.served_weight;
}

static void take_mix(const FlowTree *tree, const PricedFlow *low, const PricedFlow *high, Servings *servings,
                     Transport *result)
{
    /* The allowance in least_served is left for the rounding of the shares. */
    double wanted = limit_with_tolerance(tree->model->least_served);
    take_flow(high, servings, result);
    if (high->totals.served_weight <= wanted * (1 + SUM_ERROR) || even_price(low, high) <= 0)
        return;
    double share =
        (wanted - low->totals.served_weight) / (high->totals.served_weight - low->totals.served_weight);
    mix_servings(&low->servings, &high->servings, share, servings);
    result->cost = low->totals.cost + share * (high->totals.cost - low->totals.cost);
    result->weight = wanted;
}

static Transport solve_in_scope(FlowTree *tree, Servings *servings)
{
    Transport result = {.bound = -INFINITY};
    PricedFlow low = {0}, high = {0};
    RESERVE(low.servings, 1);
    RESERVE(high.servings, 1);
    solve_at(tree, 0, &low, &result.bound);
    if (!low.fits || serves_enough(tree, &low)) {
        result.is_feasible = low.fits;
        take_flow(&low, servings, &result);
        return result;
    }
    solve_at(tree, INFINITY, &high, &result.bound);
    result.is_feasible = high.fits && serves_enough(tree, &high);
    if (!result.is_feasible) {
        take_flow(&high, servings, &result);
        return result;
    }
    close_in(tree, &low, &high, &result.bound);
    take_mix(tree, &low, &high, servings, &result);
    result.weight_price = tree->weight_price;
    return result;
}

Transport flow_solve(FlowTree *tree, Servings *servings)
{
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    Transport result = solve_in_scope(tree, servings);
    scope_close(scope);
    return result;
}
