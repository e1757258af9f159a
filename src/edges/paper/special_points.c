#include "edges/paper/special_points.h"

#include "edges/bound/collection.h"

GraphPoints node_points(const Graph *graph)
{
    GraphPoints points = {0};
    for (int node = 0; node < graph->node_count; node++)
        if (graph_degree(graph, node))
            PUSH(points, node_point(graph, node));
    return points;
}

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

GraphPoints exact_cover_points(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    Collection collection = collection_new(streets);
    Paths paths[2] = {collection.paths, paths_new(graph)};
    for (int index = 0; index < graph->edges.count; index++) {
        Edge edge = graph->edges.items[index];
        for (int end = 0; end < 2; end++) {
            paths_clear(&paths[end]);
            paths_from_node(&paths[end], edge.ends[end], 0);
            paths_finish(&paths[end], streets->radius);
        }
        for (int i = 0; streets->is_demand.items[index] && i < paths[0].touched.count; i++) {
            int node = paths[0].touched.items[i];
            double offset =
                streets->radius - (paths[0].distances[node] + paths[1].distances[node] + edge.length) / 2;
            FOR_ARCS (arc, graph, node) {
                if (arc->edge == index || !(offset > 0 && offset < arc->length))
                    continue;
                double a = distance_beyond(&paths[0], node, arc, offset),
                       b = distance_beyond(&paths[1], node, arc, offset);
                if (MAX(a, b) < streets->radius - streets->tolerance &&
                    a + b + edge.length > 2 * streets->radius - streets->tolerance)
                    collect(&collection, arc->edge, point_from(graph, arc->edge, node, offset).offset);
            }
        }
    }
    return points_in_edge_order(&streets->graph, &collection.points);
}

GraphPoints half_grid_points(const Streets *streets, double unit, int most)
{
    GraphPoints points = node_points(&streets->graph);
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        for (int halves = 1; halves < rint(2 * streets->graph.edges.items[edge].length / unit); halves++) {
            if (points.count >= most)
                fail(FAILURE_LIMIT, "Method 'auto' handles any network.",
                     "method 'half_grid' needs more than its limit of %d points", most);
            poll_at(points.count);
            PUSH(points, (GraphPoint){edge, halves * unit / 2});
        }
    return points;
}
