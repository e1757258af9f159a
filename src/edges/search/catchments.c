/*
 * The nodes of a facility that has left forget their distances, and take them anew from their neighbours.
 * Dijkstra's algorithm then runs from there and from the new facilities, as far as it shortens anything.
 *
 * Invariant: after an update every distance is exact, and `gaps` lists the demand edges with a point that
 * is out of reach. A new gap can only lie beside a node that had to forget.
 */
#include "edges/search/catchments.h"

enum { NODES_PER_WORK = 2, SETTLED_NODE_WORK = 80, GAP_WORK = 10 };

static void suspect(Catchments *catchments, int edge)
{
    if (catchments->is_listed[edge] || !catchments->is_demand[edge])
        return;
    catchments->is_listed[edge] = true;
    PUSH(catchments->gaps, (FarPoint){.at = {.edge = edge}});
}

Catchments catchments_new(const Graph *graph, const bool *is_demand, double reach)
{
    Catchments catchments = {.graph = graph,
                             .is_demand = is_demand,
                             .reach = reach,
                             .distances = doubles_filled(graph->node_count, INFINITY),
                             .owners = ints_filled(graph->node_count, NONE),
                             .is_listed = NEW(bool, graph->edges.count),
                             .orphans = ints_with_room(1),
                             .heap = heap_new()};
    RESERVE(catchments.gaps, 1);
    for (int edge = 0; edge < graph->edges.count; edge++)
        suspect(&catchments, edge);
    return catchments;
}

static inline void offer(Catchments *catchments, int node, double distance, int owner)
{
    if (distance >= catchments->distances[node])
        return;
    catchments->distances[node] = distance;
    catchments->owners[node] = owner;
    heap_push(&catchments->heap, distance, node);
}

static void orphan_nodes(Catchments *catchments, const bool *is_facility)
{
    const Graph *graph = catchments->graph;
    catchments->orphans.count = 0;
    for (int node = 0; node < graph->node_count; node++)
        if (catchments->owners[node] != NONE && !is_facility[catchments->owners[node]]) {
            catchments->owners[node] = NONE;
            catchments->distances[node] = INFINITY;
            PUSH(catchments->orphans, node);
        }
    catchments->work += graph->node_count / NODES_PER_WORK;
}

static void adopt_orphans(Catchments *catchments)
{
    for (int i = 0; i < catchments->orphans.count; i++) {
        int node = catchments->orphans.items[i];
        poll_at(i);
        FOR_ARCS (arc, catchments->graph, node) {
            suspect(catchments, arc->edge);
            offer(catchments, node, catchments->distances[arc->head] + arc->length,
                  catchments->owners[arc->head]);
        }
    }
}

static void spread_distances(Catchments *catchments)
{
    for (int step = 0; catchments->heap.count; step++) {
        Keyed nearest = heap_pop(&catchments->heap);
        poll_at(step);
        if (nearest.key > catchments->distances[nearest.index])
            continue;
        FOR_ARCS (arc, catchments->graph, nearest.index)
            offer(catchments, arc->head, nearest.key + arc->length, catchments->owners[nearest.index]);
        catchments->work += SETTLED_NODE_WORK;
    }
}

static void measure_gaps(Catchments *catchments)
{
    int kept = 0;
    for (int i = 0; i < catchments->gaps.count; i++) {
        FarPoint gap = catchments->gaps.items[i];
        gap.at = furthest_point(catchments->graph, catchments->distances, gap.at.edge, &gap.distance);
        catchments->is_listed[gap.at.edge] = gap.distance > catchments->reach;
        if (catchments->is_listed[gap.at.edge])
            catchments->gaps.items[kept++] = gap;
    }
    catchments->work += GAP_WORK * (int64_t)catchments->gaps.count;
    catchments->gaps.count = kept;
}

void catchments_update(Catchments *catchments, const Ints *facilities, const bool *is_facility)
{
    orphan_nodes(catchments, is_facility);
    for (int i = 0; i < facilities->count; i++)
        offer(catchments, facilities->items[i], 0, facilities->items[i]);
    adopt_orphans(catchments);
    spread_distances(catchments);
    measure_gaps(catchments);
}
