#include "graph/boruvka.h"

#include "base/union_find.h"
#include "graph/spanning.h"

/* Points are numbered as the index stores them. */
typedef struct {
    const PointIndex *index;
    PairCosts costs;
    double *terms, *least_terms; /* per point, and per node of the index */
    int *trees, *node_trees;     /* likewise; a node with points of several has NONE */
    Keyed *nearest; /* per point: its cheapest pair out of its tree, or with NONE a lower limit on that */
    Keyed *ways;    /* per tree: its cheapest way out, and the point that it starts from */
    int from;
    Keyed best;
} Boruvka;

/* The other half of a node on the way from the root to a leaf. */
typedef struct {
    int node, first, count;
    double least; /* the cost from any point of the leaf */
} Sibling;

enum { DEEPEST = 32 };

static void label_nodes(Boruvka *state, int node, int first, int count)
{
    int *tree = &state->node_trees[node];
    double *least = &state->least_terms[node];
    if (count > INDEX_LEAF_SIZE) {
        label_nodes(state, 2 * node, first, count / 2);
        label_nodes(state, 2 * node + 1, first + count / 2, count - count / 2);
        *tree = state->node_trees[2 * node] == state->node_trees[2 * node + 1] ? state->node_trees[2 * node]
                                                                               : NONE;
        *least = MIN(state->least_terms[2 * node], state->least_terms[2 * node + 1]);
        return;
    }
    *tree = state->trees[first];
    *least = INFINITY;
    for (int point = first; point < first + count; point++) {
        *tree = state->trees[point] == *tree ? *tree : NONE;
        *least = MIN(*least, state->terms[point]);
    }
}

static void try_pair(Boruvka *state, int to)
{
    const PointIndex *index = state->index;
    const IndexEntry *a = &index->entries[state->from], *b = &index->entries[to];
    double terms = state->terms[state->from] + state->terms[to];
    double cost = state->costs.scale * sqrt(chord_squared(a->xyz, b->xyz)) + terms;
    if (cost >= state->best.key)
        return;
    if (index->space->is_ellipsoid)
        cost = state->costs.scale *
                   space_distance(index->space, &index->places[a->item], &index->places[b->item]) +
               terms;
    if (state->costs.surcharge)
        cost += state->costs.surcharge(state->costs.context, a->item, b->item);
    if (cost < state->best.key)
        state->best = (Keyed){cost, to};
}

static inline double least_cost_in(const Boruvka *state, int node)
{
    if (state->node_trees[node] == state->trees[state->from])
        return INFINITY;
    double gap = sqrt(box_gap_squared(&state->index->boxes[node], state->index->entries[state->from].xyz));
    return state->costs.scale * gap + (state->terms[state->from] + state->least_terms[node]);
}

/* Sieves without a branch or a root; the margin leaves close calls to try_pair. */
static void search_leaf(Boruvka *state, int node, int first, int count)
{
    const IndexEntry *entries = state->index->entries;
    Vec3 from = entries[state->from].xyz;
    int tree = state->trees[state->from], near[INDEX_LEAF_SIZE] = {0}, found = 0;
    double terms = state->terms[state->from] + state->least_terms[node];
    double reach = (state->best.key - terms + FILTER_MARGIN * (fabs(state->best.key) + fabs(terms))) /
                   state->costs.scale;
    for (int to = first; to < first + count; to++) {
        near[found] = to;
        found += (state->trees[to] != tree) & !(chord_squared(from, entries[to].xyz) > reach * reach);
    }
    for (int i = 0; i < found; i++)
        try_pair(state, near[i]);
}

static void search_node(Boruvka *state, int node, int first, int count)
{
    if (count <= INDEX_LEAF_SIZE) {
        search_leaf(state, node, first, count);
        return;
    }
    double least[2] = {least_cost_in(state, 2 * node), least_cost_in(state, 2 * node + 1)};
    for (int turn = 0, half = least[1] < least[0]; turn < 2 && least[half] < state->best.key;
         turn++, half = !half)
        search_node(state, 2 * node + half, first + half * (count / 2), half ? count - count / 2 : count / 2);
}

