/*
 * Join each city to one more vertex at its airport's cost. A spanning tree of that graph is a forest with
 * an airport per tree. In a minimum one, each edge of the railways' spanning forest competes with one
 * airport: the dearer of the cheapest on its two sides, among the cheaper edges. So
 *
 *     cost = all airports + the sum over the edges taken of (length - displaced airport).
 *
 * Adding the same amount to all airports changes no such pair. So the best forest with any number of
 * components takes the edges that save most.
 */
#include "airports/start/free_forest.h"

#include "base/union_find.h"

Exchanges rank_exchanges(const Edges *tree, const double *airport_costs, int city_count)
{
    Exchanges exchanges = {.ranking = NEW(Keyed, tree->count), .displaced = NEW(int, tree->count)};
    /* Each set's root is its cheapest airport. */
    int *parents = ints_identity(city_count);
    for (int i = 0; i < tree->count; i++) {
        int kept = find_root(parents, tree->items[i].ends[0]),
            displaced = find_root(parents, tree->items[i].ends[1]);
        if (airport_costs[displaced] < airport_costs[kept] ||
            (airport_costs[displaced] == airport_costs[kept] && displaced < kept))
            SWAP(int, kept, displaced);
        INVARIANT(kept != displaced);
        parents[displaced] = kept;
        exchanges.ranking[i] = (Keyed){tree->items[i].length - airport_costs[displaced], i};
        exchanges.displaced[i] = displaced;
        poll_at(i);
    }
    memory_free(parents);
    sort_keyed(exchanges.ranking, tree->count);
    return exchanges;
}

Edges cheapest_free_forest(const Edges *tree, const double *airport_costs, int city_count, int components,
                           int least_components)
{
    Edges forest = {0};
    Exchanges exchanges = rank_exchanges(tree, airport_costs, city_count);
    int most = MIN(tree->count, city_count - (components ? components : least_components));
    for (int i = 0; i < most && (components || exchanges.ranking[i].key < 0); i++)
        PUSH(forest, tree->items[exchanges.ranking[i].index]);
    memory_free(exchanges.ranking);
    memory_free(exchanges.displaced);
    return forest;
}
