/*
 * The primal network simplex method with lazy columns. A scan of all points picks candidate arcs, and pivots
 * then choose among those alone, until they yield little and it is time for the next scan.
 *
 * Where much demand is unserved, the flow is first flooded: being unserved costs only a little, then twice as
 * much, and so on, while small gains are ignored. Overflow then spreads outwards from each crowded place, on
 * arcs that are nearly the right ones. A start from clusters needs only the stages of ever smaller gains.
 * Only the last stage, with true costs and any gain, claims optimality.
 */
#include "sites/planner/assign/flow/simplex.h"

#include "base/run.h"
#include "sites/planner/assign/flow/greedy.h"
#include "sites/planner/assign/flow/scan.h"

enum {
    GRACE_WORK = 30000000, /* that any flow may take, so that a deadline leaves small ones exact */
    WORK_PER_CANDIDATE = 4,
    PIVOTS_PER_LOOK = 256,  /* at the clock */
    FEWEST_TO_FLOOD = 400,  /* unserved points */
    MOST_FLOOD_STAGES = 14, /* to 30,000 times the usual cost */
    FINER_STAGES = 6,
    MENDING_STAGES = 3,
    REFINEMENT = 4,            /* of the least gain, in each of them */
    POINTS_PER_TOLERATED = 25, /* a rough stage may leave one in so many that could gain */
    POINTS_PER_UNMENDED = 10,  /* the same after a start from clusters */
    SCAN_WORK_PER_PATIENCE = 4,
    WANING_FACTOR = 4, /* by which the pivots per pass fall before a new scan pays */

    /* Larger blocks choose better pivots, but hardly fewer. */
    LEAST_BLOCK = 4,
    MOST_BLOCK = 32,
    CANDIDATES_PER_GROWTH = 64
};

/* The share of a flood's price that is too small a gain. */
static const double ROUGHNESS = 0.01;
/* As shares of a start's error: the first least gain, and how near to gaining the last candidates are. */
static const double FIRST_MENDING_GAIN = 0.5, LAST_NEARNESS = 0.25;

typedef struct {
    FlowTree *tree;
    FlowScan scan;
    int64_t grace_ends;
    bool is_late, is_hurried; /* the deadline has passed; only ranks count from now on */
} FlowSimplex;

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

static bool must_stop(FlowSimplex *simplex)
{
    if (simplex->tree->work > simplex->grace_ends && out_of_time())
        simplex->is_late = true;
    return simplex->is_late && !simplex->is_hurried;
}

/* Takes the best candidate of each block. An arc that leaves the tree becomes a candidate in its place. */
static int pivot_once_through(FlowSimplex *simplex)
{
    FlowTree *tree = simplex->tree;
    FlowCandidate *candidates = tree->candidates.items;
    int count = tree->candidates.count, pivots = 0;
    int block = MIN(LEAST_BLOCK + count / CANDIDATES_PER_GROWTH, (int)MOST_BLOCK);
    tree->work += WORK_PER_CANDIDATE * (int64_t)count;
    int blocks = (count + block - 1) / block;
    for (int64_t step = 0; step < blocks; step++) {
        /* A prime stride meets every block once, and spreads the pivots over the map. */
        int start = (int)(step * INT_MAX % blocks) * block;
        FlowPrice most = {0};
        int chosen = NONE;
        for (int i = start; i < MIN(start + block, count); i++) {
            FlowPrice gain = flow_gain(&simplex->scan, candidates[i]);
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
        if (++pivots % PIVOTS_PER_LOOK == 0 && must_stop(simplex))
            break;
    }
    return pivots;
}

/* Goes on while the pivots have not waned, or until the tree's work reaches `patience_ends`. */
static void pivot_on_candidates(FlowSimplex *simplex, int64_t patience_ends)
{
    FlowTree *tree = simplex->tree;
    int most = 0, pivots;
    do {
        pivots = pivot_once_through(simplex);
        most = MAX(most, pivots);
        release_sites(tree);
    } while (pivots > (tree->work < patience_ends ? 0 : most / WANING_FACTOR) && !must_stop(simplex));
}

/* Until at most `tolerated` points could gain more than `least_gain`, or time is up. */
static void run_stage(FlowSimplex *simplex, double least_gain, int tolerated)
{
    FlowTree *tree = simplex->tree;
    FlowScan *scan = &simplex->scan;
    scan->least_gain = least_gain;
    release_sites(tree);
    while (!must_stop(simplex)) {
        int64_t work_before = tree->work;
        flow_scan(scan);
        tree->rough_bound = MAX(tree->rough_bound, scan->bound);
        if (scan->gaining + scan->cut_short.count <= tolerated)
            break;
        /* Prices that are far from settled would ask for lists that are never needed. */
        bool may_lengthen = least_gain > 0 || scan->gaining <= scan->cut_short.count / 8;
        for (int i = 0; may_lengthen && i < scan->cut_short.count; i++) {
            flow_longer_list(tree, scan->cut_short.items[i]);
            if (i % PIVOTS_PER_LOOK == 0 && must_stop(simplex))
                return;
        }
        /* A scan by geometry is so dear that it pays to use up its candidates. */
        int64_t patience = tree->atlas ? (tree->work - work_before) / SCAN_WORK_PER_PATIENCE : 0;
        if (scan->gaining > 0)
            pivot_on_candidates(simplex, tree->work + patience);
    }
}

/* Of the points that are unserved, and would pay more than this per unit not to be. */
static int count_pressing(const FlowTree *tree, const double *ranks, const double *costs, double price)
{
    int count = 0;
    for (int point = tree->root + 1; point < tree->node_count; point++)
        if (tree->arcs[point].parent == tree->root && tree->model->loads[flow_demand_of(tree, point)] > 0)
            count += ranks[point] > 0 || costs[point] * tree->per_unit[point] > price;
    return count;
}

/* What a unit of load costs at its first site, on average; 0 if that is no guide. */
static double usual_cost(const FacilityModel *model)
{
    double cost = 0, load = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (model->options[demand].count > 0) {
            cost += model->options[demand].costs[0];
            load += model->loads[demand];
        }
    }
    return cost > 0 && load > 0 ? cost / load : 0;
}

