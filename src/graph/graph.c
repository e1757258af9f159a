#include "graph/graph.h"

#include "base/sort.h"
#include "base/union_find.h"

void graph_link(Graph *graph)
{
    int count = graph->edges.count;
    if (count > INT_MAX / 2)
        fail(FAILURE_LIMIT, NULL, "the network has more than the limit of %d edges", INT_MAX / 2);
    /* End 2e is the first of edge e, and 2e + 1 its second. */
    int *tails = NEW(int, 2 * count);
    for (int i = 0; i < 2 * count; i++)
        tails[i] = graph->edges.items[i / 2].ends[i % 2];
    Lists by_tail = lists_by_group(tails, 2 * count, graph->node_count);
    graph->first_arc = by_tail.starts.items;
    graph->arcs = NEW(Arc, 2 * count);
    for (int i = 0; i < 2 * count; i++) {
        int end = by_tail.entries.items[i];
        const Edge *edge = &graph->edges.items[end / 2];
        graph->arcs[i] = (Arc){.head = edge->ends[1 - end % 2], .edge = end / 2, .length = edge->length};
        poll_at(i);
    }
    memory_free(by_tail.entries.items);
    memory_free(tails);
}

Graph graph_of_edges(const Edges *edges, int node_count)
{
    Graph graph = {.node_count = node_count, .edges = *edges};
    graph_link(&graph);
    return graph;
}

Graph graph_directed(const Graph *graph, const double *const costs[2], bool is_turned)
{
    Graph directed = {.node_count = graph->node_count,
                      .edges = graph->edges,
                      .first_arc = NEW(int, graph->node_count + 1),
                      .arcs = NEW(Arc, graph->first_arc[graph->node_count])};
    int count = 0;
    for (int node = 0; node < graph->node_count; node++) {
        FOR_ARCS (arc, graph, node) {
            int left = is_turned ? arc->head : node;
            int end = graph->edges.items[arc->edge].ends[0] == left ? 0 : 1;
            if (isfinite(costs[end][arc->edge]))
                directed.arcs[count++] =
                    (Arc){.head = arc->head, .edge = arc->edge, .length = costs[end][arc->edge]};
        }
        directed.first_arc[node + 1] = count;
        poll_at(node);
    }
    return directed;
}

int *connected_parts(const Edge *edges, int count, int node_count, int *part_count)
{
    int *part_of = ints_identity(node_count);
    for (int i = 0; i < count; i++) {
        join_sets(part_of, edges[i].ends[0], edges[i].ends[1]);
        poll_at(i);
    }
    *part_count = number_sets(part_of, node_count);
    return part_of;
}

int node_at(const Graph *graph, GraphPoint point)
{
    Edge edge = graph->edges.items[point.edge];
    if (point.offset <= 0)
        return edge.ends[0];
    if (point.offset >= edge.length)
        return edge.ends[1];
    return NONE;
}

Lists points_by_edge(const Graph *graph, const GraphPoint *points, int count)
{
    Keyed *order = NEW(Keyed, count);
    int *edges = NEW(int, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){points[i].offset, i};
    sort_keyed(order, count);
    for (int i = 0; i < count; i++)
        edges[i] = points[order[i].index].edge;
    Lists lists = lists_by_group(edges, count, graph->edges.count);
    for (int i = 0; i < count; i++)
        lists.entries.items[i] = order[lists.entries.items[i]].index;
    memory_free(order);
    memory_free(edges);
    return lists;
}

GraphPoints points_in_edge_order(const Graph *graph, const GraphPoints *points)
{
    Lists order = points_by_edge(graph, points->items, points->count);
    GraphPoints sorted = {0};
    for (int i = 0; i < points->count; i++)
        PUSH(sorted, points->items[order.entries.items[i]]);
    lists_free(&order);
    return sorted;
}

static void add_piece(Subdivision *result, GraphPoint start, Edge piece)
{
    result->starts[result->graph.edges.count] = start;
    PUSH(result->graph.edges, piece);
}

Subdivision graph_subdivide(const Graph *graph, const GraphPoint *points, int count)
{
    Subdivision result = {.graph = {.node_count = graph->node_count},
                          .nodes = NEW(int, count),
                          .starts = NEW(GraphPoint, (int64_t)graph->edges.count + count)};
    Lists on_edge = points_by_edge(graph, points, count);
    for (int index = 0; index < graph->edges.count; index++) {
        Edge edge = graph->edges.items[index];
        double reached = 0;
        int node = edge.ends[0];
        poll_at(index);
        FOR_ITEMS (point, &on_edge, index) {
            double offset = points[point].offset;
            if (offset > reached && offset < edge.length) {
                int cut = result.graph.node_count++;
                add_piece(&result, (GraphPoint){.edge = index, .offset = reached},
                          (Edge){.ends = {node, cut}, .length = offset - reached});
                node = cut;
                reached = offset;
            }
            result.nodes[point] = offset > reached ? edge.ends[1] : node;
        }
        add_piece(&result, (GraphPoint){.edge = index, .offset = reached},
                  (Edge){.ends = {node, edge.ends[1]}, .length = edge.length - reached});
    }
    lists_free(&on_edge);
    graph_link(&result.graph);
    return result;
}
