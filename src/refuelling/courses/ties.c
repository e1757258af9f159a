/*
 * An arc lies on a cheapest path exactly if it costs what its two ends differ by. Any walk along such arcs is
 * as cheap as can be, so those between two sites can be exchanged freely, and only the shortest matters. It
 * is found by a second search, backwards along those arcs and by length, which all of a source's courses
 * share.
 */
#include "refuelling/courses/ties.h"

TiedPaths *tied_paths_new(const RefuelProblem *problem, const Lists *sites_at)
{
    const Roads *roads = &problem->roads;
    TiedPaths *paths = NEW(TiedPaths, 1);
    *paths = (TiedPaths){.problem = problem,
                         .sites_at = sites_at,
                         .cheapest = paths_new(roads->graph),
                         .ranks = ints_filled(roads->graph->node_count, NONE),
                         .shortest = paths_new(roads->graph),
                         .list_of = ints_filled(roads->graph->node_count, NONE),
                         .tails = lists_new()};
    paths->graphs[0] = graph_directed(roads->graph, roads->costs, false);
    paths->graphs[1] =
        roads->is_directed ? graph_directed(roads->graph, roads->costs, true) : paths->graphs[0];
    RESERVE(paths->lengths, 1);
    return paths;
}

void tied_paths_start(TiedPaths *paths, int source, bool is_turned)
{
    for (int i = 0; i < paths->cheapest.touched.count; i++) {
        int node = paths->cheapest.touched.items[i];
        paths->ranks[node] = paths->list_of[node] = NONE;
    }
    lists_clear(&paths->tails);
    paths->lengths.count = 0;
    paths->source = source;
    paths->is_turned = is_turned;
    paths->settled = 0;
    paths_clear(&paths->cheapest);
    paths->cheapest.graph = &paths->graphs[is_turned];
    paths_from_node(&paths->cheapest, source, 0);
}

static double most_that_ties(const TiedPaths *paths, double cost)
{
    return cost * (1 + SUM_ERROR) + paths->problem->cost_error;
}

/* Nodes that are no dearer than this one may still lead to it, so they are settled too. */
bool tied_paths_reach(TiedPaths *paths, int node)
{
    Paths *cheapest = &paths->cheapest;
    const Heap *waiting = &cheapest->heap;
    while (waiting->count && waiting->items[0].key <= most_that_ties(paths, cheapest->distances[node])) {
        int next = paths_next(cheapest, INFINITY);
        if (next != NONE)
            paths->ranks[next] = paths->settled++;
        poll_at(paths->settled);
    }
    return paths->ranks[node] != NONE;
}

/* The next search step from a node, over the arcs into it that lie on cheapest paths. */
static void step_back(TiedPaths *paths, int node, double reach)
{
    const double *costs = paths->cheapest.distances;
    const Edge *edges = paths->problem->roads.graph->edges.items;
    double limit = most_that_ties(paths, costs[node]);
    FOR_ARCS (arc, &paths->graphs[!paths->is_turned], node) {
        double length = paths->shortest.distances[node] + edges[arc->edge].length;
        if (paths->ranks[arc->head] != NONE && costs[arc->head] + arc->length <= limit && length <= reach)
            paths_from_node(&paths->shortest, arc->head, length);
    }
}

int tied_paths_into(TiedPaths *paths, int node)
{
    if (paths->list_of[node] != NONE)
        return paths->list_of[node];
    Paths *shortest = &paths->shortest;
    double reach = longest_stretch(paths->problem);
    paths_clear(shortest);
    paths_from_node(shortest, node, 0);
    while (shortest->heap.count) {
        Keyed next = heap_pop(&shortest->heap);
        if (next.key > shortest->distances[next.index])
            continue;
        bool is_other = next.index != node, has_sites = list_size(paths->sites_at, next.index) > 0;
        if (is_other && (has_sites || next.index == paths->source)) {
            lists_add(&paths->tails, next.index);
            PUSH(paths->lengths, next.key);
        }
        if (!is_other || !has_sites)
            step_back(paths, next.index, reach);
    }
    paths->list_of[node] = paths->tails.count;
    lists_close(&paths->tails);
    return paths->list_of[node];
}
