/* Invariant: `tree` is optimal for its sites, at the price of weight that least_served asks for. */
#include "sites/planner/search/flows/walk.h"

#include "sites/planner/assign/flow/simplex.h"
#include "sites/planner/assign/flow/start/levels.h"
#include "sites/planner/assign/flow/weight.h"
#include "sites/planner/assign/serve.h"

enum {
    MOST_SEEN = 1 << 18,        /* sets that are remembered: 10 MB */
    LEAD_WORK_PER_POINT = 4000, /* enough for a few passes of chains of moves */
};

bool flow_value_is_better(FlowValue value, FlowValue other)
{
    if (fabs(value.shortfall - other.shortfall) > CHECK_TOLERANCE * MIN(value.shortfall, other.shortfall))
        return value.shortfall < other.shortfall;
    return value.cost + RUNNING_SUM_ERROR * fabs(value.cost) < other.cost;
}

FlowWalk flow_walk_new(Planning *planning)
{
    FacilityModel *model = planning->model;
    Ints none = {0};
    FlowWalk walk = {.planning = planning,
                     .tree = flow_tree_new(model, &none),
                     .trial = flow_tree_new(model, &none),
                     .value = {INFINITY, INFINITY},
                     .total_load = doubles_sum(model->loads, model->demand_count),
                     .seen = id_map_new(64)};
    RESERVE(walk.servings, 1);
    RESERVE(walk.seen_values, 64);
    for (int demand = 0; demand < model->demand_count; demand++)
        if (model->penalties[demand] == INFINITY)
            walk.needed_load += model->loads[demand];
    for (int i = 0; i < MOST_FLOW_LEADS; i++)
        walk.leads[i] = (FlowLead){.open = ints_with_room(1), .cost = INFINITY};
    return walk;
}

static uint64_t site_hash(int site)
{
    return site == NONE ? 0 : scramble((uint64_t)site + 1);
}

static int64_t set_hash(const Ints *open, FlowMove move)
{
    uint64_t hash = site_hash(move.opened) ^ site_hash(move.closed);
    for (int i = 0; i < open->count; i++)
        hash ^= site_hash(open->items[i]);
    return (int64_t)(hash >> 1);
}

/* Returns whether the set is new. */
static bool remember(FlowWalk *walk, const Ints *open, FlowValue value)
{
    if (walk->seen_values.count == MOST_SEEN) {
        id_map_free(&walk->seen);
        walk->seen = id_map_new(64);
        walk->seen_values.count = 0;
    }
    int number = id_map_add(&walk->seen, set_hash(open, (FlowMove){NONE, NONE}));
    bool is_new = number == walk->seen_values.count;
    if (is_new)
        PUSH(walk->seen_values, value);
    walk->seen_values.items[number] = value;
    return is_new;
}

static void keep_lead(FlowWalk *walk, const Ints *open, double cost)
{
    FlowLead *worst = &walk->leads[0];
    for (int i = 1; i < MOST_FLOW_LEADS; i++)
        if (walk->leads[i].cost > worst->cost)
            worst = &walk->leads[i];
    if (cost < worst->cost) {
        ASSIGN(worst->open, *open);
        worst->cost = cost;
    }
}

bool flow_walk_follow_lead(FlowWalk *walk)
{
    Planning *planning = walk->planning;
    FlowLead *best = &walk->leads[0];
    for (int i = 1; i < MOST_FLOW_LEADS; i++)
        if (walk->leads[i].cost < best->cost)
            best = &walk->leads[i];
    if (best->cost == INFINITY || best->cost > incumbent_limit(&planning->plan->best))
        return false;
    best->cost = INFINITY;
    int64_t work = LEAD_WORK_PER_POINT * (int64_t)planning->model->demand_count;
    if (serve_below(planning->model, &best->open, &planning->random, work, planning->plan->best.objective,
                    &walk->servings))
        facility_offer(planning->model, planning->plan, &best->open, &walk->servings);
    walk->lead_work += 2 * work + 1;
    return true;
}

static double rents_of(const FlowTree *tree)
{
    double rents = 0;
    for (int i = 0; i < tree->open.count; i++)
        rents += tree->model->opening_costs[tree->open.items[i]];
    return rents;
}