/* Points without load keep their true costs, as no stage moves them. */
static void cap_unserved_costs(FlowTree *tree, const double *ranks, const double *costs, double price)
{
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        int point = flow_node_of(tree, demand);
        double most = price * tree->model->loads[demand];
        if (most > 0) {
            tree->unserved_ranks[point] = 0;
            tree->unserved_costs[point] = ranks[point] > 0 ? most : MIN(costs[point], most);
        }
    }
    flow_tree_reprice(tree);
}

bool flow_is_crowded(const FlowTree *tree)
{
    return count_pressing(tree, tree->unserved_ranks, tree->unserved_costs, 0) >= FEWEST_TO_FLOOD;
}

static void flood(FlowSimplex *simplex)
{
    FlowTree *tree = simplex->tree;
    double *ranks = tree->unserved_ranks, *costs = tree->unserved_costs;
    if (!flow_is_crowded(tree))
        return;
    double price = usual_cost(tree->model);
    if (price == 0)
        return;
    int tolerated = tree->model->demand_count / POINTS_PER_TOLERATED;
    tree->unserved_ranks = COPY(ranks, tree->node_count);
    tree->unserved_costs = COPY(costs, tree->node_count);
    for (int stage = 0; stage < MOST_FLOOD_STAGES && !must_stop(simplex); stage++) {
        price *= 2;
        cap_unserved_costs(tree, ranks, costs, price);
        simplex->scan.near = ROUGHNESS * price;
        run_stage(simplex, ROUGHNESS * price, tolerated);
        if (count_pressing(tree, ranks, costs, price) == 0 || !flow_has_room(tree))
            break;
    }
    tree->unserved_ranks = ranks;
    tree->unserved_costs = costs;
    flow_tree_reprice(tree);
    for (int stage = 0; stage < FINER_STAGES; stage++) {
        simplex->scan.near = simplex->scan.least_gain;
        run_stage(simplex, simplex->scan.least_gain / REFINEMENT, tolerated);
    }
}

static void hurry(FlowSimplex *simplex)
{
    FlowTree *tree = simplex->tree;
    simplex->is_hurried = true;
    simplex->scan.near = 0;
    release_sites(tree);
    flow_serve_greedily(tree);
    run_stage(simplex, INFINITY, 0);
}

static void mend(FlowSimplex *simplex)
{
    FlowTree *tree = simplex->tree;
    double least_gain = FIRST_MENDING_GAIN * tree->start_error;
    for (int stage = 0; stage < MENDING_STAGES; stage++) {
        simplex->scan.near = REFINEMENT * least_gain;
        run_stage(simplex, least_gain, tree->model->demand_count / POINTS_PER_UNMENDED);
        least_gain /= REFINEMENT;
    }
    simplex->scan.near = LAST_NEARNESS * tree->start_error;
}

/* Any prices give a bound, and those of the clusters are smoother than a tree's that is being mended. */
static void bound_by_start_prices(FlowTree *tree)
{
    FlowPrice *own = tree->prices;
    tree->prices = COPY(own, tree->root + 1);
    for (int i = 0; i < tree->open.count; i++)
        tree->prices[tree->open.items[i]] = (FlowPrice){.cost = tree->start_prices[tree->open.items[i]]};
    FlowScan scan = {.tree = tree, .cut_short = ints_with_room(16)};
    flow_scan(&scan);
    tree->prices = own;
    tree->rough_bound = MAX(tree->rough_bound, scan.bound);
}

static void approach(FlowSimplex *simplex)
{
    FlowTree *tree = simplex->tree;
    if (tree->is_cold)
        flood(simplex);
    else if (tree->start_error > 0)
        mend(simplex);
    tree->is_cold = false;
}

static FlowSimplex simplex_new(FlowTree *tree)
{
    return (FlowSimplex){.tree = tree,
                         .scan = {.tree = tree, .cut_short = ints_with_room(16)},
                         .grace_ends = tree->work + GRACE_WORK};
}

bool flow_improve(FlowTree *tree)
{
    Scope scope = scope_open();
    FlowSimplex simplex = simplex_new(tree);
    bool is_first = tree->is_cold;
    approach(&simplex);
    if (is_first)
        run_stage(&simplex, 0, tree->model->demand_count / POINTS_PER_UNMENDED);
    scope_close(scope);
    return !simplex.is_late;
}

bool flow_optimise(FlowTree *tree)
{
    Scope scope = scope_open();
    FlowSimplex simplex = simplex_new(tree);
    tree->rough_bound = -INFINITY;
    flow_serve_without_load(tree);
    approach(&simplex);
    run_stage(&simplex, 0, 0);
    if (simplex.is_late && tree->start_error > 0)
        bound_by_start_prices(tree);
    tree->start_error = 0;
    if (simplex.is_late)
        hurry(&simplex);
    scope_close(scope);
    return !simplex.is_late;
}
