/*
 * The primal network simplex method with lazy columns. A scan of all lists picks each point's best arc
 * outside the tree, and pivots then choose among those candidates alone.
 *
 * A list is in order of cost, so its rest can be skipped once the cost plus the lowest price of any site
 * passes what the point pays. The same test on `beyond` tells whether the list must grow. When a scan finds
 * no arc that gains and no list that must grow, the flow is optimal among all pairs, listed or not.
 */
#include "sites/planner/assign/transport_simplex.h"

#include "base/run.h"

enum {
    GRACE_WORK = 30000000, /* that any flow may take, so that a deadline leaves small ones exact */
    WORK_PER_LISTED = 60,  /* of finding a pair by a search */
    WORK_PER_POINT = 8,
    WORK_PER_CANDIDATE = 4,
};

typedef struct {
    FlowTree *tree;
    int64_t grace_ends;
    bool is_hurried; /* only ranks count */
    FlowPrice floor; /* the lowest price of a site */
    int gaining;     /* candidates of the last scan */
    Ints cut_short;  /* points whose lists it found too short */
} FlowPricing;

static const Options *longer_list(FlowTree *tree, int demand)
{
    int count = tree->model->options[demand].count;
    const Options *options = facility_options(tree->model, demand, 2 * count + 4, -INFINITY);
    tree->work += WORK_PER_LISTED * (int64_t)options->count;
    return options;
}

/* The point's cheapest open site, or the root if being unserved is better. */
static FlowCandidate first_choice(FlowTree *tree, int point)
{
    int demand = flow_demand_of(tree, point);
    FlowCandidate unserved = {.point = point, .target = tree->root, .cost = tree->unserved_costs[point]};
    double limit = tree->unserved_ranks[point] > 0 ? INFINITY : unserved.cost;
    const Options *options = &tree->model->options[demand];
    while (tree->open.count > 0) {
        for (int i = 0; i < options->count && options->costs[i] <= limit; i++) {
            tree->work++;
            if (flow_is_open(tree, options->sites[i]))
                return (FlowCandidate){
                    .point = point, .target = options->sites[i], .cost = options->costs[i]};
        }
        if (options->beyond == INFINITY || options->beyond > limit)
            break;
        options = longer_list(tree, demand);
    }
    return unserved;
}

void flow_start(FlowTree *tree)
{
    const FacilityModel *model = tree->model;
    flow_tree_reprice(tree);
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        if (model->loads[demand] == 0)
            continue;
        FlowCandidate arc = first_choice(tree, flow_node_of(tree, demand));
        if (arc.target != tree->root &&
            tree->levels[arc.target] + model->loads[demand] <= model->capacities[arc.target])
            flow_tree_place(tree, arc);
    }
}

static void serve_points_without_load(FlowTree *tree)
{
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        poll_at(demand);
        if (tree->model->loads[demand] > 0)
            continue;
        FlowCandidate arc = first_choice(tree, flow_node_of(tree, demand));
        tree->arcs[arc.point] = (FlowArc){.parent = arc.target, .flow = 1, .cost = arc.cost};
    }
}

/* What a unit saves by taking the arc; zero if that is nothing, or mere rounding. */
static inline FlowPrice gain_of(const FlowPricing *pricing, FlowCandidate arc)
{
    const FlowTree *tree = pricing->tree;
    FlowPrice paid = flow_price_paid(tree, arc.point);
    FlowPrice offered = flow_price_via(tree, arc.point, arc.target, arc.cost);
    FlowPrice gain = {paid.rank - offered.rank, paid.cost - offered.cost};
    if (gain.rank > 0)
        return gain;
    if (gain.rank < 0 || gain.cost <= 0 || pricing->is_hurried)
        return (FlowPrice){0};
    double magnitude =
        fabs(paid.cost) + tree->magnitudes[tree->arcs[arc.point].parent] + tree->magnitudes[arc.target];
    return gain.cost > SUM_ERROR * magnitude ? gain : (FlowPrice){0};
}

static bool is_gain(FlowPrice gain)
{
    return gain.rank > 0 || gain.cost > 0;
}

/* The cost per unit from which on no site can beat this price. */
static double cost_limit(const FlowPricing *pricing, FlowPrice price)
{
    if (price.rank > pricing->floor.rank)
        return INFINITY;
    if (price.rank < pricing->floor.rank || pricing->is_hurried)
        return -INFINITY;
    return price.cost - pricing->floor.cost;
}

