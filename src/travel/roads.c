/*
 * A distance is the site's access, plus the shortest path between the two nodes, plus the point's access. A
 * search starts at the access of its own end, and adds that of the other end to what it finds.
 */
#include "travel/roads.h"

#include "graph/paths.h"
#include "travel/kind.h"
#include "travel/reach.h"
#include "travel/road_index.h"

enum { WORK_PER_EDGE = 20, WORK_PER_SWEPT_EDGE = 2, WORK_PER_SETTLED_NODE = 40 };
/* A swap search needs each point's nearest and second nearest open site. */
enum { OPEN_SITES_TO_MEET = 2 };

typedef struct {
    TravelRoads roads;
    Paths paths;
    Lists demand_at_node; /* if it searches from sites */
    RoadIndex *index;
    Descent descent; /* to the demand */
} RoadState;

typedef struct {
    Lists at_node; /* the sites that are looked for */
    Heap waiting;  /* sites whose node is settled, until the search has also gone as far as their access */
    int open_wanted;
    HubSearch by_hubs; /* in place of the above, if it has a hierarchy */
} SiteSearch;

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
    paths_from_node(paths, state->roads.site_nodes[site], access_at(state->roads.site_access, site));
    return paths;
}

/* Once a search from sites has settled the point's node. */
static double distance_found(const RoadState *state, int demand)
{
    const TravelRoads *roads = &state->roads;
    return state->paths.distances[roads->demand_nodes[demand]] + access_at(roads->demand_access, demand);
}

static Travel *travel_with_index(TravelRoads roads, int site_count, int demand_count, RoadIndex *index);

static Travel *for_demand(const Travel *travel, const Ints *demand)
{
    const RoadState *state = travel->state;
    TravelRoads roads = state->roads;
    int *nodes = NEW(int, demand->count);
    double *access = roads.demand_access ? NEW(double, demand->count) : NULL;
    AccessLine *lines = roads.shapes.network ? NEW(AccessLine, demand->count) : NULL;
    for (int i = 0; i < demand->count; i++) {
        nodes[i] = roads.demand_nodes[demand->items[i]];
        if (access)
            access[i] = roads.demand_access[demand->items[i]];
        if (lines)
            lines[i] = roads.shapes.demand_lines[demand->items[i]];
    }
    roads.demand_nodes = nodes;
    roads.demand_access = access;
    roads.shapes.demand_lines = lines;
    return travel_with_index(roads, travel->site_count, demand->count, state->index);
}

static void from_site(Travel *travel, int site, double *distances)
{
    RoadState *state = travel->state;
    const TravelRoads *roads = &state->roads;
    if (!state->index->serves_sweeps) {
        paths_finish(search_from_site(state, site), INFINITY);
        for (int demand = 0; demand < travel->demand_count; demand++)
            distances[demand] = distance_found(state, demand);
        return;
    }
    Hierarchy *hierarchy = road_hierarchy(state->index);
    if (state->descent.slots.count == 0)
        descent_prepare(&state->descent, hierarchy, roads->demand_nodes, travel->demand_count);
    descent_from(&state->descent, hierarchy, roads->site_nodes[site], distances);
    for (int demand = 0; demand < travel->demand_count; demand++)
        distances[demand] += access_at(roads->site_access, site) + access_at(roads->demand_access, demand);
}

static bool list_within(Travel *travel, const Ints *sites, double radius, int most, Lists *reach)
{
    RoadState *state = travel->state;
    if (!road_index_serves_pairs(state->index, radius))
        return false;
    *reach = lists_new();
    Scope scope = scope_open();
    HubSearch search = road_index_search(state->index, &state->roads, sites, radius);
    for (int demand = 0; demand < travel->demand_count; demand++)
        hub_search_within(&search, demand, radius, most, reach);
    scope_close(scope);
    return true;
}

