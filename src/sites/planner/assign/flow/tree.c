#include "sites/planner/assign/flow/tree.h"

#include "sites/planner/assign/flow/atlas.h"

/* Following a pointer of the tree takes about as long as looking at this many pairs. */
enum { WORK_PER_NODE = 4 };

static const FlowPrice CLOSED = {INFINITY, INFINITY};

static bool is_point(const FlowTree *tree, int node)
{
    return node > tree->root;
}

static bool is_leaf_point(const FlowTree *tree, int node)
{
    return is_point(tree, node) && tree->links[node].first_child == NONE;
}

static void link_to_parent(FlowTree *tree, int node)
{
    FlowLinks *links = tree->links, *parent = &links[tree->arcs[node].parent];
    links[node].previous = NONE;
    links[node].next = parent->first_child;
    if (parent->first_child != NONE)
        links[parent->first_child].previous = node;
    parent->first_child = node;
}

static void unlink_from_parent(FlowTree *tree, int node)
{
    FlowLinks *links = tree->links;
    int next = links[node].next, previous = links[node].previous;
    if (next != NONE)
        links[next].previous = previous;
    if (previous != NONE)
        links[previous].next = next;
    else
        links[tree->arcs[node].parent].first_child = next;
}

/* The rank of the last unit that the site holds. */
static double rank_of_level(const FlowTree *tree, int site)
{
    double least = flow_least_level(tree, site);
    return least > 0 && tree->levels[site] <= least ? SHORT_RANK : 0;
}

static void set_site_price(FlowTree *tree, int site, double rank)
{
    tree->prices[site] = (FlowPrice){.rank = rank};
    tree->magnitudes[site] = 0;
}

static void price_from_parent(FlowTree *tree, int node)
{
    int parent = tree->arcs[node].parent;
    tree->links[node].depth = tree->links[parent].depth + 1;
    if (!is_point(tree, parent))
        return;
    FlowPrice paid = flow_price_paid(tree, parent);
    double cost = tree->arcs[node].cost * tree->per_unit[parent];
    tree->prices[node] = (FlowPrice){paid.rank, paid.cost - cost};
    tree->magnitudes[node] = MAX(tree->magnitudes[tree->arcs[parent].parent], fabs(paid.cost) + fabs(cost));
}

/* Prices are worked out afresh from above, so they do not drift. */
static void price_subtree(FlowTree *tree, int top)
{
    const FlowLinks *links = tree->links;
    int node = top;
    while (true) {
        if (node != tree->root)
            price_from_parent(tree, node);
        tree->work += WORK_PER_NODE;
        if (links[node].first_child != NONE) {
            node = links[node].first_child;
            continue;
        }
        while (node != top && links[node].next == NONE)
            node = tree->arcs[node].parent;
        if (node == top)
            return;
        node = links[node].next;
    }
}

FlowTree *flow_tree_new(FacilityModel *model, const Ints *open)
{
    int root = model->site_count, count = root + 1 + model->demand_count;
    FlowTree tree = {.model = model,
                     .root = root,
                     .node_count = count,
                     .open = ints_with_room(open->count + 1),
                     .arcs = NEW(FlowArc, count),
                     .links = NEW(FlowLinks, count),
                     .prices = NEW(FlowPrice, root + 1),
                     .magnitudes = NEW(double, root + 1),
                     .levels = NEW(double, root),
                     .per_unit = NEW(double, count),
                     .unserved_ranks = NEW(double, count),
                     .unserved_costs = NEW(double, count),
                     .atlas = flow_atlas_new(model),
                     .work = count};
    if (tree.atlas)
        tree.start_prices = NEW(double, root);
    RESERVE(tree.candidates, 16);
    for (int node = 0; node < count; node++) {
        tree.arcs[node].parent = root;
        tree.links[node].first_child = NONE;
        poll_at(node);
    }
    for (int site = 0; site < root; site++)
        tree.prices[site] = CLOSED;
    for (int demand = 0; demand < model->demand_count; demand++) {
        int point = flow_node_of(&tree, demand);
        if (isfinite(model->penalties[demand]))
            tree.unserved_costs[point] = model->penalties[demand];
        else
            tree.unserved_ranks[point] = 1;
        tree.arcs[point].flow = model->loads[demand] > 0 ? model->loads[demand] : 1;
        tree.arcs[point].cost = tree.unserved_costs[point];
        tree.per_unit[point] = 1 / tree.arcs[point].flow;
        poll_at(demand);
    }
    for (int i = 0; i < open->count; i++)
        flow_tree_open(&tree, open->items[i]);
    return COPY(&tree, 1);
}

