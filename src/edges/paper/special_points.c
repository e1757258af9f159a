/*
 * As a facility moves along an edge, what it covers changes in kind at two sorts of point. At an intersection
 * point a node comes into reach: d(x, v) = r. At an exact cover point the reaches beyond the two ends of a
 * demand edge uv meet: d(x, u) + d(x, v) + length(uv) = 2r.
 */
#include "edges/paper/special_points.h"

#include "edges/paper/collection.h"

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
