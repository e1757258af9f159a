#include "travel/roads.h"

#include "graph/paths.h"
#include "travel/kind.h"
#include "travel/nearby.h"

enum { WORK_PER_EDGE = 20, WORK_PER_SETTLED_NODE = 40 };
/* A swap search needs each point's nearest and second nearest open site. */
enum { OPEN_SITES_TO_MEET = 2 };

typedef struct {
    TravelRoads roads;
    Paths paths;
} RoadState;

/* An empty search over one of the two graphs. */
static Paths *begin_search(RoadState *state, const Graph *graph)
{
    paths_clear(&state->paths);
    state->paths.graph = graph;
    return &state->paths;
}

static Paths *search_from_site(RoadState *state, int site)
{
    Paths *paths = begin_search(state, state->roads.from_sites);
    paths_from_node(paths, state->roads.site_nodes[site], 0);
    return paths;
}

static Travel *for_demand(const Travel *travel, const Ints *demand)
{
    TravelRoads roads = ((const RoadState *)travel->state)->roads;
    int *nodes = NEW(int, demand->count);
    for (int i = 0; i < demand->count; i++)
        nodes[i] = roads.demand_nodes[demand->items[i]];
    roads.demand_nodes = nodes;
    return travel_on_roads(roads, travel->site_count, demand->count);
}

static void from_site(Travel *travel, int site, double *distances)
{
    RoadState *state = travel->state;
    Paths *paths = search_from_site(state, site);
    paths_finish(paths, INFINITY);
    for (int demand = 0; demand < travel->demand_count; demand++)
        distances[demand] = paths->distances[state->roads.demand_nodes[demand]];
}

static void between(Travel *travel, int site, const int *demand, int count, double *distances)
{
    RoadState *state = travel->state;
    Paths *paths = search_from_site(state, site);
    double settled = 0; /* distances up to this are final */
    for (int i = 0; i < count; i++) {
        int target = state->roads.demand_nodes[demand[i]];
        while (paths->distances[target] > settled) {
            int node = paths_next(paths, INFINITY);
            settled = node == NONE ? INFINITY : paths->distances[node];
        }
        distances[i] = paths->distances[target];
    }
}

/* One search from all the sites, in which each node inherits its site from the node before it. */
static void find_nearest(Travel *travel, const Ints *sites, Keyed *nearest)
{
    RoadState *state = travel->state;
    const Graph *graph = state->roads.from_sites;
    Paths *paths = begin_search(state, graph);
    int *site_of_node = ints_filled(graph->node_count, NONE);
    /* Backwards, so that the first of several sites on one node wins. */
    for (int i = sites->count - 1; i >= 0; i--) {
        int node = state->roads.site_nodes[sites->items[i]];
        paths_from_node(paths, node, 0);
        site_of_node[node] = sites->items[i];
    }
    for (int node = paths_next(paths, INFINITY); node != NONE; node = paths_next(paths, INFINITY))
        if (paths->via[node] != NONE)
            site_of_node[node] = site_of_node[other_end(graph, paths->via[node], node)];
    for (int demand = 0; demand < travel->demand_count; demand++) {
        int node = state->roads.demand_nodes[demand];
        nearest[demand] = (Keyed){.key = paths->distances[node], .index = site_of_node[node]};
    }
}

static double widen_radius(const Travel *travel, double radius)
{
    return limit_with_tolerance(radius) + ((const RoadState *)travel->state)->roads.path_error;
}

/* Per node, the sites on it that are looked for. */
static void *prepare_nearby(const Nearby *nearby)
{
    const Travel *travel = nearby->travel;
    const TravelRoads *roads = &((const RoadState *)travel->state)->roads;
    int *nodes = ints_filled(travel->site_count, NONE);
    for (int i = 0; i < nearby->sites.count; i++)
        nodes[nearby->sites.items[i]] = roads->site_nodes[nearby->sites.items[i]];
    Lists at_node = lists_by_group(nodes, travel->site_count, roads->from_sites->node_count);
    return COPY(&at_node, 1);
}

static double search_nearby(Nearby *nearby, int demand, int count, double radius)
{
    RoadState *state = nearby->travel->state;
    const Lists *at_node = nearby->state;
    Paths *paths = begin_search(state, state->roads.from_demand);
    paths_from_node(paths, state->roads.demand_nodes[demand], 0);
    int open_wanted = nearby->is_open ? OPEN_SITES_TO_MEET : 0;
    while (nearby->found.count < nearby->sites.count) {
        int node = paths_next(paths, INFINITY);
        if (node == NONE)
            break;
        double distance = paths->distances[node];
        if (nearby->found.count >= count && open_wanted <= 0 && distance > radius)
            return distance;
        FOR_ITEMS (site, at_node, node) {
            PUSH(nearby->found, (Keyed){.key = distance, .index = site});
            if (nearby->is_open && nearby->is_open[site])
                open_wanted--;
        }
        nearby->work += WORK_PER_SETTLED_NODE;
    }
    return INFINITY;
}

/* A shortest path takes each edge at most once, so none is longer than all edges in their dearer direction.
 */
static void measure_arcs(const Graph *graph, Travel *travel)
{
    Scope scope = scope_open();
    int arc_count = graph->first_arc[graph->node_count];
    double *lengths = NEW(double, arc_count), *dearer = NEW(double, graph->edges.count);
    for (int i = 0; i < arc_count; i++) {
        const Arc *arc = &graph->arcs[i];
        lengths[i] = arc->length;
        dearer[arc->edge] = MAX(dearer[arc->edge], arc->length);
    }
    travel->step = common_step(lengths, arc_count);
    travel->longest = doubles_sum(dearer, graph->edges.count);
    scope_close(scope);
}

Travel *travel_on_roads(TravelRoads roads, int site_count, int demand_count)
{
    static const TravelKind kind = {.for_demand = for_demand,
                                    .from_site = from_site,
                                    .between = between,
                                    .find_nearest = find_nearest,
                                    .widen_radius = widen_radius,
                                    .prepare_nearby = prepare_nearby,
                                    .search_nearby = search_nearby};
    RoadState state = {.roads = roads, .paths = paths_new(roads.from_sites)};
    Travel travel = {.site_count = site_count,
                     .demand_count = demand_count,
                     .is_spatial = true,
                     .is_symmetric = roads.from_sites == roads.from_demand,
                     .search_work = WORK_PER_EDGE * (int64_t)roads.from_sites->edges.count,
                     .kind = &kind,
                     .state = COPY(&state, 1)};
    measure_arcs(roads.from_sites, &travel);
    return COPY(&travel, 1);
}
