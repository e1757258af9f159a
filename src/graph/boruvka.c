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
    int from;
    Keyed best;
} Boruvka;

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
    int tree = state->trees[state->from], near[INDEX_LEAF_SIZE], found = 0;
    double terms = state->terms[state->from] + state->least_terms[node];
    double reach =
        (state->best.key - terms + 1e-12 * (fabs(state->best.key) + fabs(terms))) / state->costs.scale;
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

/* The same for a node that holds the point: its own half needs no test, and makes the other's test sharp. */
static void search_around(Boruvka *state, int node, int first, int count)
{
    if (state->node_trees[node] != NONE)
        return;
    if (count <= INDEX_LEAF_SIZE) {
        search_node(state, node, first, count);
        return;
    }
    int firsts[2] = {first, first + count / 2}, counts[2] = {count / 2, count - count / 2};
    int own = state->from >= firsts[1];
    search_around(state, 2 * node + own, firsts[own], counts[own]);
    if (least_cost_in(state, 2 * node + !own) < state->best.key)
        search_node(state, 2 * node + !own, firsts[!own], counts[!own]);
}

/* Sets, per tree, its cheapest way out and the point that it starts from. Pairs that still lead out go first.
 */
static void find_ways_out(Boruvka *state, Keyed *ways)
{
    int count = state->index->count;
    for (int pass = 0; pass < 2; pass++)
        for (int point = 0; point < count; point++) {
            Keyed *nearest = &state->nearest[point], *way = &ways[state->trees[point]];
            poll_at(point | 1008);
            if (nearest->index != NONE && state->trees[nearest->index] == state->trees[point])
                nearest->index = NONE;
            if (pass == 1 && nearest->index == NONE && nearest->key < way->key) {
                state->from = point;
                state->best = (Keyed){way->key, NONE};
                search_around(state, 1, 0, count);
                *nearest = state->best;
            }
            if (nearest->index != NONE && nearest->key < way->key)
                *way = (Keyed){nearest->key, point};
        }
}

Edges spanning_tree_of_points(const PointIndex *index, PairCosts costs)
{
    Scope scope = scope_open();
    int count = index->count, *parents = ints_identity(count);
    Boruvka state = {index,
                     costs,
                     NEW(double, count),
                     NEW(double, index->node_count),
                     NEW(int, count),
                     NEW(int, index->node_count),
                     NEW(Keyed, count)};
    Keyed *ways = NEW(Keyed, count);
    Edges tree = {0};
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
        find_ways_out(&state, ways);
        /* Ways that close a cycle tie with the others on it, so any one of them may go. */
        for (const Keyed *way = ways; way < ways + count; way++)
            if (way->index != NONE && join_sets(parents, way->index, state.nearest[way->index].index))
                PUSH(tree, (Edge){{index->entries[way->index].item,
                                   index->entries[state.nearest[way->index].index].item},
                                  way->key});
    }
    Edges sorted = spanning_forest(tree.items, tree.count, count, NULL);
    scope_keep(scope, sorted.items);
    scope_close(scope);
    return sorted;
}
