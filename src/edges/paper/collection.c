#include "edges/paper/collection.h"

#include "base/random.h"

Collection collection_new(const Streets *streets)
{
    return (Collection){.streets = streets, .paths = paths_new(&streets->graph), .seen = id_map_new(0)};
}

void collect(Collection *collection, int edge, double offset)
{
    const Streets *streets = collection->streets;
    if (collection->is_barred && collection->is_barred[edge])
        return;
    if (offset <= streets->tolerance ||
        offset >= streets->graph.edges.items[edge].length - streets->tolerance)
        return;

    uint64_t key = scramble((uint64_t)edge + 1) + (uint64_t)llround(offset / streets->tolerance);
    if (id_map_insert(&collection->seen, (int64_t)key))
        PUSH(collection->points, (GraphPoint){edge, offset});
}

void collect_at_distance(Collection *collection, double distance, const GraphPoint *own)
{
    const Graph *graph = &collection->streets->graph;
    Paths *paths = &collection->paths;
    paths_finish(paths, distance);
    for (int i = 0; i < paths->touched.count; i++) {
        int node = paths->touched.items[i];
        double rest = distance - paths->distances[node];
        if (rest < 0)
            continue;
        FOR_ARCS (arc, graph, node) {
            double from_other_end = paths->distances[arc->head] + arc->length - rest;
            if ((own && arc->edge == own->edge) || from_other_end < distance - collection->streets->tolerance)
                continue;
            collect(collection, arc->edge, point_from(graph, arc->edge, node, rest).offset);
            if (arc->head == node)
                collect(collection, arc->edge, arc->length - rest);
        }
    }
    paths_clear(paths);
}

void collect_intersections(Collection *collection)
{
    for (int node = 0; node < collection->streets->graph.node_count; node++) {
        paths_from_node(&collection->paths, node, 0);
        collect_at_distance(collection, collection->streets->radius, NULL);
    }
}
