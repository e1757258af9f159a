/*
 * Dijkstra's algorithm. No arc is negative, so the nearest unsettled node has its final distance. It is
 * settled, and offers a path to each neighbour. Invariant: an unsettled node has the best of the paths whose
 * other nodes are all settled, and an entry in a heap.
 *
 * With ties, the best path is the least in distance and then in length. Two distances tie if they differ by
 * no more than their own rounding, so that neither the unit nor a prohibitive arc elsewhere decides what is
 * a tie. The nodes that tie for the least distance are settled in order of length, as free arcs may lead
 * from one to another. A near, long path can beat a short one, so a range cannot prune paths. But lengths
 * only grow along a path, so the search can end when no unsettled node is in range.
 */
#include "graph/paths.h"

/* Inlined into each caller, so that where `ties` is a literal NULL no test of it remains. */
#define SPECIALISED static inline __attribute__((always_inline))

Paths paths_new(const Graph *graph)
{
    return (Paths){.graph = graph,
                   .distances = doubles_filled(graph->node_count, INFINITY),
                   .via = NEW(int, graph->node_count),
                   .touched = ints_with_room(graph->node_count),
                   .heap = heap_new()};
}

void paths_clear(Paths *paths)
{
    host_poll();
    while (paths->touched.count)
        paths->distances[POP(paths->touched)] = INFINITY;
    paths->heap.count = 0;
}

typedef struct {
    double distance;
    double length; /* with ties only */
    int via;
} PathOffer;

static double most_that_ties(double distance)
{
    return distance * (1 + SUM_ERROR);
}

/* Whether the offer beats the node's path. Notes a tie that it breaks. */
SPECIALISED bool wins(const Paths *paths, PathTies *ties, int node, PathOffer offer)
{
    double known = paths->distances[node];
    if (!ties)
        return offer.distance < known;
    if (ties->is_settled[node] || isinf(offer.distance) || offer.distance > most_that_ties(known))
        return false;
    if (most_that_ties(offer.distance) < known)
        return true;
    double length = ties->lengths[node];
    if (offer.distance > 0 && fabs(offer.length - length) > LIMIT_TOLERANCE * length)
        ties->was_broken = true;
    return offer.length < length;
}

static inline void set_length(PathTies *ties, int node, double length)
{
    if (ties->lengths[node] <= ties->range)
        ties->waiting--;
    ties->lengths[node] = length;
    if (length <= ties->range)
        ties->waiting++;
}

SPECIALISED void reach(Paths *paths, PathTies *ties, int node, PathOffer offer)
{
    if (!wins(paths, ties, node, offer))
        return;
    if (paths->distances[node] == INFINITY) {
        poll_at(paths->touched.count);
        paths->touched.items[paths->touched.count++] = node;
    }
    paths->distances[node] = offer.distance;
    paths->via[node] = offer.via;
    if (ties)
        set_length(ties, node, offer.length);
    if (ties && offer.distance <= ties->furthest)
        heap_push(&ties->nearest, offer.length, node);
    else
        heap_push(&paths->heap, offer.distance, node);
}

SPECIALISED void reach_neighbours(Paths *paths, PathTies *ties, int node, double limit)
{
    double distance = paths->distances[node];
    FOR_ARCS (arc, paths->graph, node) {
        PathOffer offer = {.distance = distance + arc->length, .via = arc->edge};
        if (ties)
            offer.length = ties->lengths[node] + paths->graph->edges.items[arc->edge].length;
        if (offer.distance <= limit)
            reach(paths, ties, arc->head, offer);
    }
}

void paths_from_node(Paths *paths, int node, double distance)
{
    reach(paths, NULL, node, (PathOffer){.distance = distance, .via = NONE});
}

void paths_from_point(Paths *paths, GraphPoint point)
{
    Edge edge = paths->graph->edges.items[point.edge];
    reach(paths, NULL, edge.ends[0], (PathOffer){.distance = point.offset, .via = point.edge});
    reach(paths, NULL, edge.ends[1], (PathOffer){.distance = edge.length - point.offset, .via = point.edge});
}

int paths_next(Paths *paths, double limit)
{
    while (paths->heap.count && paths->heap.items[0].key <= limit) {
        Keyed nearest = heap_pop(&paths->heap);
        if (nearest.key > paths->distances[nearest.index])
            continue;
        reach_neighbours(paths, NULL, nearest.index, limit);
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

Paths paths_with_ties(const Graph *graph)
{
    Paths paths = paths_new(graph);
    paths.ties = NEW(PathTies, 1);
    *paths.ties = (PathTies){.lengths = doubles_filled(graph->node_count, INFINITY),
                             .is_settled = NEW(bool, graph->node_count),
                             .nearest = heap_new()};
    return paths;
}

void paths_start_in_range(Paths *paths, int node, double range)
{
    PathTies *ties = paths->ties;
    for (int i = 0; i < paths->touched.count; i++) {
        ties->lengths[paths->touched.items[i]] = INFINITY;
        ties->is_settled[paths->touched.items[i]] = false;
    }
    ties->nearest.count = 0;
    ties->furthest = 0;
    ties->range = MIN(range, DBL_MAX); /* so that a node without a path is out of range */
    ties->waiting = 0;
    ties->was_broken = false;
    paths_clear(paths);
    reach(paths, ties, node, (PathOffer){.via = NONE});
}

static void gather_nearest(Paths *paths)
{
    PathTies *ties = paths->ties;
    INVARIANT(paths->heap.count > 0);
    ties->furthest = most_that_ties(paths->heap.items[0].key);
    while (paths->heap.count > 0 && paths->heap.items[0].key <= ties->furthest) {
        int node = heap_pop(&paths->heap).index;
        if (!ties->is_settled[node])
            heap_push(&ties->nearest, ties->lengths[node], node);
    }
}

int paths_next_in_range(Paths *paths)
{
    PathTies *ties = paths->ties;
    while (ties->waiting > 0) {
        while (ties->nearest.count == 0)
            gather_nearest(paths);
        int node = heap_pop(&ties->nearest).index;
        if (ties->is_settled[node])
            continue;
        ties->is_settled[node] = true;
        if (ties->lengths[node] <= ties->range)
            ties->waiting--;
        reach_neighbours(paths, ties, node, INFINITY);
        return node;
    }
    return NONE;
}
