/* Every call of Travel and Nearby, on every kind, against distances that are found independently. */
#include "harness.h"
#include "travel/nearby.h"
#include "travel/reach.h"
#include "travel/roads.h"
#include "travel/straight.h"
#include "travel/table.h"

/* More sites than a straight search guesses its radius from. */
enum { MOST_SITES = 24, MOST_DEMAND = 8, NODES = 12 };

typedef struct {
    Travel *travel;
    int sites, demand;
    double distances[MOST_SITES][MOST_DEMAND];
} TravelCase;

static TravelCase random_sizes(Random *random)
{
    TravelCase instance = {.sites = random_below(random, MOST_SITES + 1)};
    instance.demand = random_below(random, MOST_DEMAND + 1);
    return instance;
}

/* On a small grid, so that points coincide and distances tie. */
static TravelCase straight_case(Random *random, const Space *space, Point corner, double spacing)
{
    TravelCase instance = random_sizes(random);
    Place *sites = NEW(Place, instance.sites + instance.demand), *demand = sites + instance.sites;
    int side = random_between(random, 1, 9);
    for (int i = 0; i < instance.sites + instance.demand; i++) {
        double x = remainder(corner.x + spacing * random_below(random, side), 360);
        sites[i] = place_of(space, (Point){x, corner.y + spacing * random_below(random, side)});
    }
    for (int site = 0; site < instance.sites; site++)
        for (int i = 0; i < instance.demand; i++) {
            if (space->is_ellipsoid)
                instance.distances[site][i] = space_distance(space, &demand[i], &sites[site]);
            else
                instance.distances[site][i] =
                    hypot(demand[i].at.x - sites[site].at.x, demand[i].at.y - sites[site].at.y);
        }
    TravelPlaces places = {.space = space, .sites = sites, .demand = demand};
    instance.travel = travel_straight(places, instance.sites, instance.demand);
    return instance;
}

static void floyd_warshall(double between[NODES][NODES])
{
    for (int via = 0; via < NODES; via++)
        for (int from = 0; from < NODES; from++)
            for (int to = 0; to < NODES; to++)
                between[from][to] = fmin(between[from][to], between[from][via] + between[via][to]);
}

/* With loops, parallel edges, edges of no length and separate parts. */
static Graph *random_graph(Random *random)
{
    Graph *graph = NEW(Graph, 1);
    graph->node_count = NODES;
    for (int count = random_between(random, 1, 3 * NODES); count > 0; count--) {
        Edge edge = {.length = random_below(random, 7)};
        for (int end = 0; end < 2; end++)
            edge.ends[end] = random_below(random, NODES);
        PUSH(graph->edges, edge);
    }
    graph_link(graph);
    return graph;
}

/* Whatever the edge's length. A third of the directions are closed. */
static double directed_cost(Random *random)
{
    return random_below(random, 3) ? random_below(random, 30) / 2.0 : INFINITY;
}

/* Half the time there is none. Now and then a demand point is too far from the roads. */
static void add_access(Random *random, TravelCase *instance, TravelRoads *roads)
{
    if (random_below(random, 2))
        return;
    double *at_sites = NEW(double, instance->sites), *at_demand = NEW(double, instance->demand);
    for (int site = 0; site < instance->sites; site++)
        at_sites[site] = random_below(random, 3) ? random_below(random, 40) / 4.0 : 0;
    for (int i = 0; i < instance->demand; i++) {
        at_demand[i] = random_below(random, 8) ? random_below(random, 40) / 4.0 : INFINITY;
        for (int site = 0; site < instance->sites; site++)
            instance->distances[site][i] += at_sites[site] + at_demand[i];
    }
    roads->site_access = at_sites;
    roads->demand_access = at_demand;
}

