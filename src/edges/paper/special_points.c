/*
 * As a facility moves along an edge, what it covers changes in kind at two sorts of point. At an intersection
 * point a node comes into reach: d(x, v) = r. At an exact cover point the reaches beyond the two ends of a
 * demand edge uv meet: d(x, u) + d(x, v) + length(uv) = 2r.
 *
 * With several facilities there is a third sort. Those on a cycle C cover 2r of it each, and one at a
 * distance d from it covers 2 (r - d). So their reaches only just meet at a cycle point: d(x, C) = -length(C)
 * / 2 mod r.
 */
#include "edges/paper/special_points.h"

#include "edges/paper/collection.h"
#include "edges/paper/limits.h"

GraphPoints intersection_points(const Streets *streets)
{
    Collection collection = collection_new(streets);
    collect_intersections(&collection);
    return points_in_edge_order(&streets->graph, &collection.points);
}

static double distance_beyond(const Paths *paths, int node, const Arc *arc, double offset)
{
    return MIN(paths->distances[node] + offset, paths->distances[arc->head] + arc->length - offset);
}

/* `paths` are from the two ends of the demand edge. Beyond a node, both distances grow alike. */
static void collect_exact_covers(Collection *collection, int index, const Paths paths[2])
{
    const Streets *streets = collection->streets;
    const Graph *graph = &streets->graph;
    double length = graph->edges.items[index].length, radius = streets->radius;
    for (int i = 0; i < paths[0].touched.count; i++) {
        int node = paths[0].touched.items[i];
        double offset = radius - (paths[0].distances[node] + paths[1].distances[node] + length) / 2;
        FOR_ARCS (arc, graph, node) {
            bool is_inside = offset > 0 && offset < arc->length;
            if (arc->edge == index || !is_inside)
                continue;
            double first = distance_beyond(&paths[0], node, arc, offset);
            double second = distance_beyond(&paths[1], node, arc, offset);
            if (MAX(first, second) < radius - streets->tolerance &&
                first + second + length > 2 * radius - streets->tolerance)
                collect(collection, arc->edge, point_from(graph, arc->edge, node, offset).offset);
        }
    }
}

GraphPoints exact_cover_points(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    Collection collection = collection_new(streets);
    Paths paths[2] = {collection.paths, paths_new(graph)};
    for (int index = 0; index < graph->edges.count; index++) {
        for (int end = 0; end < 2; end++) {
            paths_clear(&paths[end]);
            paths_from_node(&paths[end], graph->edges.items[index].ends[end], 0);
            paths_finish(&paths[end], streets->radius);
        }
        if (streets->is_demand.items[index])
            collect_exact_covers(&collection, index, paths);
    }
    return points_in_edge_order(graph, &collection.points);
}

static void collect_off_cycle(void *context, const Cycle *cycle)
{
    Collection *collection = context;
    const Streets *streets = collection->streets;
    double pull = pull_from_cycle(streets, cycle);
    /* A whole number of reaches leaves no play. */
    if (pull >= streets->radius - streets->tolerance)
        return;
    for (int i = 0; i < cycle->nodes.count; i++) {
        paths_from_node(&collection->paths, cycle->nodes.items[i], 0);
        collection->is_barred[cycle->edges.items[i]] = true;
    }
    collect_at_distance(collection, pull, NULL);
    for (int i = 0; i < cycle->edges.count; i++)
        collection->is_barred[cycle->edges.items[i]] = false;
}

GraphPoints cycle_points(const Streets *streets, double longest)
{
    Collection collection = collection_new(streets);
    collection.is_barred = NEW(bool, streets->graph.edges.count);
    CycleLimits limits = {.longest = longest + streets->tolerance,
                          .most_cycles = MOST_LISTED_CYCLES,
                          .most_steps = MOST_LISTING_STEPS};
    if (visit_cycles(&streets->graph, limits, collect_off_cycle, &collection) == NONE)
        fail(FAILURE_LIMIT, "Keep to shorter cycles with max_length, or select a part of the network.",
             "the network is past the limit of %d simple cycles, found within %d steps", MOST_LISTED_CYCLES,
             MOST_LISTING_STEPS);
    return points_in_edge_order(&streets->graph, &collection.points);
}
