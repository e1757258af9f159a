#include "edges/reduce/trees.h"

#include "graph/paths.h"

typedef struct {
    const Streets *streets;
    int *degrees;
    bool *is_peeled; /* per edge */
    /* Per node: how far below it the furthest uncovered point is, and how far beyond it facilities below
     * reach. */
    double *needs, *spares;
    GraphPoints placed;
} Peeling;

static bool is_wanting(const Peeling *peeling, int node)
{
    return peeling->needs[node] > peeling->spares[node] + peeling->streets->tolerance / 2;
}

static void peel_edge(Peeling *peeling, int leaf, const Arc *arc)
{
    const Streets *streets = peeling->streets;
    double radius = streets->radius, tolerance = streets->tolerance / 2, spare = peeling->spares[leaf];
    bool is_demand = streets->is_demand.items[arc->edge], is_open = is_wanting(peeling, leaf);
    /* Where along the edge the uncovered demand starts; negative if it is below the leaf. */
    double start = is_open ? -peeling->needs[leaf] : MAX(spare, 0);
    is_open |= is_demand && spare < arc->length - tolerance;
    /* Each start is reckoned from the first, as a running sum would drift along a long edge. */
    double first_start = start;
    for (int count = 1; is_open && start + radius < arc->length - tolerance; count++) {
        poll_at(peeling->placed.count);
        PUSH(peeling->placed, point_from(&streets->graph, arc->edge, leaf, start + radius));
        spare = start = first_start + 2 * radius * count;
        is_open = is_demand && spare < arc->length - tolerance;
    }
    if (is_open)
        peeling->needs[arc->head] = MAX(peeling->needs[arc->head], arc->length - start);
    else
        peeling->spares[arc->head] = MAX(peeling->spares[arc->head], spare - arc->length);
}

static Peeling peel(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    int nodes = graph->node_count;
    Peeling peeling = {streets, NEW(int, nodes), NEW(bool, graph->edges.count),
                       doubles_filled(nodes, -INFINITY), doubles_filled(nodes, -INFINITY)};
    for (int node = 0; node < nodes; node++)
        peeling.degrees[node] = graph_degree(graph, node);
    for (int node = 0; node < nodes; node++) {
        poll_at(node);
        for (int leaf = node; peeling.degrees[leaf] == 1;) {
            const Arc *arc = graph->arcs + graph->first_arc[leaf];
            while (peeling.is_peeled[arc->edge])
                arc++;
            peeling.is_peeled[arc->edge] = true;
            peel_edge(&peeling, leaf, arc);
            peeling.degrees[leaf] = 0;
            leaf = arc->head;
            if (--peeling.degrees[leaf] == 0 && is_wanting(&peeling, leaf))
                PUSH(peeling.placed, point_from(graph, arc->edge, leaf, 0));
        }
    }
    return peeling;
}

static void copy_edge(Streets *to, int index, int from_node, int to_node)
{
    double length = to->parent->graph.edges.items[index].length;
    PUSH(to->segments, (Segment){index, 0, length});
    streets_close_edge(to, from_node, to_node, length, to->parent->is_demand.items[index]);
}

static const Streets *unpeeled(const Peeling *peeling)
{
    const Graph *graph = &peeling->streets->graph;
    Streets *core = streets_derive(peeling->streets);
    for (int edge = 0; edge < graph->edges.count; edge++)
        if (!peeling->is_peeled[edge])
            copy_edge(core, edge, graph->edges.items[edge].ends[0], graph->edges.items[edge].ends[1]);
    for (int node = 0; node < graph->node_count; node++) {
        if (peeling->degrees[node] == 0 || !is_wanting(peeling, node))
            continue;
        /* A facility on this edge does no better than one at its node, which is where it is lifted to. */
        GraphPoint at = node_point(graph, node);
        PUSH(core->segments, (Segment){at.edge, at.offset, at.offset});
        streets_close_edge(core, node, core->graph.node_count++, clamp(peeling->needs[node], 0, core->radius),
                           true);
    }
    graph_link(&core->graph);
    return core;
}

const Streets *prune_trees(const Streets *streets, GraphPoints *forced)
{
    /* Taking out what they cover leaves trees that force nothing, so the second peeling only finds the needs.
     */
    Peeling peeling = peel(streets);
    if (peeling.placed.count == 0)
        return unpeeled(&peeling);
    APPEND(*forced, peeling.placed.items, peeling.placed.count);
    const Streets *rest = streets_less(streets, &peeling.placed);
    peeling = peel(rest);
    streets_lift(rest, streets, &peeling.placed);
    APPEND(*forced, peeling.placed.items, peeling.placed.count);
    return unpeeled(&peeling);
}

GraphPoints cover_spanning_tree(const Streets *streets)
{
    Scope scope = scope_open();
    const Graph *graph = &streets->graph;
    Paths paths = paths_new(graph);
    for (int node = 0; node < graph->node_count; node++)
        if (isinf(paths.distances[node])) {
            paths_from_node(&paths, node, 0);
            paths_finish(&paths, INFINITY);
        }
    Streets *tree = streets_derive(streets);
    for (int edge = 0; edge < graph->edges.count; edge++) {
        int from = graph->edges.items[edge].ends[0], to = graph->edges.items[edge].ends[1];
        if (paths.via[from] != edge && paths.via[to] != edge)
            *(paths.distances[from] > paths.distances[to] ? &from : &to) = tree->graph.node_count++;
        copy_edge(tree, edge, from, to);
    }
    graph_link(&tree->graph);
    GraphPoints placed = peel(tree).placed;
    scope_keep(scope, placed.items);
    scope_close(scope);
    return placed;
}