static TravelCase road_case(Random *random, bool is_directed)
{
    TravelCase instance = random_sizes(random);
    const Graph *graph = random_graph(random);
    double between[NODES][NODES], costs[2][3 * NODES];
    for (int from = 0; from < NODES; from++)
        for (int to = 0; to < NODES; to++)
            between[from][to] = from == to ? 0 : INFINITY;
    for (int i = 0; i < graph->edges.count; i++)
        for (int end = 0; end < 2; end++) {
            Edge edge = graph->edges.items[i];
            costs[end][i] = is_directed ? directed_cost(random) : edge.length;
            double *direct = &between[edge.ends[end]][edge.ends[1 - end]];
            *direct = fmin(*direct, costs[end][i]);
        }
    floyd_warshall(between);

    int *nodes = NEW(int, instance.sites + instance.demand);
    for (int i = 0; i < instance.sites + instance.demand; i++)
        nodes[i] = random_below(random, NODES);
    TravelRoads roads = {.from_sites = graph,
                         .from_demand = graph,
                         .site_nodes = nodes,
                         .demand_nodes = nodes + instance.sites};
    if (is_directed) {
        const double *const by_end[2] = {costs[0], costs[1]};
        Graph forward = graph_directed(graph, by_end, false), turned = graph_directed(graph, by_end, true);
        roads.from_sites = COPY(&forward, 1);
        roads.from_demand = COPY(&turned, 1);
    }
    for (int site = 0; site < instance.sites; site++)
        for (int i = 0; i < instance.demand; i++)
            instance.distances[site][i] = between[roads.site_nodes[site]][roads.demand_nodes[i]];
    add_access(random, &instance, &roads);
    roads.searches_from_sites = random_below(random, 2);
    roads.contracting = random_below(random, 2) ? CONTRACT_ALWAYS : CONTRACT_IF_IT_PAYS;
    instance.travel = travel_on_roads(roads, instance.sites, instance.demand);
    return instance;
}

/* A pair is listed not at all, once or twice. */
static TravelCase table_case(Random *random)
{
    TravelCase instance = random_sizes(random);
    VECTOR(Pair) pairs = {0};
    for (int site = 0; site < instance.sites; site++)
        for (int i = 0; i < instance.demand; i++) {
            instance.distances[site][i] = INFINITY;
            for (int count = random_below(random, 3); count > 0; count--) {
                Pair pair = {.demand = i, .site = site, .distance = random_below(random, 20) / 2.0};
                PUSH(pairs, pair);
                instance.distances[site][i] = fmin(instance.distances[site][i], pair.distance);
            }
        }
    instance.travel = travel_by_table(pairs.items, pairs.count, instance.sites, instance.demand);
    return instance;
}

#define EXPECT_DISTANCE(actual, expected) expect_distance(__LINE__, #actual, actual, expected)

static void expect_distance(int line, const char *what, double actual, double expected)
{
    if (isinf(expected) ? actual != expected : !(fabs(actual - expected) <= SUM_ERROR * expected))
        abandon_trial(__FILE__, line, "%s is %.17g, not %.17g", what, actual, expected);
}

static Ints some_sites(Random *random, const TravelCase *instance)
{
    Ints sites = ints_with_room(MOST_SITES);
    int odds = random_between(random, 1, 6);
    for (int site = 0; site < instance->sites; site++)
        if (random_below(random, odds) == 0)
            PUSH(sites, site);
    return sites;
}

/* In any order, and with repeats. */
static Ints some_demand(Random *random, const TravelCase *instance)
{
    Ints demand = ints_with_room(MOST_DEMAND);
    for (int count = random_below(random, instance->demand + 1); count > 0; count--)
        PUSH(demand, random_below(random, instance->demand));
    return demand;
}

/* 0, infinite, or just beside one of the point's distances. */
static double some_radius(Random *random, const TravelCase *instance, int demand)
{
    if (instance->sites == 0 || random_below(random, 3) == 0)
        return random_below(random, 4) ? 0 : INFINITY;
    double distance = instance->distances[random_below(random, instance->sites)][demand];
    return distance * (random_below(random, 2) ? 0.99991 : 1.00009);
}

static void check_properties(const TravelCase *instance)
{
    const Travel *travel = instance->travel;
    EXPECT_EQUAL(travel->site_count, instance->sites);
    EXPECT_EQUAL(travel->demand_count, instance->demand);
    for (int site = 0; site < instance->sites; site++)
        for (int i = 0; i < instance->demand; i++) {
            double distance = instance->distances[site][i];
            if (isinf(distance))
                continue;
            expect_between(0, distance, travel->longest);
            if (travel->step > 0)
                EXPECT_NEAR(remainder(distance, travel->step), 0, 1e-9);
            for (int other = 0; travel->is_symmetric && other < instance->sites; other++)
                for (int j = 0; j < instance->demand; j++)
                    if (isfinite(instance->distances[site][j]) && isfinite(instance->distances[other][i]))
                        EXPECT(isfinite(instance->distances[other][j]));
        }
}