void flow_tree_copy(FlowTree *to, const FlowTree *from)
{
    size_t nodes = (size_t)from->node_count, sites = (size_t)from->root;
    ASSIGN(to->open, from->open);
    memcpy(to->arcs, from->arcs, nodes * sizeof *to->arcs);
    memcpy(to->links, from->links, nodes * sizeof *to->links);
    memcpy(to->unserved_ranks, from->unserved_ranks, nodes * sizeof(double));
    memcpy(to->unserved_costs, from->unserved_costs, nodes * sizeof(double));
    memcpy(to->prices, from->prices, sites * sizeof *to->prices);
    memcpy(to->magnitudes, from->magnitudes, sites * sizeof(double));
    memcpy(to->levels, from->levels, sites * sizeof(double));
    to->start_error = 0;
    to->weight_price = from->weight_price;
    to->work += 2 * (int64_t)from->node_count;
}

void flow_tree_place(FlowTree *tree, FlowCandidate arc)
{
    INVARIANT(is_leaf_point(tree, arc.point) && tree->arcs[arc.point].parent == tree->root);
    INVARIANT(tree->arcs[arc.target].parent == tree->root);
    tree->arcs[arc.point].parent = arc.target;
    tree->arcs[arc.point].cost = arc.cost;
    tree->levels[arc.target] += tree->arcs[arc.point].flow;
    set_site_price(tree, arc.target, rank_of_level(tree, arc.target));
}

void flow_tree_reprice(FlowTree *tree)
{
    for (int point = tree->root + 1; point < tree->node_count; point++)
        if (tree->arcs[point].parent == tree->root)
            tree->arcs[point].cost = tree->unserved_costs[point];
    tree->work += tree->node_count;
    price_subtree(tree, tree->root);
}

void flow_tree_relink(FlowTree *tree)
{
    for (int node = 0; node < tree->node_count; node++)
        tree->links[node].first_child = NONE;
    for (int i = 0; i < tree->open.count; i++)
        link_to_parent(tree, tree->open.items[i]);
    for (int point = tree->root + 1; point < tree->node_count; point++)
        if (!is_leaf_point(tree, point))
            link_to_parent(tree, point);
    flow_tree_reprice(tree);
}

/* The cycle that an entering arc closes: down from the apex to `tail`, over to `head`, and up again. */
typedef struct {
    int tail, head, apex;
    double amount;
    int leaving; /* the node whose arc blocks first; NONE if that is the entering arc */
    bool leaves_above_tail;
} FlowCycle;

/* A site that hangs from the root stays on its side of the least load, which the rank of its price tells. */
static double level_limit(const FlowTree *tree, int site, bool is_rising)
{
    double least = flow_least_level(tree, site);
    if (tree->prices[site].rank == SHORT_RANK)
        return is_rising ? least : -INFINITY;
    if (is_rising)
        return tree->model->capacities[site];
    return least > 0 ? least : -INFINITY;
}

static double room_at(const FlowTree *tree, int node, bool is_upward)
{
    const FlowArc *arc = &tree->arcs[node];
    if (is_point(tree, node))
        return is_upward ? INFINITY : arc->flow;
    if (arc->parent != tree->root)
        return is_upward ? arc->flow : INFINITY;
    double room = level_limit(tree, node, is_upward) - tree->levels[node];
    return MAX(is_upward ? room : -room, 0.0);
}

/* Of the arcs that block, the first from the apex on must leave, for the invariant to hold. */
static FlowCycle trace_cycle(FlowTree *tree, int tail, int head, double own_room)
{
    FlowCycle down = {.amount = INFINITY, .leaves_above_tail = true},
              up = {.amount = own_room, .leaving = NONE};
    int from = tail, to = head;
    while (from != to) {
        if (tree->links[from].depth > tree->links[to].depth) {
            double room = room_at(tree, from, false);
            if (room <= down.amount) {
                down.amount = room;
                down.leaving = from;
            }
            from = tree->arcs[from].parent;
        } else {
            double room = room_at(tree, to, true);
            if (room < up.amount) {
                up.amount = room;
                up.leaving = to;
            }
            to = tree->arcs[to].parent;
        }
        tree->work += 2 * (int64_t)WORK_PER_NODE;
    }
    FlowCycle cycle = down.amount <= up.amount ? down : up;
    cycle.tail = tail;
    cycle.head = head;
    cycle.apex = from;
    INVARIANT(isfinite(cycle.amount));
    return cycle;
}

static void send_up(FlowTree *tree, int node, int apex, double amount)
{
    for (; node != apex; node = tree->arcs[node].parent) {
        if (is_point(tree, node))
            tree->arcs[node].flow += amount;
        else if (tree->arcs[node].parent != tree->root)
            tree->arcs[node].flow -= amount;
        else
            tree->levels[node] += amount;
    }
}

static void send_round(FlowTree *tree, const FlowCycle *cycle)
{
    if (cycle->amount > 0) {
        send_up(tree, cycle->tail, cycle->apex, -cycle->amount);
        send_up(tree, cycle->head, cycle->apex, cycle->amount);
    }
    int leaving = cycle->leaving;
    if (leaving != NONE && leaving < tree->root && tree->arcs[leaving].parent == tree->root)
        tree->levels[leaving] = level_limit(tree, leaving, !cycle->leaves_above_tail);
}

