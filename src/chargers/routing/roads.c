/*
 * Dijkstra's algorithm on pairs of cost and length. Two costs tie if they differ by no more than their own
 * rounding, so that neither the unit nor a prohibitive cost elsewhere decides what is a tie. The nodes that
 * tie for the least cost are settled in order of length, as free edges may lead from one to another.
 */
#include "chargers/routing/roads.h"

RoadSearch road_search_new(const ChargerProblem *problem)
{
    int node_count = problem->roads.graph->node_count;
    RoadSearch search = {.roads = &problem->roads,
                         .one_edge = problem->model == HOPS_ON_EDGES,
                         .hops = NEW(Hop, node_count),
                         .via = NEW(int, node_count),
                         .is_settled = NEW(bool, node_count),
                         .reached = ints_with_room(node_count),
                         .by_cost = heap_new(),
                         .tied = heap_new()};
    for (int node = 0; node < node_count; node++)
        search.hops[node] = NO_HOP;
    return search;
}

static double most_that_ties(double sum)
{
    return sum * (1 + SUM_ERROR);
}

static bool is_better(RoadSearch *search, Hop hop, Hop known)
{
    if (isinf(hop.cost) || hop.cost > most_that_ties(known.cost))
        return false;
    if (most_that_ties(hop.cost) < known.cost)
        return true;
    if (hop.cost > 0 && fabs(hop.length - known.length) > LIMIT_TOLERANCE * known.length)
        search->broke_tie = true;
    return hop.length < known.length;
}

static void reach(RoadSearch *search, int node, Hop hop)
{
    if (isinf(search->hops[node].cost))
        PUSH(search->reached, node);
    search->hops[node] = hop;
    if (hop.cost <= search->tied_cost)
        heap_push(&search->tied, hop.length, node);
    else
        heap_push(&search->by_cost, hop.cost, node);
}

static void gather_tied(RoadSearch *search)
{
    Heap *by_cost = &search->by_cost;
    INVARIANT(by_cost->count > 0);
    search->tied_cost = most_that_ties(by_cost->items[0].key);
    while (by_cost->count && by_cost->items[0].key <= search->tied_cost) {
        int node = heap_pop(by_cost).index;
        if (!search->is_settled[node])
            heap_push(&search->tied, search->hops[node].length, node);
    }
}

/* Some reached node must be unsettled. */
static int settle_next(RoadSearch *search)
{
    for (;;) {
        while (search->tied.count == 0)
            gather_tied(search);
        int node = heap_pop(&search->tied).index;
        if (!search->is_settled[node]) {
            search->is_settled[node] = true;
            return node;
        }
    }
}

static void forget_last_search(RoadSearch *search)
{
    while (search->reached.count) {
        int node = POP(search->reached);
        search->hops[node] = NO_HOP;
        search->is_settled[node] = false;
    }
    search->by_cost.count = search->tied.count = 0;
    search->tied_cost = 0;
}

void road_search_run(RoadSearch *search, int start, bool backward, double range, int target)
{
    const Graph *graph = search->roads->graph;
    const Hop *hops = search->hops;
    range = MIN(range, DBL_MAX);
    forget_last_search(search);
    reach(search, start, (Hop){0, 0});
    host_poll();

    /* A cheap, long path can beat a short one, so the search goes on while any short one is waiting. */
    for (int waiting = 1, steps = 0; waiting > 0; steps++) {
        int node = settle_next(search);
        Hop here = hops[node];
        poll_at(steps);
        if (node == target)
            return;
        waiting -= here.length <= range;
        FOR_ARCS (arc, graph, node) {
            bool leaves_first_end = (graph->edges.items[arc->edge].ends[0] == node) != backward;
            Hop there = {here.length + arc->length,
                         here.cost + search->roads->costs[!leaves_first_end][arc->edge]};
            if (search->is_settled[arc->head] || !is_better(search, there, hops[arc->head]))
                continue;
            waiting += (there.length <= range) - (hops[arc->head].length <= range);
            search->via[arc->head] = arc->edge;
            reach(search, arc->head, there);
        }
        if (search->one_edge)
            return;
    }
}