static void check_distances(Random *random, const TravelCase *instance)
{
    double *distances = NEW(double, MOST_DEMAND);
    for (int site = 0; site < instance->sites; site++) {
        travel_from_site(instance->travel, site, distances);
        for (int i = 0; i < instance->demand; i++)
            EXPECT_DISTANCE(distances[i], instance->distances[site][i]);
        Ints demand = some_demand(random, instance);
        travel_between(instance->travel, site, demand.items, demand.count, distances);
        for (int i = 0; i < demand.count; i++)
            EXPECT_DISTANCE(distances[i], instance->distances[site][demand.items[i]]);
    }
}

static void check_reach(Random *random, const TravelCase *instance)
{
    for (int i = 0; i < instance->demand; i++) {
        double radius = some_radius(random, instance, i);
        EXPECT(travel_radius(instance->travel, radius) >= radius);
        EXPECT(travel_radius(instance->travel, radius) <= radius * (1 + CHECK_TOLERANCE));
        for (int site = 0; site < instance->sites; site++) {
            double distance = instance->distances[site][i];
            bool is_within = isfinite(distance) && distance <= radius;
            EXPECT_EQUAL(travel_reaches(instance->travel, site, i, distance, radius), is_within);
        }
    }
}

static void check_nearest(const TravelCase *instance, const Ints *sites, const Keyed *nearest)
{
    const bool *is_given = flags_of(sites, instance->sites);
    for (int i = 0; i < instance->demand; i++) {
        double least = INFINITY;
        for (int j = 0; j < sites->count; j++)
            least = fmin(least, instance->distances[sites->items[j]][i]);
        EXPECT_DISTANCE(nearest[i].key, least);
        if (isinf(least)) {
            EXPECT_EQUAL(nearest[i].index, NONE);
        } else {
            EXPECT(is_given[nearest[i].index]);
            EXPECT_DISTANCE(instance->distances[nearest[i].index][i], least);
        }
    }
}

/* The answer to a request for `count` of the sites, and for all of them within the radius. */
static void check_list(const TravelCase *instance, const Ints *sites, int demand, int count, double radius,
                       const SiteList *list)
{
    bool *is_missing = flags_of(sites, instance->sites);
    for (int i = 0; i < list->count; i++) {
        EXPECT(is_missing[list->sites[i]]);
        is_missing[list->sites[i]] = false;
        EXPECT_DISTANCE(list->distances[i], instance->distances[list->sites[i]][demand]);
        EXPECT(isfinite(list->distances[i]));
        EXPECT(list->distances[i] <= (i + 1 < list->count ? list->distances[i + 1] : list->beyond));
    }
    if (isfinite(list->beyond)) {
        EXPECT(list->count >= count);
        if (instance->travel->search_work > 0)
            EXPECT(list->count < sites->count);
        EXPECT(list->beyond > radius);
    }
    for (int site = 0; site < instance->sites; site++)
        if (is_missing[site])
            EXPECT(instance->distances[site][demand] * (1 + SUM_ERROR) >= list->beyond);
}

static SiteList searched_list(Nearby *nearby, int demand, int count, double radius)
{
    SiteList list = {.distances = NEW(double, MOST_SITES), .sites = NEW(int, MOST_SITES)};
    list.beyond = nearby_search(nearby, demand, count, radius);
    list.count = nearby->found.count;
    for (int i = 0; i < list.count; i++) {
        list.distances[i] = nearby->found.items[i].key;
        list.sites[i] = nearby->found.items[i].index;
    }
    return list;
}

/* NULL looks for all sites. Several requests per point make its list grow. */
static void check_nearby(Random *random, const TravelCase *instance, const Ints *given)
{
    Ints sites = given ? *given : flagged_indices(NULL, instance->sites);
    Nearby nearby = nearby_new(instance->travel, given);
    for (int request = 0; request < 3 * instance->demand; request++) {
        int demand = random_below(random, instance->demand);
        int count = random_below(random, random_between(random, 1, MOST_SITES + 2));
        double radius = some_radius(random, instance, demand);
        SiteList searched = searched_list(&nearby, demand, count, radius);
        check_list(instance, &sites, demand, count, radius, &searched);
        check_list(instance, &sites, demand, count, radius, nearby_list(&nearby, demand, count, radius));
    }
}

