/*
 * Borůvka's algorithm. In each round every tree of a forest takes its cheapest pair to another tree. Such a
 * pair is in some minimum spanning tree, and each round at least halves the number of trees.
 *
 * The pairs are found in the k-d tree. No pair of point p with a point in node N costs less than
 *
 *     scale * (the gap from p to N's box) + term(p) + (the least term in N),
 *
 * as a chord is at most the distance, and no surcharge is negative. Trees only grow, so a point's cheapest
 * pair out never gets cheaper: it holds while it still leads out, and is a lower limit after that.
 */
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
    int from;       /* the point that is searching */
    Keyed best;     /* its cheapest pair so far, or with NONE the cost to beat */
} PointForest;

/* The other half of a node on the way from the root to a leaf. */
typedef struct {
    int node, first, count;
    double least; /* the cost from any point of the leaf */
} Sibling;

/* Each level halves a count that is an int. */
enum { DEEPEST = 32 };

static void label_nodes(PointForest *forest, int node, int first, int count)
{
    int *tree = &forest->node_trees[node];
    double *least = &forest->least_terms[node];
    if (count > INDEX_LEAF_SIZE) {
        label_nodes(forest, 2 * node, first, count / 2);
        label_nodes(forest, 2 * node + 1, first + count / 2, count - count / 2);
        *tree = forest->node_trees[2 * node] == forest->node_trees[2 * node + 1]
                    ? forest->node_trees[2 * node]
                    : NONE;
        *least = MIN(forest->least_terms[2 * node], forest->least_terms[2 * node + 1]);
        return;
    }
    *tree = forest->trees[first];
    *least = INFINITY;
    for (int point = first; point < first + count; point++) {
        if (forest->trees[point] != *tree)
            *tree = NONE;
        *least = MIN(*least, forest->terms[point]);
    }
}

static void try_pair(PointForest *forest, int to)
{
    const PointIndex *index = forest->index;
    const IndexEntry *a = &index->entries[forest->from], *b = &index->entries[to];
    double terms = forest->terms[forest->from] + forest->terms[to];
    double cost = forest->costs.scale * sqrt(chord_squared(a->xyz, b->xyz)) + terms;
    if (cost >= forest->best.key)
        return;
    if (index->space->is_ellipsoid)
        cost = forest->costs.scale *
                   space_distance(index->space, &index->places[a->item], &index->places[b->item]) +
               terms;
    if (forest->costs.surcharge)
        cost += forest->costs.surcharge(forest->costs.context, a->item, b->item);
    if (cost < forest->best.key)
        forest->best = (Keyed){cost, to};
}

static inline double least_cost_in(const PointForest *forest, int node)
{
    if (forest->node_trees[node] == forest->trees[forest->from])
        return INFINITY;
    double gap = sqrt(box_gap_squared(&forest->index->boxes[node], forest->index->entries[forest->from].xyz));
    return forest->costs.scale * gap + (forest->terms[forest->from] + forest->least_terms[node]);
}

/* Sieves without a branch or a root; the margin leaves close calls to try_pair. */
static void search_leaf(PointForest *forest, int node, int first, int count)
{
    const IndexEntry *entries = forest->index->entries;
    Vec3 from = entries[forest->from].xyz;
    int tree = forest->trees[forest->from], near[INDEX_LEAF_SIZE] = {0}, found = 0;
    double terms = forest->terms[forest->from] + forest->least_terms[node];
    double reach = (forest->best.key - terms + FILTER_MARGIN * (fabs(forest->best.key) + fabs(terms))) /
                   forest->costs.scale;
    for (int to = first; to < first + count; to++) {
        near[found] = to;
        found += (forest->trees[to] != tree) & !(chord_squared(from, entries[to].xyz) > reach * reach);
    }
    for (int i = 0; i < found; i++)
        try_pair(forest, near[i]);
}

static void search_node(PointForest *forest, int node, int first, int count)
{
    if (count <= INDEX_LEAF_SIZE) {
        search_leaf(forest, node, first, count);
        return;
    }
    double least[2] = {least_cost_in(forest, 2 * node), least_cost_in(forest, 2 * node + 1)};
    int firsts[2] = {first, first + count / 2}, counts[2] = {count / 2, count - count / 2};
    int nearer = least[1] < least[0] ? 1 : 0, further = 1 - nearer;
    if (least[nearer] < forest->best.key)
        search_node(forest, 2 * node + nearer, firsts[nearer], counts[nearer]);
    if (least[further] < forest->best.key)
        search_node(forest, 2 * node + further, firsts[further], counts[further]);
}

static double least_cost_between(const PointForest *forest, int node, int other)
{
    const Box *a = &forest->index->boxes[node], *b = &forest->index->boxes[other];
    if (forest->node_trees[node] != NONE && forest->node_trees[node] == forest->node_trees[other])
        return INFINITY;
    return forest->costs.scale * sqrt(boxes_gap_squared(a, b)) +
           (forest->least_terms[node] + forest->least_terms[other]);
}

