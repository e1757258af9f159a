/*
 * Depth-first branch and bound. A node takes steps of its relaxation while they promise to rule it out, and
 * fixes the sites whose surplus decides them. Then it splits: a child opens one site, and the node itself
 * goes on without it. So the nodes hardly outnumber the open sites.
 *
 * Such a search proves nothing until it ends. So it runs in passes, each on a copy of the root, that look
 * only for sites that reach an aim. A pass that ends makes its aim the bound. The aims move from the root's
 * bound to the leader, and the last pass proves it optimal.
 *
 * Invariant: every choice that beats the leader lies in the root, and if it reaches the aim of a pass, also
 * in one of the other nodes.
 */
#include "sites/market/branching.h"

/* A node splits when so many steps close less than this share of its gap. */
typedef struct {
    int steps;
    double progress;
} Patience;

/* Every pass starts from the root, so its steps are worth more. */
static const Patience AT_ROOT = {.steps = 20, .progress = 0.05}, BELOW_ROOT = {.steps = 4, .progress = 0.3};
/* The first pass aims to close this share of the gap. The advance doubles while passes grow less than so. */
static const double FIRST_ADVANCE = 1.0 / 16, SLOW_GROWTH = 2;
/* A node shares its parent's levels, at the price of a worse start, unless memory holds so many more. */
enum { SPARE_LEVELS = 16 };

typedef enum { NODE_GOES_ON, NODE_IS_STUCK, NODE_IS_DONE } NodeState;

MarketTree market_tree_new(Leader *leader)
{
    const Market *market = leader->market;
    MarketTree tree = {
        .leader = leader, .relaxation = market_relaxation_new(market), .open = ints_with_room(8)};
    MarketNode root = {.levels = pulls_of(market, &leader->sites)};
    bool *is_chosen = flags_of(&leader->sites, market->site_count);
    for (int i = 0; i < market->candidates.count; i++) {
        int site = market->candidates.items[i];
        PUSH(root.free, (FreeSite){.site = site, .fraction = is_chosen[site]});
    }
    memory_free(is_chosen);
    PUSH(tree.nodes, root);
    return tree;
}

/* Closes the free sites that do not fit by themselves. Returns whether the others fit together. */
static bool keep_fitting(const Market *market, FreeSites *sites, SiteRoom room)
{
    SiteRoom left = room;
    int kept = 0;
    for (int i = 0; i < sites->count; i++) {
        double cost = market->problem->costs[sites->items[i].site];
        if (room_takes(room, cost)) {
            sites->items[kept++] = sites->items[i];
            left = room_after(left, cost);
        }
    }
    sites->count = kept;
    return !room_is_overrun(left);
}

/* Offers the open sites and what fits of the free ones, largest fraction first. True if that is better. */
static bool offer_rounded(MarketTree *tree, const FreeSites *free, SiteRoom room)
{
    const Market *market = tree->leader->market;
    Scope scope = scope_open();
    Keyed *order = NEW(Keyed, free->count);
    for (int i = 0; i < free->count; i++) {
        const FreeSite *site = &free->items[i];
        double shortfall = -site->surplus / market->lone_gains[site->site];
        order[i] =
            (Keyed){.key = site->fraction > 0 ? -site->fraction : MAX(shortfall, 0.0), .index = site->site};
    }
    sort_keyed(order, free->count);
    Ints sites = {0};
    ASSIGN(sites, tree->open);
    for (int i = 0; i < free->count; i++) {
        if (room_takes(room, market->problem->costs[order[i].index])) {
            room = room_after(room, market->problem->costs[order[i].index]);
            PUSH(sites, order[i].index);
        }
    }
    bool is_better = leader_offer(tree->leader, &sites);
    scope_close(scope);
    tree->relaxation.work += WORK_PER_CUSTOMER * ((int64_t)market->customer_count + free->count);
    return is_better;
}