static void check_costly_search_meets_open_sites(const TravelCase *instance, const Ints *open)
{
    Nearby nearby = nearby_new(instance->travel, NULL);
    nearby.is_open = flags_of(open, instance->sites);
    for (int demand = 0; demand < instance->demand; demand++) {
        int reachable = 0, met = 0;
        for (int i = 0; i < open->count; i++)
            if (isfinite(instance->distances[open->items[i]][demand]))
                reachable++;
        nearby_search(&nearby, demand, 0, 0);
        for (int i = 0; i < nearby.found.count; i++)
            if (nearby.is_open[nearby.found.items[i].index])
                met++;
        expect_between(MIN(reachable, 2), met, reachable);
    }
}

/* Each list must hold the nearest `most` of the sites within the radius. */
static void check_within(const TravelCase *instance, const Ints *sites, double radius, int most, Lists lists)
{
    EXPECT_EQUAL(lists.count, instance->demand);
    for (int i = 0; i < instance->demand; i++) {
        bool *is_missing = flags_of(sites, instance->sites);
        double furthest = 0;
        FOR_ITEMS (site, &lists, i) {
            EXPECT(is_missing[site]);
            is_missing[site] = false;
            furthest = fmax(furthest, instance->distances[site][i]);
        }
        expect_between(0, furthest, fmin(radius, DBL_MAX));
        expect_between(0, list_size(&lists, i), most);
        for (int site = 0; site < instance->sites; site++) {
            double distance = instance->distances[site][i];
            if (!is_missing[site] || isinf(distance) || distance > radius)
                continue;
            EXPECT_EQUAL(list_size(&lists, i), most);
            EXPECT(distance * (1 + SUM_ERROR) >= furthest);
        }
    }
}

static bool serve_all(const TravelCase *instance, const Ints *sites, const Ints *demand)
{
    for (int i = 0; i < demand->count; i++) {
        bool is_served = false;
        for (int j = 0; j < sites->count; j++)
            is_served |= isfinite(instance->distances[sites->items[j]][demand->items[i]]);
        if (!is_served)
            return false;
    }
    return true;
}

static bool reaches_no_less(const TravelCase *instance, int site, int other)
{
    for (int i = 0; i < instance->demand; i++)
        if (isinf(instance->distances[site][i]) && isfinite(instance->distances[other][i]))
            return false;
    return true;
}

static void check_decisive(const TravelCase *instance, const Ints *some)
{
    Ints sites = flagged_indices(NULL, instance->sites), reachable = {0},
         demand = ints_with_room(MOST_DEMAND);
    for (int i = 0; i < instance->demand; i++)
        if (closest_sites(instance->travel)[i].index != NONE)
            PUSH(reachable, i);
    ASSIGN(demand, reachable);
    travel_keep_decisive(instance->travel, &sites, &demand);
    EXPECT_EQUAL(serve_all(instance, some, &demand), serve_all(instance, some, &reachable));
    for (int site = 0; site < instance->sites; site++) {
        bool has_stand_in = false;
        for (int j = 0; j < sites.count; j++)
            has_stand_in |= reaches_no_less(instance, sites.items[j], site);
        EXPECT(has_stand_in);
    }
}

static void check_calls(Random *random, const TravelCase *instance)
{
    Ints all = flagged_indices(NULL, instance->sites), some = some_sites(random, instance);
    check_properties(instance);
    check_distances(random, instance);
    check_reach(random, instance);
    check_nearest(instance, &some, nearest_sites(instance->travel, &some));
    check_nearest(instance, &all, closest_sites(instance->travel));
    check_nearby(random, instance, NULL);
    check_nearby(random, instance, &some);
    check_decisive(instance, &some);
    double radius = instance->demand ? some_radius(random, instance, 0) : 1;
    int most = random_between(random, 1, 3);
    check_within(instance, &all, radius, INT_MAX, all_sites_within(instance->travel, radius));
    check_within(instance, &some, radius, most, nearest_sites_within(instance->travel, &some, radius, most));
    if (instance->travel->search_work > 0)
        check_costly_search_meets_open_sites(instance, &some);
}