static void scan_point(FlowPricing *pricing, int demand)
{
    FlowTree *tree = pricing->tree;
    const Options *options = &tree->model->options[demand];
    int point = flow_node_of(tree, demand), home = tree->arcs[point].parent;
    double per_unit = tree->per_unit[point], limit = cost_limit(pricing, flow_price_paid(tree, point));

    FlowCandidate arc = {.point = point, .target = tree->root, .cost = tree->unserved_costs[point]};
    FlowPrice best = flow_price_via(tree, point, arc.target, arc.cost);
    if (home == tree->root)
        best.rank = DBL_MAX;
    int i = 0;
    for (; i < options->count; i++) {
        double cost = options->costs[i] * per_unit;
        if (cost >= limit)
            break;
        int site = options->sites[i];
        FlowPrice price = {tree->prices[site].rank, tree->prices[site].cost + cost};
        if (flow_price_is_below(price, best) && site != home) {
            best = price;
            arc.target = site;
            arc.cost = options->costs[i];
        }
    }
    tree->work += WORK_PER_POINT + i;
    if (options->beyond * per_unit < limit)
        PUSH(pricing->cut_short, demand);
    if (arc.target == home)
        return;
    if (is_gain(gain_of(pricing, arc)))
        pricing->gaining++;
    else if (arc.target == tree->root)
        return;
    PUSH(tree->candidates, arc);
}

static void scan_lists(FlowPricing *pricing)
{
    FlowTree *tree = pricing->tree;
    pricing->floor = (FlowPrice){INFINITY, INFINITY};
    for (int i = 0; i < tree->open.count; i++)
        if (flow_price_is_below(tree->prices[tree->open.items[i]], pricing->floor))
            pricing->floor = tree->prices[tree->open.items[i]];
    pricing->gaining = pricing->cut_short.count = tree->candidates.count = 0;
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        if (tree->model->loads[demand] > 0)
            scan_point(pricing, demand);
        poll_at(demand);
    }
}

static void release_sites(FlowTree *tree)
{
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        for (int i = 0; i < tree->open.count; i++)
            has_moved |= flow_tree_release(tree, tree->open.items[i]);
        tree->work += tree->open.count;
        host_poll();
    }
}

static void mind_deadline(FlowPricing *pricing)
{
    if (pricing->tree->work > pricing->grace_ends && out_of_time())
        pricing->is_hurried = true;
}

/* Takes the best candidate of each block. An arc that leaves the tree becomes a candidate in its place. */
static int pivot_once_through(FlowPricing *pricing)
{
    FlowTree *tree = pricing->tree;
    FlowCandidate *candidates = tree->candidates.items;
    int count = tree->candidates.count, pivots = 0;
    int block = 16;
    for (int start = 0; start < count; start += block) {
        FlowPrice most = {0};
        int chosen = NONE;
        for (int i = start; i < MIN(start + block, count); i++) {
            FlowPrice gain = gain_of(pricing, candidates[i]);
            if (flow_price_is_below(most, gain)) {
                most = gain;
                chosen = i;
            }
        }
        if (chosen == NONE)
            continue;
        FlowCandidate left = flow_tree_pivot(tree, candidates[chosen]);
        if (left.point != NONE)
            candidates[chosen] = left;
        poll_at(tree->pivots);
        pivots++;
    }
    tree->work += WORK_PER_CANDIDATE * (int64_t)count;
    return pivots;
}

static void lengthen_lists(FlowPricing *pricing)
{
    for (int i = 0; i < pricing->cut_short.count; i++) {
        longer_list(pricing->tree, pricing->cut_short.items[i]);
        poll_at(i);
    }
}

bool flow_optimise(FlowTree *tree)
{
    Scope scope = scope_open();
    FlowPricing pricing = {
        .tree = tree, .grace_ends = tree->work + GRACE_WORK, .cut_short = ints_with_room(16)};
    serve_points_without_load(tree);
    release_sites(tree);
    while (true) {
        mind_deadline(&pricing);
        scan_lists(&pricing);
        if (pricing.gaining == 0 && pricing.cut_short.count == 0)
            break;
        if (pricing.gaining <= pricing.cut_short.count / 8)
            lengthen_lists(&pricing);
        while (pricing.gaining > 0 && pivot_once_through(&pricing) > 0) {
            release_sites(tree);
            mind_deadline(&pricing);
        }
    }
    scope_close(scope);
    return !pricing.is_hurried;
}
