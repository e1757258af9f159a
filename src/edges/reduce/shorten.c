/*
 * A chain of edges through nodes of degree 2, all demand or all not, is one edge. A demand edge longer than
 * twice the radius r has a facility on it in every cover, and one facility covers 2r of it. So taking 2r out
 * of it lowers the optimum by exactly 1: a cover of either graph turns into one of the other by dropping or
 * adding a facility, with the same reaches at the two ends.
 */
#include "edges/reduce/shorten.h"

#include "graph/paths.h"

static bool is_passed_through(const Streets *streets, int node)
{
    const Arc *arcs = streets->graph.arcs + streets->graph.first_arc[node];
    return graph_degree(&streets->graph, node) == 2 &&
           streets->is_demand.items[arcs[0].edge] == streets->is_demand.items[arcs[1].edge];
}

static int renumber(Streets *joined, int *numbers, int node)
{
    if (numbers[node] == NONE)
        numbers[node] = joined->graph.node_count++;
    return numbers[node];
}

static void join_chain(Streets *joined, int start, const Arc *arc, bool *is_used, int *numbers)
{
    const Graph *graph = &joined->parent->graph;
    int node = start;
    while (true) {
        Segment segment = {.edge = arc->edge, .from = 0, .to = arc->length};
        if (graph->edges.items[arc->edge].ends[0] != node)
            SWAP(double, segment.from, segment.to);
        PUSH(joined->segments, segment);
        poll_at(joined->segments.count);
        is_used[arc->edge] = true;
        node = arc->head;
        if (node == start || !is_passed_through(joined->parent, node))
            break;
        const Arc *arcs = graph->arcs + graph->first_arc[node];
        arc = arcs[0].edge == arc->edge ? &arcs[1] : &arcs[0];
    }
    int from = renumber(joined, numbers, start);
    int to = renumber(joined, numbers, arc->head);
    streets_close_chain(joined, from, to, joined->parent->is_demand.items[arc->edge]);
}

static const Streets *join_chains(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    Streets *joined = streets_derive(streets);
    bool *is_used = NEW(bool, graph->edges.count);
    int *numbers = ints_filled(graph->node_count, NONE);
    joined->graph.node_count = 0;
    /* The second pass finds the plain rings. */
    for (int pass = 0; pass < 2; pass++)
        for (int node = 0; node < graph->node_count; node++)
            FOR_ARCS (arc, graph, node)
                if (!is_used[arc->edge] && (pass == 1 || !is_passed_through(streets, node)))
                    join_chain(joined, node, arc, is_used, numbers);
    graph_link(&joined->graph);
    return joined;
}

Shortening shorten_chains(const Streets *streets)
{
    const Streets *joined = join_chains(streets);
    Shortening shortening = {.joined = joined,
                             .shortened = streets_derive(joined),
                             .removed = NEW(int, joined->graph.edges.count)};
    double span = 2 * streets->radius;
    for (int index = 0; index < joined->graph.edges.count; index++) {
        Edge edge = joined->graph.edges.items[index];
        bool is_demand = joined->is_demand.items[index];
        int removed = 0;
        if (is_demand)
            removed = MAX((int)ceil((edge.length - streets->tolerance / 2) / span) - 1, 0);
        shortening.removed[index] = removed;
        shortening.saved += removed;
        streets_close_edge(shortening.shortened, edge.ends[0], edge.ends[1], edge.length - removed * span,
                           is_demand);
    }
    graph_link(&shortening.shortened->graph);
    return shortening;
}

/*
 * The removed length goes back in at an edge's first end. New facilities continue the spacing of the one that
 * is nearest to that end, so that cover passes through as it did.
 */
GraphPoints lengthen_cover(const Shortening *shortening, const GraphPoints *facilities)
{
    const Graph *graph = &shortening->shortened->graph;
    double span = 2 * shortening->joined->radius;
    GraphPoints cover = {0};
    RESERVE(cover, (int64_t)facilities->count + shortening->saved + 1);
    Scope scope = scope_open();
    Paths paths = paths_from_points(graph, facilities, INFINITY);
    double *first_on_edge = doubles_filled(graph->edges.count, INFINITY);
    for (int i = 0; i < facilities->count; i++) {
        GraphPoint at = facilities->items[i];
        first_on_edge[at.edge] = MIN(first_on_edge[at.edge], at.offset);
        PUSH(cover, (GraphPoint){at.edge, MIN(at.offset + shortening->removed[at.edge] * span,
                                              shortening->joined->graph.edges.items[at.edge].length)});
    }

    for (int edge = 0; edge < graph->edges.count; edge++) {
        const int *ends = graph->edges.items[edge].ends;
        double distance = paths.distances[ends[0]];
        bool is_ahead = paths.via[ends[0]] == edge && (ends[0] != ends[1] || first_on_edge[edge] <= distance);
        double first = is_ahead ? distance : span - distance;
        for (int i = 0; i < shortening->removed[edge]; i++) {
            PUSH(cover, (GraphPoint){edge, first + i * span});
            poll_at(cover.count);
        }
    }
    INVARIANT(cover.count == facilities->count + shortening->saved);
    scope_close(scope);
    return cover;
}
