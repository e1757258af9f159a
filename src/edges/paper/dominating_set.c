/*
 * Finitely many sites for the continuous problem. The base set holds the nodes, the points a radius r from a
 * node, and for each simple cycle C the points at r - (length(C) / 2 mod r) from it. A facility that nothing
 * else pins down abuts the reach of another, so each further level adds the points at r from the rim of what
 * a point of the last level covers. There are as many levels as demand edges. No bound rests on this set.
 */
#include "edges/paper/dominating_set.h"

#include "edges/paper/collection.h"
#include "edges/paper/limits.h"
#include "edges/paper/special_points.h"

static void collect_for_cycle(void *context, const Cycle *cycle)
{
    Collection *collection = context;
    for (int i = 0; i < cycle->nodes.count; i++)
        paths_from_node(&collection->paths, cycle->nodes.items[i], 0);
    collect_at_distance(collection, pull_from_cycle(collection->streets, cycle), NULL);
}

/* Adds the points at the radius from the rim of what this one covers. */
static void collect_next_in_chain(Collection *collection, GraphPoint from)
{
    Scope scope = scope_open();
    Collection rim = {.streets = collection->streets, .paths = collection->paths, .seen = id_map_new(0)};
    paths_from_point(&rim.paths, from);
    collect_at_distance(&rim, rim.streets->radius, &from);
    collection->paths = rim.paths;
    for (int i = 0; i < rim.points.count; i++) {
        paths_from_point(&collection->paths, rim.points.items[i]);
        collect_at_distance(collection, rim.streets->radius, &rim.points.items[i]);
    }
    scope_close(scope);
}

GraphPoints dominating_points(const Streets *streets)
{
    const Graph *graph = &streets->graph;
    Collection collection = collection_new(streets);
    CycleLimits limits = {.longest = INFINITY, .most_cycles = MOST_CYCLES, .most_steps = MOST_CYCLE_STEPS};
    int cycles = visit_cycles(graph, limits, collect_for_cycle, &collection);
    if (cycles == NONE)
        fail(FAILURE_LIMIT, PAST_LIMIT_HINT,
             "method 'dominating_set' handles up to %d simple cycles, found within %d steps, and this "
             "network needs more",
             MOST_CYCLES, MOST_CYCLE_STEPS);
    detail_set("cycles", cycles);
    int demand_edges = 0;
    for (int edge = 0; edge < graph->edges.count; edge++)
        if (streets->is_demand.items[edge])
            demand_edges++;
    collect_intersections(&collection);
    GraphPoints nodes = node_points(graph);
    APPEND(collection.points, nodes.items, nodes.count);

    for (int level = 1, done = 0; level < demand_edges && done < collection.points.count; level++)
        for (int end = collection.points.count; done < end; done++) {
            collect_next_in_chain(&collection, collection.points.items[done]);
            if (collection.points.count > MOST_SITES)
                fail(FAILURE_LIMIT, PAST_LIMIT_HINT,
                     "method 'dominating_set' needs more than its limit of %d points", MOST_SITES);
        }
    return collection.points;
}