/* The whole, then a part of its demand, and then the whole again, which the part must have left alone. */
static void check_travel(Random *random, TravelCase whole)
{
    check_calls(random, &whole);
    Ints demand = some_demand(random, &whole);
    TravelCase part = {
        .travel = travel_for_demand(whole.travel, &demand), .sites = whole.sites, .demand = demand.count};
    for (int site = 0; site < part.sites; site++)
        for (int i = 0; i < part.demand; i++)
            part.distances[site][i] = whole.distances[site][demand.items[i]];
    check_calls(random, &part);
    check_calls(random, &whole);
}

static void on_the_plane(Random *random)
{
    static const Space plane;
    check_travel(random, straight_case(random, &plane, (Point){0, 0}, 1));
}

/* From metres to most of the globe. */
static void across_the_date_line(Random *random)
{
    static const double spacings[] = {1e-4, 0.1, 19};
    Space earth = space_on_ellipsoid(6378137, 1 / 298.257223563);
    double spacing = spacings[random_below(random, LENGTH_OF(spacings))];
    check_travel(random, straight_case(random, &earth, (Point){180 - 2.5 * spacing, -70}, spacing));
}

static void on_two_way_roads(Random *random)
{
    check_travel(random, road_case(random, false));
}

static void on_directed_roads(Random *random)
{
    check_travel(random, road_case(random, true));
}

static void by_a_table(Random *random)
{
    check_travel(random, table_case(random));
}

/* 0.1 + 0.2 passes 0.3 in binary. */
static void roads_allow_for_rounding(Random *random)
{
    static const int nodes[] = {0, 2};
    Graph graph = {.node_count = 3};
    PUSH(graph.edges, (Edge){.ends = {0, 1}, .length = 0.1});
    PUSH(graph.edges, (Edge){.ends = {1, 2}, .length = 0.2});
    graph_link(&graph);
    double error = 1e-6 * random_below(random, 3), distance;
    TravelRoads roads = {.from_sites = &graph,
                         .from_demand = &graph,
                         .site_nodes = nodes,
                         .demand_nodes = nodes + 1,
                         .path_error = error};
    Ints all = flagged_indices(NULL, 1);
    Travel *travel = travel_for_demand(travel_on_roads(roads, 1, 1), &all);
    travel_from_site(travel, 0, &distance);
    EXPECT(distance > 0.3);
    EXPECT(travel_reaches(travel, 0, 0, distance, 0.3 - error));
    EXPECT(!travel_reaches(travel, 0, 0, distance, 0.3 - error - 1e-9));
}

/* A one-way street into a ring leaves one pair to decide who is served, however many points the ring has. */
static void a_ring_needs_one_pair(Random *random)
{
    int count = random_between(random, 2, 200), entry = random_below(random, count);
    Edges edges = {0};
    for (int node = 0; node < count; node++)
        PUSH(edges, (Edge){.ends = {node, (node + 1) % count}, .length = 1});
    PUSH(edges, (Edge){.ends = {count, entry}, .length = 1});
    Graph graph = graph_of_edges(&edges, count + 1);
    const double *const costs[2] = {doubles_filled(edges.count, 1), doubles_filled(edges.count, INFINITY)};
    Graph forward = graph_directed(&graph, costs, false), turned = graph_directed(&graph, costs, true);
    const int *nodes = ints_identity(count + 1);
    TravelRoads roads = {
        .from_sites = &forward, .from_demand = &turned, .site_nodes = nodes, .demand_nodes = nodes};
    Ints sites = flagged_indices(NULL, count + 1), demand = flagged_indices(NULL, count);
    travel_keep_decisive(travel_on_roads(roads, count + 1, count), &sites, &demand);
    EXPECT_EQUAL(sites.count, 1);
    EXPECT_EQUAL(sites.items[0], count);
    EXPECT_EQUAL(demand.count, 1);
}

static void expect_route(const Points *route, const Point *expected, int count)
{
    EXPECT_EQUAL(route->count, count);
    for (int i = 0; i < count; i++)
        EXPECT_NEAR(hypot(route->items[i].x - expected[i].x, route->items[i].y - expected[i].y), 0, 1e-12);
}

