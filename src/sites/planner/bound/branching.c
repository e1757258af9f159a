/*
 * Branch and bound over the relaxation, on the numbers of sites in groups, on sites and then on whole points.
 * The node of least bound comes next, so that the bound rises even where no proof is in reach. Now and then
 * it dives to a leaf, for plans.
 *
 * Invariant: if any plan beats the incumbent, an optimal one lies in a waiting node or costs at least
 * `floor`.
 */
#include "sites/planner/bound/branching.h"

#include "base/heap.h"
#include "sites/planner/bound/node.h"
#include "sites/planner/bound/relaxation.h"

/* Past this much memory, or a share of what is free, it goes depth first, which needs little more. */
enum { MOST_NODE_BYTES = 128 << 20, FREE_MEMORY_DIVISOR = 4 };
/* One node in so many is explored in a dive. */
enum { NODES_PER_DIVING_NODE = 4 };
/* A turn helped if it closed this share of the gap. */
static const double HELPFUL_PROGRESS = 0.05;
/* Dividing counts pays while such a node closes this share of the gap on average: the tree is then shallow.
 */
static const double PAYING_RISE = 0.1;

typedef struct FacilityTree {
    FacilityDual *dual;
    SiteGroups groups;
    VECTOR(FacilityNode) nodes;
    Ints free_slots;
    Heap waiting;
    Ints stack;   /* these come first */
    double floor; /* the least bound of nodes that could be neither ruled out nor divided */
    size_t bytes, most_bytes;
    int64_t explored, dived;
    int64_t counted;    /* explored nodes that came from dividing a count */
    double count_rises; /* of their bounds, in all */
    int64_t credit;     /* of work; negative after a node that took longer than the turn */
} FacilityTree;

static size_t bytes_of(const FacilityTree *tree, const FacilityNode *node)
{
    return sizeof(FacilityNode) + sizeof(double) * (size_t)tree->dual->ascent.count +
           (size_t)tree->dual->model->site_count +
           sizeof(CountLimit) * (size_t)node->restriction.limits.capacity +
           sizeof(Decision) * (size_t)node->restriction.decisions.capacity;
}

/* With the dual's best multipliers. */
static FacilityNode copy_node(const FacilityTree *tree, const FacilityNode *node)
{
    const FacilityDual *dual = tree->dual;
    FacilityNode copy = {.restriction.states = COPY(node->restriction.states, dual->model->site_count),
                         .multipliers = COPY(dual->ascent.best, dual->ascent.count),
                         .bound = node->bound,
                         .has_flow_bound = node->has_flow_bound};
    ASSIGN(copy.restriction.decisions, node->restriction.decisions);
    ASSIGN(copy.restriction.limits, node->restriction.limits);
    return copy;
}

static void free_node(FacilityNode *node)
{
    memory_free(node->restriction.states);
    memory_free(node->restriction.decisions.items);
    memory_free(node->restriction.limits.items);
    memory_free(node->multipliers);
}

static void put_node(FacilityTree *tree, FacilityNode node, bool comes_first)
{
    if (tree->free_slots.count == 0) {
        PUSH(tree->free_slots, tree->nodes.count);
        PUSH(tree->nodes, node);
    }
    int slot = POP(tree->free_slots);
    tree->nodes.items[slot] = node;
    tree->bytes += bytes_of(tree, &node);
    if (comes_first || tree->bytes > tree->most_bytes)
        PUSH(tree->stack, slot);
    else
        heap_push(&tree->waiting, node.bound, slot);
}

static FacilityNode take_node(FacilityTree *tree)
{
    int slot = tree->stack.count > 0 ? POP(tree->stack) : heap_pop(&tree->waiting).index;
    PUSH(tree->free_slots, slot);
    tree->bytes -= bytes_of(tree, &tree->nodes.items[slot]);
    return tree->nodes.items[slot];
}

static FacilityTree *tree_new(const FacilityRelaxation *relaxation)
{
    FacilityTree *tree = NEW(FacilityTree, 1);
    *tree =
        (FacilityTree){.dual = relaxation->dual,
                       .groups = site_groups_new(relaxation->dual),
                       .floor = INFINITY,
                       .most_bytes = MIN(memory_available() / FREE_MEMORY_DIVISOR, (size_t)MOST_NODE_BYTES)};
    FacilityNode root = {.restriction = relaxation->root, .bound = relaxation->dual->bound};
    put_node(tree, copy_node(tree, &root), false);
    return tree;
}