static bool visit_within(Travel *travel, const int *order, double radius, const ReachVisitor *visitor)
{
    RoadState *state = travel->state;
    if (!road_index_serves_pairs(state->index, radius))
        return false;
    Scope scope = scope_open();
    Lists reach = lists_new();
    HubSearch search = road_index_search(state->index, &state->roads, NULL, radius);
    for (int i = 0; i < travel->demand_count; i++) {
        lists_clear(&reach);
        hub_search_within(&search, order[i], radius, INT_MAX, &reach);
        visitor->visit(visitor->context, order[i], &reach.entries);
    }
    scope_close(scope);
    return true;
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
        distances[i] = distance_found(state, demand[i]);
    }
}

static void find_demand_within(Travel *travel, int site, double radius, KeyedVector *found)
{
    RoadState *state = travel->state;
    Paths *paths = search_from_site(state, site);
    found->count = 0;
    for (int node = paths_next(paths, radius); node != NONE; node = paths_next(paths, radius))
        FOR_ITEMS (demand, &state->demand_at_node, node) {
            double distance = distance_found(state, demand);
            if (isfinite(distance) && distance <= radius)
                PUSH(*found, (Keyed){.key = distance, .index = demand});
        }
}

/* Appends the path of the last search backwards, from the node to where it began. */
static void trace_back(const RoadState *state, int node, Points *vertices)
{
    const Paths *paths = &state->paths;
    const RoadShapes *shapes = &state->roads.shapes;
    while (paths->via[node] != NONE) {
        int via = paths->via[node];
        Edge edge = paths->graph->edges.items[via];
        GraphPoint start = shapes->starts[via];
        double offsets[2] = {start.offset, start.offset + edge.length};
        int near_end = edge.ends[0] == node ? 0 : 1;
        network_trace(shapes->network, start.edge, offsets[near_end], offsets[1 - near_end], vertices);
        node = edge.ends[1 - near_end];
    }
}

static void trace(Travel *travel, int site, const int *demand, int count, Points *routes)
{
    const RoadState *state = travel->state;
    const RoadShapes *shapes = &state->roads.shapes;
    if (!shapes->network)
        return;
    double *distances = NEW(double, count);
    between(travel, site, demand, count, distances);
    Points backwards = {0};
    for (int i = 0; i < count; i++) {
        host_poll();
        if (isinf(distances[i]))
            continue;
        int node = state->roads.demand_nodes[demand[i]];
        backwards.count = 0;
        append_vertex(&backwards, shapes->demand_lines[demand[i]].off_road);
        if (state->paths.via[node] == NONE)
            append_vertex(&backwards, shapes->demand_lines[demand[i]].on_road);
        trace_back(state, node, &backwards);
        append_vertex(&backwards, shapes->site_lines[site].off_road);
        while (backwards.count)
            append_vertex(&routes[i], POP(backwards));
    }
    memory_free(distances);
}

/* Keeps each item unless the node of one that was kept before it leads to its own. */
static void drop_downstream(const Graph *graph, const int *nodes, Ints *items)
{
    bool *is_reached = NEW(bool, graph->node_count);
    Ints stack = {0};
    int kept = 0, visits = 0;
    for (int i = 0; i < items->count; i++) {
        int start = nodes[items->items[i]];
        if (is_reached[start])
            continue;
        items->items[kept++] = items->items[i];
        is_reached[start] = true;
        PUSH(stack, start);
        while (stack.count) {
            int node = POP(stack);
            FOR_ARCS (arc, graph, node) {
                if (!is_reached[arc->head])
                    PUSH(stack, arc->head);
                is_reached[arc->head] = true;
            }
            poll_at(visits++);
        }
    }
    items->count = kept;
}

/* After one pass no item leads to a later one, so after another in reverse none leads to any other. */
static void keep_upstream(const Graph *graph, const int *nodes, Ints *items)
{
    drop_downstream(graph, nodes, items);
    for (int low = 0, high = items->count - 1; low < high; low++, high--) {
        int item = items->items[low];
        items->items[low] = items->items[high];
        items->items[high] = item;
    }
    drop_downstream(graph, nodes, items);
}