/* One line round a square of side 8, anticlockwise from the origin. The first point is the site. */
static Travel *round_a_square(const Point *points, int count, bool is_one_way, bool is_to_site)
{
    static const Space plane;
    static const Point corners[] = {{0, 0}, {8, 0}, {8, 8}, {0, 8}, {0, 0}};
    Lines lines = lines_new();
    APPEND(lines.vertices, corners, LENGTH_OF(corners));
    lines_close_part(&lines);
    lines_close_line(&lines);
    Network *network = network_build(&(NetworkInput){.space = &plane, .count = 1, .lines = COPY(&lines, 1)});
    GraphPoint *cuts = NEW(GraphPoint, count);
    AccessLine *access = NEW(AccessLine, count);
    for (int i = 0; i < count; i++) {
        Place place = place_of(&plane, points[i]);
        cuts[i] = network_point_of_spot(network, NONE, nearest_spot(&network->lines, &place));
        access[i] = (AccessLine){.off_road = points[i], .on_road = network_location(network, cuts[i])};
    }
    Subdivision cut = graph_subdivide(&network->graph, cuts, count);
    double *lengths = NEW(double, cut.graph.edges.count);
    for (int i = 0; i < cut.graph.edges.count; i++)
        lengths[i] = cut.graph.edges.items[i].length;
    const double *const costs[2] = {lengths,
                                    is_one_way ? doubles_filled(cut.graph.edges.count, INFINITY) : lengths};
    Graph from_sites = graph_directed(&cut.graph, costs, is_to_site);
    Graph from_demand = graph_directed(&cut.graph, costs, !is_to_site);
    TravelRoads roads = {
        .from_sites = COPY(&from_sites, 1),
        .from_demand = COPY(&from_demand, 1),
        .site_nodes = cut.nodes,
        .demand_nodes = cut.nodes + 1,
        .shapes = {
            .network = network, .starts = cut.starts, .site_lines = access, .demand_lines = access + 1}};
    return travel_on_roads(roads, 1, count - 1);
}

static void routes_follow_the_roads(Random *random)
{
    static const Point points[] = {{2, -1}, {-3, 4}, {2, 1}};
    static const Point clockwise[] = {{2, -1}, {2, 0}, {0, 0}, {0, 4}, {-3, 4}};
    static const Point anticlockwise[] = {{2, -1}, {2, 0}, {8, 0}, {8, 8}, {0, 8}, {0, 4}, {-3, 4}};
    static const Point across[] = {{2, -1}, {2, 0}, {2, 1}};
    bool is_one_way = random_below(random, 2), is_to_site = random_below(random, 2);
    Ints swapped = {.items = (int[]){1, 0}, .count = 2};
    Travel *travel =
        travel_for_demand(round_a_square(points, LENGTH_OF(points), is_one_way, is_to_site), &swapped);
    const Points *routes = travel_routes(travel, 0, swapped.items, swapped.count);
    if (is_one_way && !is_to_site)
        expect_route(&routes[0], anticlockwise, LENGTH_OF(anticlockwise));
    else
        expect_route(&routes[0], clockwise, LENGTH_OF(clockwise));
    expect_route(&routes[1], across, LENGTH_OF(across));
}

static void other_routes_are_straight_or_empty(Random *random)
{
    static const Space plane;
    static const Point ends[] = {{1, 2}, {4, 6}};
    static const int first = 0;
    Place site = place_of(&plane, ends[0]), demand = place_of(&plane, ends[1]);
    Travel *straight =
        travel_straight((TravelPlaces){.space = &plane, .sites = &site, .demand = &demand}, 1, 1);
    expect_route(travel_routes(straight, 0, &first, 1), ends, LENGTH_OF(ends));
    TravelCase without_geometry = random_below(random, 2) ? table_case(random) : road_case(random, true);
    if (without_geometry.sites && without_geometry.demand)
        EXPECT_EQUAL(travel_routes(without_geometry.travel, 0, &first, 1)->count, 0);
}

int main(void)
{
    TRIALS(on_the_plane, 400);
    TRIALS(across_the_date_line, 200);
    TRIALS(on_two_way_roads, 400);
    TRIALS(on_directed_roads, 400);
    TRIALS(by_a_table, 400);
    TRIALS(roads_allow_for_rounding, 10);
    TRIALS(a_ring_needs_one_pair, 20);
    TRIALS(routes_follow_the_roads, 30);
    TRIALS(other_routes_are_straight_or_empty, 20);
    return finish_tests();
}
