/*
 * Finitely many sites for the continuous problem. The base set holds the nodes, the points a radius r from a
 * node, and for each simple cycle C the points at r - (length(C) / 2 mod r) from it. A facility that nothing
 * else pins down abuts the reach of another, so each further level adds the points at r from the rim of what
 * a point of the last level covers. There are as many levels as demand edges. No bound rests on this set.
 */
#include "edges/paper/dominating_set.h"

#include "edges/paper/collection.h"
#include "edges/paper/limits.h"
#include "edges/sites/sites.h"

typedef struct {
    int node;
    int next_arc;  /* to try from it */
    double length; /* of the path up to it */
} PathStep;

/* Each simple cycle is walked from its lowest edge, through higher ones only. */
typedef struct {
    Collection *collection;
    bool *on_path;
    VECTOR(PathStep) path;
    int found, steps;
} Cycles;

static void enter(Cycles *cycles, int node, double length)
{
    cycles->on_path[node] = true;
    int first_arc = cycles->collection->streets->graph.first_arc[node];
    PUSH(cycles->path, (PathStep){.node = node, .next_arc = first_arc, .length = length});
}

/* Pulling one of a cycle's facilities out as far as it goes leaves it at this distance from the cycle. */
static void collect_for_cycle(Cycles *cycles)
{
    double radius = cycles->collection->streets->radius;
    cycles->found++;
    for (int i = 0; i < cycles->path.count; i++)
        paths_from_node(&cycles->collection->paths, cycles->path.items[i].node, 0);
    collect_at_distance(cycles->collection, radius - fmod(LAST(cycles->path).length / 2, radius), NULL);
}

static void walk_cycles(Cycles *cycles, int lowest)
{
    const Graph *graph = &cycles->collection->streets->graph;
    Edge first = graph->edges.items[lowest];
    enter(cycles, first.ends[0], first.length);
    while (cycles->path.count) {
        int node = LAST(cycles->path).node;
        poll_at(cycles->steps++);
        if (node == first.ends[1])
            collect_for_cycle(cycles);
        if (cycles->found > MOST_CYCLES || cycles->steps > MOST_CYCLE_STEPS)
            fail(FAILURE_LIMIT, PAST_LIMIT_HINT,
                 "method 'dominating_set' handles up to %d simple cycles, found within %d steps, and this "
                 "network needs more",
                 MOST_CYCLES, MOST_CYCLE_STEPS);
        if (node == first.ends[1] || LAST(cycles->path).next_arc == graph->first_arc[node + 1]) {
            cycles->on_path[node] = false;
            cycles->path.count--;
            continue;
        }
        const Arc *arc = &graph->arcs[LAST(cycles->path).next_arc++];
        if (arc->edge > lowest && !cycles->on_path[arc->head])
            enter(cycles, arc->head, LAST(cycles->path).length + arc->length);
    }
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
    Cycles cycles = {.collection = &collection, .on_path = NEW(bool, graph->node_count)};
    int demand_edges = 0;
    for (int edge = 0; edge < graph->edges.count; edge++) {
        walk_cycles(&cycles, edge);
        if (streets->is_demand.items[edge])
            demand_edges++;
    }
    detail_set("cycles", cycles.found);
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