static bool is_in_pass(const MarketTree *tree)
{
    return tree->nodes.count > 1;
}

/* What the open sites leave of the room of those that are looked for. */
static SiteRoom room_at_node(const MarketTree *tree)
{
    const Market *market = tree->leader->market;
    SiteRoom room = room_to_beat(tree->leader);
    if (is_in_pass(tree) && market->problem->has_target)
        room.cost = MIN(room.cost, tree->aim);
    return room_beside(market, room, &tree->open);
}

static double gain_at_node(const MarketTree *tree)
{
    double gain = gain_to_beat(tree->leader);
    return is_in_pass(tree) && !tree->leader->market->problem->has_target ? MAX(gain, tree->aim) : gain;
}

/* With a target, the bound on the gain says how much of the room can go before the target is out of reach. */
static void offer_root_bound(MarketTree *tree, GainBound bound, double gap)
{
    Leader *leader = tree->leader;
    if (!leader->market->problem->has_target) {
        incumbent_bound_better_ones(&leader->best, bound.gain);
    } else if (bound.cost_price > 0) {
        double most = cost_of_new_sites(leader->market, &tree->open) + bound.cost;
        incumbent_bound_better_ones(&leader->best, less_sum_error(most - gap / bound.cost_price, most));
    }
}

static void leave_node(MarketTree *tree)
{
    if (tree->is_entered)
        relaxation_save_levels(&tree->relaxation, LAST(tree->nodes).levels);
    tree->is_entered = false;
}

static void fix_by_surplus(MarketTree *tree, MarketNode *node, double gap)
{
    int kept = 0;
    for (int i = 0; i < node->free.count; i++) {
        FreeSite site = node->free.items[i];
        if (site.surplus > gap) {
            leave_node(tree);
            PUSH(tree->open, site.site);
        } else if (site.surplus >= -gap) {
            node->free.items[kept++] = site;
        }
    }
    node->free.count = kept;
    node->open_count = tree->open.count;
}

static bool makes_progress(MarketNode *node, Patience patience)
{
    bool has_progress = node->least_gap < (1 - patience.progress) * node->judged_gap;
    node->judged_gap = node->least_gap;
    return has_progress;
}

static NodeState relax_node(MarketTree *tree, MarketNode *node, SiteRoom room)
{
    if (!tree->is_entered)
        relaxation_enter(&tree->relaxation, &tree->open, node->levels);
    tree->is_entered = true;
    GainBound bound = relaxation_step(&tree->relaxation, &node->free, room, tree->leader->cost_step);
    double gap = bound.gain - gain_at_node(tree);
    if (gap < 0)
        return NODE_IS_DONE;
    if (node->steps++ == 0)
        node->least_gap = node->judged_gap = gap;
    node->least_gap = MIN(node->least_gap, gap);
    if (!is_in_pass(tree))
        offer_root_bound(tree, bound, gap);
    fix_by_surplus(tree, node, gap);
    return NODE_GOES_ON;
}

static NodeState step_node(MarketTree *tree, MarketNode *node)
{
    Leader *leader = tree->leader;
    SiteRoom room = room_at_node(tree);
    if (room_is_overrun(room))
        return NODE_IS_DONE;
    /*
     * All sites gain the most. If they meet a target, fewer may do so in the smaller room. Their costs are
     * not summed again: in another order, rounding could leave one out.
     */
    if (keep_fitting(leader->market, &node->free, room)) {
        room.cost = INFINITY;
        return offer_rounded(tree, &node->free, room) ? NODE_GOES_ON : NODE_IS_DONE;
    }
    Patience patience = is_in_pass(tree) ? BELOW_ROOT : AT_ROOT;
    if (node->steps > 0 && node->steps % patience.steps == 0) {
        if (offer_rounded(tree, &node->free, room)) {
            node->steps = 0;
            return NODE_GOES_ON;
        }
        if (!makes_progress(node, patience))
            return NODE_IS_STUCK;
    }
    return relax_node(tree, node, room);
}

