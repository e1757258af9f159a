/*
 * Kruskal's algorithm takes the edges in order of length, and keeps those that join two trees. Each is a
 * shortest edge out of its tree, so the kept edges are always part of some minimum spanning forest.
 */
#include "graph/spanning.h"

#include "base/union_find.h"

static Keyed *order_by_length(const Edge *edges, int count)
{
    Keyed *order = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){edges[i].length, i};
    sort_keyed(order, count);
    return order;
}

Edges spanning_forest(const Edge *edges, int count, int node_count, Ints *positions)
{
    Edges forest = {0};
    RESERVE(forest, node_count + 1);
    Keyed *order = order_by_length(edges, count);
    int *parents = ints_identity(node_count);
    for (int i = 0; i < count && forest.count < node_count - 1; i++) {
        Edge edge = edges[order[i].index];
        poll_at(i);
        if (!join_sets(parents, edge.ends[0], edge.ends[1]))
            continue;
        PUSH(forest, edge);
        if (positions)
            PUSH(*positions, order[i].index);
    }
    memory_free(order);
    memory_free(parents);
    return forest;
}

void sort_by_length(Edges *edges)
{
    Scope scope = scope_open();
    const Edge *unsorted = COPY(edges->items, edges->count);
    const Keyed *order = order_by_length(unsorted, edges->count);
    for (int i = 0; i < edges->count; i++)
        edges->items[i] = unsorted[order[i].index];
    scope_close(scope);
}
