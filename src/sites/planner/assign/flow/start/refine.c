/*
 * A cluster's sites are put in order of how much they favour its first half, which takes its load from the
 * front. That is the cheapest division. The halves then share one site, so a spanning tree stays one, and
 * every point still has flow on the arc to its parent, as the tree's invariant demands.
 */
#include "sites/planner/assign/flow/start/refine.h"

#include "sites/planner/core/ways.h"

enum { WORK_PER_PART = 20 };

/* A cluster's flow to a site, or to the root. */
typedef struct {
    int target;
    double flow;
} FlowPart;

typedef struct {
    const FlowCluster *clusters;
    FlowTree *tree;
    int *demand_of;         /* per cluster, its point in the finer level, or NONE */
    VECTOR(FlowPart) parts; /* a stack of lists, each with the cluster's parent first */
    KeyedVector order;
} Refinement;

static FlowArc arc_of(const FlowTree *tree, int demand, FlowPart part)
{
    FlowArc arc = {.parent = part.target, .flow = part.flow};
    if (part.target == tree->root)
        arc.cost = tree->unserved_costs[flow_node_of(tree, demand)];
    else
        arc.cost = ways_straight_cost(tree->model->ways, demand, part.target);
    return arc;
}

static void hang_point(FlowTree *tree, int demand, const FlowPart *parts, int count)
{
    int point = flow_node_of(tree, demand);
    double rest = tree->model->loads[demand];
    for (int i = 1; i < count; i++) {
        tree->arcs[parts[i].target] = arc_of(tree, demand, parts[i]);
        tree->arcs[parts[i].target].parent = point;
        rest -= parts[i].flow;
    }
    /* The rounding of larger clusters' loads must not stay with a small point. */
    tree->arcs[point] = arc_of(tree, demand, (FlowPart){parts[0].target, rest > 0 ? rest : parts[0].flow});
}

static double unit_cost(const FlowTree *tree, const FlowCluster *cluster, int target)
{
    if (target == tree->root)
        return cluster->unserved_cost / cluster->load;
    Vec3 site = tree->model->ways->travel->places->sites[target].xyz;
    return (cluster->base_cost + cluster->rate * sqrt(chord_squared(cluster->centre, site))) / cluster->load;
}

/* Orders the parts from `first` on, with those that favour `a` in front. Returns the parent's position. */
static int order_parts(Refinement *refinement, int first, const FlowCluster *a, const FlowCluster *b)
{
    const FlowTree *tree = refinement->tree;
    KeyedVector *order = &refinement->order;
    order->count = 0;
    for (int i = first; i < refinement->parts.count; i++) {
        int target = refinement->parts.items[i].target;
        double key = unit_cost(tree, a, target) - unit_cost(tree, b, target);
        if (target == tree->root && a->unserved_rank != b->unserved_rank)
            key = copysign(INFINITY, a->unserved_rank - b->unserved_rank);
        PUSH(*order, (Keyed){isnan(key) ? 0 : key, i});
    }
    sort_keyed(order->items, order->count);
    int parent = 0;
    while (order->items[parent].index != first)
        parent++;
    return parent;
}

/*
 * Pushes the list of the half that takes its load from one end of the order, and takes that off the parts.
 * It hangs from the last site that it needs, or from the parent.
 */
static void take_from_end(Refinement *refinement, double load, bool is_from_back, int before_parent)
{
    const KeyedVector *order = &refinement->order;
    int head = refinement->parts.count, taken = 0;
    PUSH(refinement->parts, (FlowPart){0});
    while (true) {
        int index = order->items[is_from_back ? order->count - 1 - taken : taken].index;
        FlowPart part = refinement->parts.items[index];
        if (part.flow >= load || taken == before_parent) {
            refinement->parts.items[head] = (FlowPart){part.target, load};
            refinement->parts.items[index].flow -= load;
            return;
        }
        PUSH(refinement->parts, part);
        refinement->parts.items[index].target = NONE;
        load -= part.flow;
        taken++;
    }
}

static void drop_taken_parts(Refinement *refinement, int first)
{
    int kept = first;
    for (int i = first; i < refinement->parts.count; i++)
        if (refinement->parts.items[i].target != NONE)
            refinement->parts.items[kept++] = refinement->parts.items[i];
    refinement->parts.count = kept;
}

/* Hands down the list from `first` on, and pops it. */
static void divide(Refinement *refinement, int number, int first)
{
    int count = refinement->parts.count - first;
    refinement->tree->work += WORK_PER_PART * (int64_t)count;
    poll_at(number);
    if (refinement->demand_of[number] != NONE) {
        hang_point(refinement->tree, refinement->demand_of[number], refinement->parts.items + first, count);
        refinement->parts.count = first;
        return;
    }
    int taker = number + 1, keeper = refinement->clusters[number].second_half;
    int parent = order_parts(refinement, first, &refinement->clusters[taker], &refinement->clusters[keeper]);
    double up_to_parent = 0;
    for (int i = 0; i <= parent; i++)
        up_to_parent += refinement->parts.items[refinement->order.items[i].index].flow;

    /* The half that keeps the parent must keep some flow to it. */
    bool is_from_back = refinement->clusters[taker].load >= up_to_parent;
    if (is_from_back)
        SWAP(int, taker, keeper);
    double parent_flow = refinement->parts.items[first].flow;
    take_from_end(refinement, refinement->clusters[taker].load, is_from_back,
                  is_from_back ? count - 1 - parent : parent);
    FlowPart *kept = &refinement->parts.items[first];
    if (kept->flow <= 0) /* by rounding alone */
        kept->flow = DBL_EPSILON * MIN(parent_flow, refinement->clusters[keeper].load);
    divide(refinement, taker, first + count);
    drop_taken_parts(refinement, first);
    divide(refinement, keeper, first);
}

void flow_refine(const FlowClusters *clusters, const FlowLevel *coarse, const FlowLevel *fine)
{
    Scope scope = scope_open();
    const FlowTree *from = coarse->tree;
    FlowTree *tree = fine->tree;
    Refinement refinement = {
        .clusters = clusters->items, .tree = tree, .demand_of = ints_filled(clusters->count, NONE)};
    for (int demand = 0; demand < fine->clusters.count; demand++)
        if (fine->clusters.items[demand] != NONE)
            refinement.demand_of[fine->clusters.items[demand]] = demand;
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        tree->arcs[site] = (FlowArc){.parent = tree->root};
        tree->levels[site] = from->levels[site];
        tree->prices[site] = from->prices[site];
        tree->magnitudes[site] = from->magnitudes[site];
    }
    for (int demand = 0; demand < coarse->clusters.count; demand++) {
        int point = flow_node_of(from, demand);
        PUSH(refinement.parts, (FlowPart){from->arcs[point].parent, from->arcs[point].flow});
        for (int site = from->links[point].first_child; site != NONE; site = from->links[site].next)
            PUSH(refinement.parts, (FlowPart){site, from->arcs[site].flow});
        divide(&refinement, coarse->clusters.items[demand], 0);
    }
    flow_tree_relink(tree);
    scope_close(scope);
}