static double least_cost_between(const Boruvka *state, int node, int other)
{
    const Box *a = &state->index->boxes[node], *b = &state->index->boxes[other];
    if (state->node_trees[node] != NONE && state->node_trees[node] == state->node_trees[other])
        return INFINITY;
    return state->costs.scale * sqrt(boxes_gap_squared(a, b)) +
           (state->least_terms[node] + state->least_terms[other]);
}

static void offer_way(Boruvka *state, int point)
{
    Keyed nearest = state->nearest[point], *way = &state->ways[state->trees[point]];
    if (nearest.index != NONE && nearest.key < way->key)
        *way = (Keyed){nearest.key, point};
}

/* Each point searches its own leaf and then the siblings, nearest first. The leaf's box rules out most of
 * those. */
static void search_from_leaf(Boruvka *state, Sibling leaf, Sibling *siblings, int depth)
{
    double least = NAN;
    for (int point = leaf.first; point < leaf.first + leaf.count; point++) {
        double limit = state->ways[state->trees[point]].key;
        if (state->nearest[point].index != NONE || state->nearest[point].key >= limit)
            continue;
        if (isnan(least)) {
            host_poll();
            least = INFINITY;
            for (Sibling *sibling = siblings; sibling < siblings + depth; sibling++)
                least = MIN(least, sibling->least = least_cost_between(state, leaf.node, sibling->node));
        }
        state->from = point;
        state->best = (Keyed){limit, NONE};
        if (state->node_trees[leaf.node] == NONE)
            search_leaf(state, leaf.node, leaf.first, leaf.count);
        for (int level = depth - 1; level >= 0 && least < state->best.key; level--)
            if (siblings[level].least < state->best.key &&
                least_cost_in(state, siblings[level].node) < state->best.key)
                search_node(state, siblings[level].node, siblings[level].first, siblings[level].count);
        state->nearest[point] = state->best;
        offer_way(state, point);
    }
}

static void search_from_node(Boruvka *state, Sibling own, Sibling *siblings, int depth)
{
    if (own.count <= INDEX_LEAF_SIZE) {
        search_from_leaf(state, own, siblings, depth);
        return;
    }
    int half = own.count / 2;
    const Sibling halves[2] = {{2 * own.node, own.first, half},
                               {2 * own.node + 1, own.first + half, own.count - half}};
    for (int i = 0; i < 2; i++) {
        siblings[depth] = halves[!i];
        search_from_node(state, halves[i], siblings, depth + 1);
    }
}

/* Pairs that still lead out go first, as they limit the searches. */
static void find_ways_out(Boruvka *state)
{
    for (int point = 0; point < state->index->count; point++) {
        Keyed *nearest = &state->nearest[point];
        if (nearest->index != NONE && state->trees[nearest->index] == state->trees[point])
            nearest->index = NONE;
        offer_way(state, point);
        poll_at(point);
    }
    search_from_node(state, (Sibling){1, 0, state->index->count}, (Sibling[DEEPEST]){0}, 0);
}

Edges spanning_tree_of_points(const PointIndex *index, PairCosts costs)
{
    Edges tree = {0};
    RESERVE(tree, index->count + 1);
    Scope scope = scope_open();
    int count = index->count, *parents = ints_identity(count);
    Boruvka state = {index,
                     costs,
                     NEW(double, count),
                     NEW(double, index->node_count),
                     NEW(int, count),
                     NEW(int, index->node_count),
                     NEW(Keyed, count)};
    Keyed *ways = state.ways = NEW(Keyed, count);
    for (int point = 0; point < count; point++) {
        state.terms[point] = costs.terms ? costs.terms[index->entries[point].item] : 0;
        state.nearest[point] = (Keyed){-INFINITY, NONE};
    }
    while (tree.count < count - 1) {
        for (int point = 0; point < count; point++) {
            state.trees[point] = find_root(parents, point);
            ways[point] = (Keyed){INFINITY, NONE};
        }
        label_nodes(&state, 1, 0, count);
        find_ways_out(&state);
        /* Ways that close a cycle tie with the others on it, so any one of them may go. */
        for (const Keyed *way = ways; way < ways + count; way++)
            if (way->index != NONE && join_sets(parents, way->index, state.nearest[way->index].index))
                PUSH(tree, (Edge){{index->entries[way->index].item,
                                   index->entries[state.nearest[way->index].index].item},
                                  way->key});
    }
    scope_close(scope);
    sort_by_length(&tree);
    return tree;
}