/* Exact, unless least_served is at stake and the value is no better than `to_beat`: then it may be too low.
 */
static FlowValue value_of(FlowWalk *walk, FlowTree *tree, FlowValue to_beat)
{
    flow_optimise(tree);
    FlowTotals totals = flow_totals(tree);
    double rents = rents_of(tree);
    FlowValue value = {.shortfall = flow_shortfall(tree, totals), .cost = rents + totals.cost};
    if (tree->model->least_served == 0)
        return value;
    if (value.shortfall == 0)
        value.cost = rents + flow_priced_cost(tree, totals);
    if (!flow_value_is_better(value, to_beat))
        return value;
    Transport flow = flow_solve(tree, &walk->servings);
    if (flow.is_feasible)
        return (FlowValue){.cost = rents + flow.cost};
    flow_price_weight(tree, INFINITY);
    flow_optimise(tree);
    totals = flow_totals(tree);
    return (FlowValue){.shortfall = flow_shortfall(tree, totals), .cost = rents + totals.cost};
}

static FlowValue judge(FlowWalk *walk, FlowTree *tree, FlowValue to_beat)
{
    Planning *planning = walk->planning;
    const FacilityModel *model = planning->model;
    FlowValue value = value_of(walk, tree, to_beat);
    bool is_new = remember(walk, &tree->open, value);
    if (value.shortfall > 0 || value.cost > incumbent_limit(&planning->plan->best))
        return value;
    if (!model->is_split) {
        if (is_new)
            keep_lead(walk, &tree->open, value.cost);
    } else if (flow_value_is_better(value, to_beat)) {
        /* Under least_served, the servings are there already. */
        if (model->least_served > 0 || flow_servings(tree, &walk->servings))
            facility_offer(model, planning->plan, &tree->open, &walk->servings);
        walk->other_work += 20 * (int64_t)tree->node_count;
    }
    return value;
}

void flow_walk_jump(FlowWalk *walk, const Ints *open)
{
    FlowTree *tree = walk->tree;
    bool is_first = tree->open.count == 0;
    bool *stays = flags_of(open, tree->root);
    for (int i = tree->open.count - 1; i >= 0; i--) {
        if (!stays[tree->open.items[i]])
            flow_tree_close(tree, tree->open.items[i]);
        host_poll();
    }
    memory_free(stays);
    for (int i = 0; i < open->count; i++)
        if (!flow_is_open(tree, open->items[i]))
            flow_tree_open(tree, open->items[i]);
    if (is_first)
        flow_start(tree);
    walk->value = judge(walk, tree, (FlowValue){INFINITY, INFINITY});
}

/* What the totals of the capacities and least loads alone say will be lacking. */
static double evident_shortfall(const FlowWalk *walk, FlowMove move)
{
    const FacilityModel *model = walk->planning->model;
    const Ints *open = &walk->tree->open;
    double capacity = 0, least = 0;
    for (int i = 0; i <= open->count; i++) {
        int site = i < open->count ? open->items[i] : move.opened;
        if (site != NONE && site != move.closed) {
            capacity += model->capacities[site];
            least += model->min_loads[site];
        }
    }
    return MAX(walk->needed_load - capacity, least - walk->total_load) - CHECK_TOLERANCE * walk->total_load;
}

FlowAttempt flow_walk_try(FlowWalk *walk, FlowMove move)
{
    walk->other_work += 8 * (int64_t)(walk->tree->open.count + 8);
    if (evident_shortfall(walk, move) > walk->value.shortfall)
        return FLOW_SKIPPED;
    int number = id_map_find(&walk->seen, set_hash(&walk->tree->open, move));
    if (number != NONE && !flow_value_is_better(walk->seen_values.items[number], walk->value))
        return FLOW_SKIPPED;

    flow_tree_copy(walk->trial, walk->tree);
    if (move.opened != NONE)
        flow_tree_open(walk->trial, move.opened);
    if (move.closed != NONE)
        flow_tree_close(walk->trial, move.closed);
    FlowValue value = judge(walk, walk->trial, walk->value);
    if (!flow_value_is_better(value, walk->value))
        return FLOW_TRIED;
    SWAP(FlowTree *, walk->tree, walk->trial);
    walk->value = value;
    return FLOW_MOVED;
}
