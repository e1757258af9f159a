#include "graph/paths.h"

Paths paths_new(const Graph *graph)
{
    return (Paths){graph, doubles_filled(graph->node_count, INFINITY), NEW(int, graph->node_count),
                   ints_with_room(graph->node_count), heap_new()};
}

void paths_clear(Paths *paths)
{
    host_poll();
    while (paths->touched.count)
        paths->distances[POP(paths->touched)] = INFINITY;
    paths->heap.count = 0;
}

static inline void reach(Paths *paths, int node, double distance, int via)
{
    if (distance >= paths->distances[node])
        return;
    if (paths->distances[node] == INFINITY) {
        poll_at(paths->touched.count);
        paths->touched.items[paths->touched.count++] = node;
    }
    paths->distances[node] = distance;
    paths->via[node] = via;
    heap_push(&paths->heap, distance, node);
}

void paths_from_node(Paths *paths, int node, double distance)
{
    reach(paths, node, distance, NONE);
}

void paths_from_point(Paths *paths, GraphPoint point)
{
    Edge edge = paths->graph->edges.items[point.edge];
    reach(paths, edge.ends[0], point.offset, point.edge);
    reach(paths, edge.ends[1], edge.length - point.offset, point.edge);
}

int paths_next(Paths *paths, double limit)
{
    while (paths->heap.count && paths->heap.items[0].key <= limit) {
        Keyed nearest = heap_pop(&paths->heap);
        if (nearest.key > paths->distances[nearest.index])
            continue;
        FOR_ARCS (arc, paths->graph, nearest.index)
            if (nearest.key + arc->length <= limit)
                reach(paths, arc->head, nearest.key + arc->length, arc->edge);
        return nearest.index;
    }
    return NONE;
}

void paths_finish(Paths *paths, double limit)
{
    for (int settled = 0; paths_next(paths, limit) != NONE; settled++)
        poll_at(settled);
}

Paths paths_from_points(const Graph *graph, const GraphPoints *sources, double limit)
{
    Paths paths = paths_new(graph);
    for (int i = 0; i < sources->count; i++)
        paths_from_point(&paths, sources->items[i]);
    paths_finish(&paths, limit);
    return paths;
}