static void offer_way(PointForest *forest, int point)
{
    Keyed nearest = forest->nearest[point], *way = &forest->ways[forest->trees[point]];
    if (nearest.index != NONE && nearest.key < way->key)
        *way = (Keyed){nearest.key, point};
}

/* Sets each sibling's least cost from the leaf, and returns the least of those. */
static double rate_siblings(const PointForest *forest, int leaf, Sibling *siblings, int depth)
{
    double least = INFINITY;
    for (int level = 0; level < depth; level++) {
        siblings[level].least = least_cost_between(forest, leaf, siblings[level].node);
        least = MIN(least, siblings[level].least);
    }
    return least;
}

/* Each point searches its own leaf and then the siblings, nearest first. The leaf's box rules out most. */
static void search_from_leaf(PointForest *forest, Sibling leaf, Sibling *siblings, int depth)
{
    double least = INFINITY;
    bool are_rated = false;
    for (int point = leaf.first; point < leaf.first + leaf.count; point++) {
        double limit = forest->ways[forest->trees[point]].key;
        if (forest->nearest[point].index != NONE || forest->nearest[point].key >= limit)
            continue;
        if (!are_rated) {
            host_poll();
            least = rate_siblings(forest, leaf.node, siblings, depth);
            are_rated = true;
        }
        forest->from = point;
        forest->best = (Keyed){limit, NONE};
        if (forest->node_trees[leaf.node] == NONE)
            search_leaf(forest, leaf.node, leaf.first, leaf.count);
        for (int level = depth - 1; level >= 0 && least < forest->best.key; level--)
            if (siblings[level].least < forest->best.key &&
                least_cost_in(forest, siblings[level].node) < forest->best.key)
                search_node(forest, siblings[level].node, siblings[level].first, siblings[level].count);
        forest->nearest[point] = forest->best;
        offer_way(forest, point);
    }
}

static void search_from_node(PointForest *forest, Sibling own, Sibling *siblings, int depth)
{
    if (own.count <= INDEX_LEAF_SIZE) {
        search_from_leaf(forest, own, siblings, depth);
        return;
    }
    int half = own.count / 2;
    const Sibling halves[2] = {
        {.node = 2 * own.node, .first = own.first, .count = half},
        {.node = 2 * own.node + 1, .first = own.first + half, .count = own.count - half}};
    for (int i = 0; i < 2; i++) {
        siblings[depth] = halves[1 - i];
        search_from_node(forest, halves[i], siblings, depth + 1);
    }
}

/* Pairs that still lead out go first, as they limit the searches. */
static void find_ways_out(PointForest *forest)
{
    for (int point = 0; point < forest->index->count; point++) {
        Keyed *nearest = &forest->nearest[point];
        if (nearest->index != NONE && forest->trees[nearest->index] == forest->trees[point])
            nearest->index = NONE;
        offer_way(forest, point);
        poll_at(point);
    }
    Sibling siblings[DEEPEST] = {0};
    search_from_node(forest, (Sibling){.node = 1, .count = forest->index->count}, siblings, 0);
}

/* Ways that close a cycle tie with the others on it, so any one of them may go. */
static void join_trees(const PointForest *forest, int *parents, Edges *edges)
{
    const IndexEntry *entries = forest->index->entries;
    for (int tree = 0; tree < forest->index->count; tree++) {
        Keyed way = forest->ways[tree];
        if (way.index == NONE)
            continue;
        int to = forest->nearest[way.index].index;
        INVARIANT(forest->trees[way.index] == tree && forest->trees[to] != tree);
        if (join_sets(parents, way.index, to))
            PUSH(*edges, (Edge){.ends = {entries[way.index].item, entries[to].item}, .length = way.key});
    }
}

Edges spanning_tree_of_points(const PointIndex *index, PairCosts costs)
{
    Edges tree = {0};
    RESERVE(tree, index->count + 1);
    Scope scope = scope_open();
    int count = index->count, *parents = ints_identity(count);
    PointForest forest = {.index = index,
                          .costs = costs,
                          .terms = NEW(double, count),
                          .least_terms = NEW(double, index->node_count),
                          .trees = NEW(int, count),
                          .node_trees = NEW(int, index->node_count),
                          .nearest = NEW(Keyed, count),
                          .ways = NEW(Keyed, count)};
    for (int point = 0; point < count; point++) {
        forest.terms[point] = costs.terms ? costs.terms[index->entries[point].item] : 0;
        forest.nearest[point] = (Keyed){-INFINITY, NONE};
    }
    while (tree.count < count - 1) {
        for (int point = 0; point < count; point++) {
            forest.trees[point] = find_root(parents, point);
            forest.ways[point] = (Keyed){INFINITY, NONE};
        }
        label_nodes(&forest, 1, 0, count);
        find_ways_out(&forest);
        join_trees(&forest, parents, &tree);
    }
    scope_close(scope);
    sort_by_length(&tree);
    return tree;
}