/* The site that the relaxation relies on most. Without it the bound falls, and with it the cuts tighten. */
static int branching_position(const Market *market, const FreeSites *sites)
{
    int best = 0;
    double most = 0;
    for (int i = 0; i < sites->count; i++) {
        double fraction = sites->items[i].fraction;
        /* A whole site counts less than in proportion, as opening it changes little. */
        double reliance = fraction * (2 - fraction) * market->lone_gains[sites->items[i].site];
        if (reliance > most) {
            most = reliance;
            best = i;
        }
    }
    return best;
}

/* A copy of the node at work, with all open sites, takes its place on top. */
static void push_copy(MarketTree *tree)
{
    const MarketNode *node = &LAST(tree->nodes);
    int customer_count = tree->leader->market->customer_count;
    leave_node(tree);
    MarketNode copy = {.open_count = tree->open.count, .levels = node->levels};
    for (int i = 0; i < node->free.count; i++)
        node->free.items[i].trend = 0;
    ASSIGN(copy.free, node->free);
    copy.owns_levels = memory_available() / SPARE_LEVELS > sizeof(double) * (size_t)customer_count;
    if (copy.owns_levels)
        copy.levels = COPY(node->levels, customer_count);
    PUSH(tree->nodes, copy);
}

static void split_node(MarketTree *tree)
{
    MarketNode *node = &LAST(tree->nodes);
    int position = branching_position(tree->leader->market, &node->free);
    PUSH(tree->open, node->free.items[position].site);
    node->free.items[position] = LAST(node->free);
    node->free.count--;
    node->steps = 0;
    push_copy(tree);
    detail_add("nodes", 1);
}

/* An aim beyond the leader, as an infinite one is, makes it the last pass. */
static void begin_pass(MarketTree *tree)
{
    const Incumbent *best = &tree->leader->best;
    if (tree->advance == 0)
        tree->advance = MAX(FIRST_ADVANCE * fabs(best->objective - best->bound), DBL_MIN);
    tree->aim = best->bound + best->sense * tree->advance;
    tree->pass_started = tree->relaxation.work;
    push_copy(tree);
}

static void end_pass(MarketTree *tree)
{
    incumbent_bound_better_ones(&tree->leader->best, tree->aim);
    int64_t work = tree->relaxation.work - tree->pass_started;
    if ((double)work <= SLOW_GROWTH * (double)tree->last_pass_work)
        tree->advance *= 2;
    tree->last_pass_work = work;
}

static void drop_node(MarketTree *tree)
{
    MarketNode node = POP(tree->nodes);
    memory_free(node.free.items);
    if (node.owns_levels)
        memory_free(node.levels);
    tree->is_entered = false;
    if (tree->nodes.count == 0) {
        incumbent_exhausted(&tree->leader->best);
        return;
    }
    tree->open.count = LAST(tree->nodes).open_count;
    if (!is_in_pass(tree))
        end_pass(tree);
}

static void work_on_tree(MarketTree *tree, int64_t work, bool may_split)
{
    const Incumbent *best = &tree->leader->best;
    int64_t end = tree->relaxation.work + work;
    while (tree->nodes.count > 0 && !incumbent_is_proven(best)) {
        NodeState state = step_node(tree, &LAST(tree->nodes));
        if (state == NODE_IS_STUCK && !may_split)
            break;
        if (state == NODE_IS_DONE)
            drop_node(tree);
        else if (state == NODE_IS_STUCK && is_in_pass(tree))
            split_node(tree);
        else if (state == NODE_IS_STUCK)
            begin_pass(tree);
        if (tree->relaxation.work >= end || out_of_time())
            break;
    }
}

void market_tree_relax(MarketTree *tree, int64_t work)
{
    work_on_tree(tree, work, false);
}

void market_tree_search(MarketTree *tree, int64_t work)
{
    work_on_tree(tree, work, true);
}