/* A site reaches all that a site downstream does, and whoever reaches a point reaches those downstream. */
static void keep_decisive(Travel *travel, Ints *sites, Ints *demand)
{
    const TravelRoads *roads = &((const RoadState *)travel->state)->roads;
    keep_upstream(roads->from_sites, roads->site_nodes, sites);
    keep_upstream(roads->from_sites, roads->demand_nodes, demand);
}

/* One search from all the sites, in which each node inherits its site from the node before it. */
static void find_nearest(Travel *travel, const Ints *sites, Keyed *nearest)
{
    RoadState *state = travel->state;
    const Graph *graph = state->roads.from_sites;
    Paths *paths = begin_search(state, graph);
    int *site_of_node = ints_filled(graph->node_count, NONE);
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i], node = state->roads.site_nodes[site];
        double access = access_at(state->roads.site_access, site);
        if (access < paths->distances[node])
            site_of_node[node] = site;
        paths_from_node(paths, node, access);
    }
    for (int node = paths_next(paths, INFINITY); node != NONE; node = paths_next(paths, INFINITY))
        if (paths->via[node] != NONE)
            site_of_node[node] = site_of_node[other_end(graph, paths->via[node], node)];
    for (int demand = 0; demand < travel->demand_count; demand++) {
        double distance = distance_found(state, demand);
        if (isfinite(distance))
            nearest[demand] =
                (Keyed){.key = distance, .index = site_of_node[state->roads.demand_nodes[demand]]};
    }
}

static double widen_radius(const Travel *travel, double radius)
{
    return limit_with_tolerance(radius) + ((const RoadState *)travel->state)->roads.path_error;
}

static void *prepare_nearby(const Nearby *nearby)
{
    const Travel *travel = nearby->travel;
    const RoadState *state = travel->state;
    const TravelRoads *roads = &state->roads;
    if (road_index_serves_lists(state->index, nearby->sites.count)) {
        SiteSearch search = {.by_hubs = road_index_search(state->index, roads, &nearby->sites, INFINITY)};
        return COPY(&search, 1);
    }
    int *nodes = ints_filled(travel->site_count, NONE);
    for (int i = 0; i < nearby->sites.count; i++)
        nodes[nearby->sites.items[i]] = roads->site_nodes[nearby->sites.items[i]];
    SiteSearch search = {.at_node = lists_by_group(nodes, travel->site_count, roads->from_sites->node_count),
                         .waiting = heap_new()};
    return COPY(&search, 1);
}

static void add_found(Nearby *nearby, Keyed site)
{
    SiteSearch *search = nearby->state;
    PUSH(nearby->found, site);
    if (nearby->is_open && nearby->is_open[site.index])
        search->open_wanted--;
}

static bool has_enough(const Nearby *nearby, int count)
{
    const SiteSearch *search = nearby->state;
    return nearby->found.count >= count && search->open_wanted <= 0;
}

static void meet_sites(Nearby *nearby, const TravelRoads *roads, int node, double distance)
{
    SiteSearch *search = nearby->state;
    FOR_ITEMS (site, &search->at_node, node) {
        double access = access_at(roads->site_access, site);
        if (access > 0)
            heap_push(&search->waiting, distance + access, site);
        else
            add_found(nearby, (Keyed){.key = distance, .index = site});
    }
}

