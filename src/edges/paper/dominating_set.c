#include "edges/paper/dominating_set.h"

#include "edges/bound/collection.h"
#include "edges/paper/special_points.h"

enum { MOST_CYCLES = 2000, MOST_CYCLE_STEPS = 20000000 };
static const char *const OTHER_METHOD = "Method 'auto' handles any network.";

/* Each simple cycle is walked from its lowest edge, through higher ones only. */
typedef struct {
    Collection *collection;
    bool *on_path;
    Ints nodes, next_arcs;
    Doubles lengths;
    int cycles, steps;
} Cycles;

static void enter(Cycles *cycles, int node, double length)
{
    cycles->on_path[node] = true;
    PUSH(cycles->nodes, node);
    PUSH(cycles->next_arcs, cycles->collection->streets->graph.first_arc[node]);
    PUSH(cycles->lengths, length);
}

/* Pulling one of a cycle's facilities out as far as it goes leaves it at this distance from the cycle. */
static void collect_for_cycle(Cycles *cycles)
{
    double radius = cycles->collection->streets->radius;
    cycles->cycles++;
    for (int i = 0; i < cycles->nodes.count; i++)
        paths_from_node(&cycles->collection->paths, cycles->nodes.items[i], 0);
    collect_at_distance(cycles->collection, radius - fmod(LAST(cycles->lengths) / 2, radius), NULL);
}

static void walk_cycles(Cycles *cycles, int lowest)
{
    const Graph *graph = &cycles->collection->streets->graph;
    Edge first = graph->edges.items[lowest];
    enter(cycles, first.ends[0], first.length);
    while (cycles->nodes.count) {
        int node = LAST(cycles->nodes);
        poll_at(cycles->steps++);
        if (node == first.ends[1])
            collect_for_cycle(cycles);
        if (cycles->cycles > MOST_CYCLES || cycles->steps > MOST_CYCLE_STEPS)
            fail(FAILURE_LIMIT, OTHER_METHOD,
                 "method 'dominating_set' handles up to %d simple cycles, found within %d steps, and this "
                 "network needs more",
                 MOST_CYCLES, MOST_CYCLE_STEPS);
        if (node == first.ends[1] || LAST(cycles->next_arcs) == graph->first_arc[node + 1]) {
            cycles->on_path[node] = false;
            cycles->lengths.count = cycles->next_arcs.count = --cycles->nodes.count;
            continue;
        }
        const Arc *arc = &graph->arcs[LAST(cycles->next_arcs)++];
        if (arc->edge > lowest && !cycles->on_path[arc->head])
            enter(cycles, arc->head, LAST(cycles->lengths) + arc->length);
    }
}

/* Adds the points at the radius from the rim of what this one covers. */
static void collect_next_in_chain(Collection *collection, GraphPoint from)
{
    Scope scope = scope_open();
    Collection rim = {collection->streets, collection->paths, .seen = id_map_new(0)};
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
    Cycles cycles = {&collection, NEW(bool, graph->node_count)};
    int demand_edges = 0;
    for (int edge = 0; edge < graph->edges.count; edge++) {
        walk_cycles(&cycles, edge);
        demand_edges += streets->is_demand.items[edge];
    }
    detail_set("cycles", cycles.cycles);
    collect_intersections(&collection);
    GraphPoints nodes = node_points(graph);
    APPEND(collection.points, nodes.items, nodes.count);

    for (int level = 1, done = 0; level < demand_edges && done < collection.points.count; level++)
        for (int end = collection.points.count; done < end; done++) {
            collect_next_in_chain(&collection, collection.points.items[done]);
            if (collection.points.count > MOST_SITES)
                fail(FAILURE_LIMIT, OTHER_METHOD,
                     "method 'dominating_set' needs more than its limit of %d points", MOST_SITES);
        }
    return collection.points;
}
