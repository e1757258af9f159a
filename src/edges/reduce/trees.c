/*
 * Edges are peeled from the leaves up. A facility is placed only when the furthest uncovered point below is a
 * whole radius away. Every cover has one at or below that place, and moving it up there loses nothing below
 * and reaches further above, so some optimum holds all that are placed.
 *
 * Invariant: all that is peeled below a node comes down to two numbers, its need and its spare. It is covered
 * if the spare is at least the need, and otherwise by any facility within radius - need of the node.
 */
#include "edges/reduce/trees.h"

#include "graph/paths.h"

typedef struct {
    const Streets *streets;
    int *degrees;    /* per node, its edges that are not peeled */
    bool *is_peeled; /* per edge */
    double *needs;   /* per node, how far below it the furthest uncovered point is */
    double *spares;  /* per node, how far beyond it the facilities below reach */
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
    if (is_demand && spare < arc->length - tolerance)
        is_open = true;
    /* Each start is reckoned from the first, as a running sum would drift along a long edge. */
    double first_start = start;
    for (int count = 1; is_open && start + radius < arc->length - tolerance; count++) {
        poll_at(peeling->placed.count);
        PUSH(peeling->placed, point_from(&streets->graph, arc->edge, leaf, start + radius));
        start = first_start + 2 * radius * count;
        spare = start;
        is_open = is_demand && spare < arc->length - tolerance;
    }
    if (is_open)
        peeling->needs[arc->head] = MAX(peeling->needs[arc->head], arc->length - start);
    else
        peeling->spares[arc->head] = MAX(peeling->spares[arc->head], spare - arc->length);
}

static const Arc *unpeeled_arc(const Peeling *peeling, int leaf)
{
    const Graph *graph = &peeling->streets->graph;
    int arc = graph->first_arc[leaf];
    while (peeling->is_peeled[graph->arcs[arc].edge])
        arc++;
    INVARIANT(arc < graph->first_arc[leaf + 1]);
    return &graph->arcs[arc];
}

static Peeling peel(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    int nodes = graph->node_count;
    Peeling peeling = {.streets = streets,
                       .degrees = NEW(int, nodes),
                       .is_peeled = NEW(bool, graph->edges.count),
                       .needs = doubles_filled(nodes, -INFINITY),
                       .spares = doubles_filled(nodes, -INFINITY)};
    for (int node = 0; node < nodes; node++)
        peeling.degrees[node] = graph_degree(graph, node);
    for (int node = 0; node < nodes; node++) {
        poll_at(node);
        int leaf = node;
        while (peeling.degrees[leaf] == 1) {
            const Arc *arc = unpeeled_arc(&peeling, leaf);
            peeling.is_peeled[arc->edge] = true;
            peel_edge(&peeling, leaf, arc);
            peeling.degrees[leaf] = 0;
            leaf = arc->head;
            peeling.degrees[leaf]--;
            /* The root of a whole tree has nothing above it to wait for. */
            if (peeling.degrees[leaf] == 0 && is_wanting(&peeling, leaf))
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
    Peeling peeling = peel(streets);
    if (peeling.placed.count == 0)
        return unpeeled(&peeling);
    APPEND(*forced, peeling.placed.items, peeling.placed.count);
    /* Without what those cover the trees force nothing, so the second peeling only finds the needs. */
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
        /* An edge outside the tree of shortest paths is cut loose at its further end. */
        if (paths.via[from] != edge && paths.via[to] != edge) {
            if (paths.distances[from] > paths.distances[to])
                from = tree->graph.node_count++;
            else
                to = tree->graph.node_count++;
        }
        copy_edge(tree, edge, from, to);
    }
    graph_link(&tree->graph);
    GraphPoints placed = peel(tree).placed;
    scope_keep(scope, placed.items);
    scope_close(scope);
    return placed;
}