/* Hangs `top` from a new arc, and turns the path from it up to `leaving` upside down. */
static void rehang(FlowTree *tree, int top, FlowArc arc, int leaving)
{
    int bereft = tree->arcs[leaving].parent;
    for (int node = top;;) {
        FlowArc old = tree->arcs[node];
        unlink_from_parent(tree, node);
        tree->arcs[node] = arc;
        link_to_parent(tree, node);
        if (node == leaving)
            break;
        arc = (FlowArc){.parent = node, .flow = old.flow, .cost = old.cost};
        node = old.parent;
    }
    if (is_leaf_point(tree, leaving))
        unlink_from_parent(tree, leaving);
    if (is_leaf_point(tree, bereft))
        unlink_from_parent(tree, bereft);
    price_subtree(tree, top);
}

FlowCandidate flow_tree_pivot(FlowTree *tree, FlowCandidate arc)
{
    int point = arc.point;
    tree->links[point].depth = tree->links[tree->arcs[point].parent].depth + 1;
    FlowCycle cycle = trace_cycle(tree, point, arc.target, INFINITY);
    send_round(tree, &cycle);

    FlowArc old = tree->arcs[cycle.leaving];
    FlowCandidate left = {.point = NONE, .cost = old.cost};
    if (is_point(tree, cycle.leaving)) {
        left.point = cycle.leaving;
        left.target = old.parent;
    } else if (old.parent != tree->root) {
        left.point = old.parent;
        left.target = cycle.leaving;
    }

    FlowArc entering = {.parent = arc.target, .flow = cycle.amount, .cost = arc.cost};
    if (is_leaf_point(tree, point)) {
        if (cycle.leaving == point) {
            tree->arcs[point] = entering;
            return left;
        }
        link_to_parent(tree, point);
    }
    if (cycle.leaves_above_tail) {
        rehang(tree, point, entering, cycle.leaving);
    } else {
        entering.parent = point;
        rehang(tree, arc.target, entering, cycle.leaving);
    }
    return left;
}

/* Moves the site's load towards `limit`. If another arc blocks first, the site comes to hang from the root.
 */
static void move_level(FlowTree *tree, int site, double limit, double rank)
{
    double change = limit - tree->levels[site];
    FlowCycle cycle = change > 0 ? trace_cycle(tree, site, tree->root, change)
                                 : trace_cycle(tree, tree->root, site, -change);
    send_round(tree, &cycle);
    if (cycle.leaving == NONE) {
        tree->levels[site] = limit;
        return;
    }
    tree->levels[site] += copysign(cycle.amount, change);
    set_site_price(tree, site, rank);
    rehang(tree, site, (FlowArc){.parent = tree->root}, cycle.leaving);
}

bool flow_tree_release(FlowTree *tree, int site)
{
    if (tree->arcs[site].parent == tree->root)
        return false;
    FlowPrice price = tree->prices[site];
    double level = tree->levels[site], least = flow_least_level(tree, site);
    double noise = SUM_ERROR * tree->magnitudes[site];

    FlowPrice next = {level < least ? SHORT_RANK : 0, noise}, last = {rank_of_level(tree, site), -noise};
    if (level < tree->model->capacities[site] && flow_price_is_below(next, price))
        move_level(tree, site, level < least ? least : tree->model->capacities[site], next.rank);
    else if (flow_price_is_below(price, last))
        move_level(tree, site, least > 0 && level > least ? least : -INFINITY, last.rank);
    else
        return false;
    return true;
}

void flow_tree_open(FlowTree *tree, int site)
{
    INVARIANT(!flow_is_open(tree, site));
    PUSH(tree->open, site);
    tree->levels[site] = 0;
    set_site_price(tree, site, rank_of_level(tree, site));
    link_to_parent(tree, site);
    tree->links[site].depth = 1;
}

void flow_tree_close(FlowTree *tree, int site)
{
    INVARIANT(flow_is_open(tree, site));
    if (tree->arcs[site].parent != tree->root)
        move_level(tree, site, -INFINITY, 0);
    unlink_from_parent(tree, site);
    tree->links[site].first_child = NONE;
    tree->prices[site] = CLOSED;
    for (int point = tree->root + 1; point < tree->node_count; point++) {
        if (tree->arcs[point].parent != site)
            continue;
        tree->arcs[point].parent = tree->root;
        tree->arcs[point].cost = tree->unserved_costs[point];
        if (!is_leaf_point(tree, point)) {
            link_to_parent(tree, point);
            price_subtree(tree, point);
        }
    }
    tree->work += tree->node_count;
    int slot = 0;
    while (tree->open.items[slot] != site)
        slot++;
    ints_remove_at(&tree->open, slot);
}