static FacilityNode child_of(const FacilityTree *tree, const FacilityNode *node, Division division,
                             bool takes)
{
    const FacilityDual *dual = tree->dual;
    FacilityNode child = copy_node(tree, node);
    child.origin = division;
    child.takes = takes;
    restrict_to_side(&child.restriction, &division, takes);
    if (division.kind == DIVIDE_SITE)
        child.bound = MAX(child.bound, takes ? dual->if_open[division.site] : dual->if_closed[division.site]);
    return child;
}

static void explore_next(FacilityTree *tree)
{
    FacilityDual *dual = tree->dual;
    bool is_diving = tree->stack.count > 0;
    FacilityNode node = take_node(tree);
    Division division = {.kind = DIVIDE_NOTHING};
    if (!dual_rules_out(dual, node.bound)) {
        division = explore_node(dual, &tree->groups, &node);
        if (node.origin.kind == DIVIDE_COUNT) {
            tree->counted++;
            tree->count_rises += node.rise;
        }
        tree->explored++;
        tree->dived += is_diving;
    }
    if (dual_rules_out(dual, node.bound)) {
        free_node(&node);
        return;
    }
    if (division.kind == DIVIDE_NOTHING) {
        tree->floor = MIN(tree->floor, node.bound);
    } else {
        /* Neither side of a count is nearer to a leaf. */
        bool dives = division.kind != DIVIDE_COUNT &&
                     (is_diving || tree->dived * NODES_PER_DIVING_NODE < tree->explored);
        put_node(tree, child_of(tree, &node, division, false), false);
        put_node(tree, child_of(tree, &node, division, true), dives);
    }
    free_node(&node);
}

static double least_bound(const FacilityTree *tree)
{
    double least = tree->floor;
    if (tree->waiting.count > 0)
        least = MIN(least, tree->waiting.items[0].key);
    for (int i = 0; i < tree->stack.count; i++)
        least = MIN(least, tree->nodes.items[tree->stack.items[i]].bound);
    return least;
}

static bool has_nodes(const FacilityTree *tree)
{
    return tree->stack.count + tree->waiting.count > 0;
}

bool facility_branching_applies(const void *solver, int round)
{
    const FacilityRelaxation *relaxation = ((const Planning *)solver)->relaxation;
    (void)round;
    return relaxation && relaxation->is_settled && (!relaxation->tree || has_nodes(relaxation->tree));
}

bool facility_branching_counts(const void *solver, int round)
{
    if (!facility_branching_applies(solver, round))
        return false;
    const FacilityTree *tree = ((const Planning *)solver)->relaxation->tree;
    if (!tree || tree->waiting.count == 0)
        return false;
    const FacilityNode *next = &tree->nodes.items[tree->waiting.items[0].index];
    return next->origin.kind == DIVIDE_COUNT &&
           tree->count_rises >= PAYING_RISE * (double)tree->counted * dual_gap_from(tree->dual, next->bound);
}

TurnResult facility_branching_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    FacilityRelaxation *relaxation = planning->relaxation;
    if (!relaxation->tree)
        relaxation->tree = tree_new(relaxation);
    FacilityTree *tree = relaxation->tree;
    Incumbent *best = &planning->plan->best;
    double objective = best->objective, before = least_bound(tree);
    int64_t explored = tree->explored;
    tree->credit += turn.work;
    while (tree->credit > 0 && has_nodes(tree) && !out_of_time()) {
        int64_t start = dual_work(tree->dual);
        explore_next(tree);
        tree->credit -= dual_work(tree->dual) - start;
    }
    if (!planning->options.is_nested)
        detail_add("nodes", (double)(tree->explored - explored));

    double bound = least_bound(tree);
    if (dual_rules_out(tree->dual, bound))
        incumbent_exhausted(best);
    else
        incumbent_bound_better_ones(best, bound);
    bool has_helped = best->objective < objective || isinf(objective) ||
                      bound - before >= HELPFUL_PROGRESS * (objective - before);
    return has_helped ? TURN_HELPED : TURN_FRUITLESS;
}
