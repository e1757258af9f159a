/* Every call of Travel and Nearby, on every kind, against distances that are found independently. */
#include "harness.h"
#include "travel/nearby.h"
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

int main(void)
{
    TRIALS(on_the_plane, 400);
    TRIALS(across_the_date_line, 200);
    TRIALS(on_two_way_roads, 400);
    TRIALS(on_directed_roads, 400);
    TRIALS(by_a_table, 400);
    TRIALS(roads_allow_for_rounding, 10);
    return finish_tests();
}