static double search_nearby(Nearby *nearby, int demand, int count, double radius)
{
    RoadState *state = nearby->travel->state;
    const TravelRoads *roads = &state->roads;
    SiteSearch *search = nearby->state;
    search->open_wanted = nearby->is_open ? OPEN_SITES_TO_MEET : 0;
    if (search->by_hubs.hierarchy)
        return hub_search_nearby(
            &search->by_hubs, nearby, demand,
            (SitesWanted){.count = count, .radius = radius, .open_count = search->open_wanted});
    Heap *waiting = &search->waiting;
    Paths *paths = begin_search(state, roads->from_demand);
    paths_from_node(paths, roads->demand_nodes[demand], access_at(roads->demand_access, demand));
    waiting->count = 0;
    while (nearby->found.count < nearby->sites.count) {
        int node = paths_next(paths, INFINITY);
        double distance = node == NONE ? INFINITY : paths->distances[node];
        while (waiting->count && waiting->items[0].key <= distance) {
            if (waiting->items[0].key > radius && has_enough(nearby, count))
                return waiting->items[0].key;
            add_found(nearby, heap_pop(waiting));
        }
        if (node == NONE || nearby->found.count == nearby->sites.count)
            break;
        if (distance > radius && has_enough(nearby, count))
            return distance;
        meet_sites(nearby, roads, node, distance);
        nearby->work += WORK_PER_SETTLED_NODE;
    }
    return INFINITY;
}

/* Appends the finite ones, and returns the greatest of them. */
static double append_access(const double *access, int count, Doubles *terms)
{
    double greatest = 0;
    for (int i = 0; access && i < count; i++)
        if (isfinite(access[i])) {
            PUSH(*terms, access[i]);
            greatest = MAX(greatest, access[i]);
        }
    return greatest;
}

/* A shortest path takes an edge at most once, so none is longer than all edges in their dearer direction. */
static void measure_ways(const TravelRoads *roads, Travel *travel)
{
    Scope scope = scope_open();
    const Graph *graph = roads->from_sites;
    Doubles terms = {0};
    double *dearer = NEW(double, graph->edges.count);
    for (int i = 0; i < graph->first_arc[graph->node_count]; i++) {
        const Arc *arc = &graph->arcs[i];
        PUSH(terms, arc->length);
        dearer[arc->edge] = MAX(dearer[arc->edge], arc->length);
    }
    travel->longest = doubles_sum(dearer, graph->edges.count);
    travel->longest += append_access(roads->site_access, travel->site_count, &terms);
    travel->longest += append_access(roads->demand_access, travel->demand_count, &terms);
    travel->step = common_step(terms.items, terms.count);
    scope_close(scope);
}

static Travel *travel_with_index(TravelRoads roads, int site_count, int demand_count, RoadIndex *index)
{
    static const TravelKind kind = {.for_demand = for_demand,
                                    .from_site = from_site,
                                    .between = between,
                                    .find_nearest = find_nearest,
                                    .widen_radius = widen_radius,
                                    .find_demand_within = find_demand_within,
                                    .list_within = list_within,
                                    .visit_within = visit_within,
                                    .keep_decisive = keep_decisive,
                                    .trace = trace,
                                    .prepare_nearby = prepare_nearby,
                                    .search_nearby = search_nearby};
    RoadState state = {
        .roads = roads, .paths = paths_new(roads.from_sites), .index = index, .descent = descent_new()};
    if (roads.searches_from_sites)
        state.demand_at_node = lists_by_group(roads.demand_nodes, demand_count, roads.from_sites->node_count);
    int64_t work_per_edge = index->serves_sweeps ? WORK_PER_SWEPT_EDGE : WORK_PER_EDGE;
    Travel travel = {.site_count = site_count,
                     .demand_count = demand_count,
                     .is_spatial = true,
                     .is_symmetric = roads.from_sites == roads.from_demand,
                     .search_work = work_per_edge * roads.from_sites->edges.count,
                     .searches_from_sites = roads.searches_from_sites,
                     .kind = &kind,
                     .state = COPY(&state, 1)};
    measure_ways(&roads, &travel);
    return COPY(&travel, 1);
}

Travel *travel_on_roads(TravelRoads roads, int site_count, int demand_count)
{
    return travel_with_index(roads, site_count, demand_count,
                             road_index_new(roads, site_count, demand_count));
}

Travel *travel_against_roads(const Travel *travel)
{
    TravelRoads roads = ((const RoadState *)travel->state)->roads;
    SWAP(const Graph *, roads.from_sites, roads.from_demand);
    return travel_on_roads(roads, travel->site_count, travel->demand_count);
}
