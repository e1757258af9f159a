/* Contraction hierarchies, and Travel over them, against Dijkstra's algorithm on graphs of some size. */
#include "graph/contraction.h"
#include "graph/paths.h"
#include "harness.h"
#include "travel/reach.h"
#include "travel/road_index.h"
#include "travel/roads.h"

typedef enum { SMALL_WHOLE, DECIMAL, SOME_PROHIBITIVE, LENGTH_KINDS } LengthKind;

static double random_length(Random *random, LengthKind kind)
{
    if (kind == SMALL_WHOLE)
        return random_below(random, 3);
    if (kind == SOME_PROHIBITIVE && random_below(random, 5) == 0)
        return 1e17;
    return random_between(random, 1, 30) / 10.0;
}

/* A grid with holes, a few far links and loops, and now and then a node with links to most others. */
static TravelRoads random_roads(Random *random, int side)
{
    int count = side * side, star = random_below(random, 4) ? NONE : random_below(random, count);
    LengthKind kind = (LengthKind)random_below(random, LENGTH_KINDS);
    Edges edges = {0};
    for (int node = 0; node < count; node++) {
        int others[] = {(node + 1) % count, (node + side) % count, star,
                        random_below(random, 40) ? NONE : random_below(random, count)};
        for (int i = 0; i < LENGTH_OF(others); i++)
            if (others[i] != NONE && random_below(random, 4))
                PUSH(edges, (Edge){.ends = {node, others[i]}, .length = random_length(random, kind)});
    }
    Graph graph = graph_of_edges(&edges, count);
    TravelRoads roads = {.from_sites = COPY(&graph, 1)};
    roads.from_demand = roads.from_sites;
    if (random_below(random, 2))
        return roads;
    double *costs = NEW(double, 2 * edges.count);
    for (int i = 0; i < 2 * edges.count; i++)
        costs[i] = random_below(random, 5) ? random_length(random, kind) : INFINITY;
    const double *const by_end[2] = {costs, costs + edges.count};
    Graph forward = graph_directed(&graph, by_end, false), turned = graph_directed(&graph, by_end, true);
    return (TravelRoads){.from_sites = COPY(&forward, 1), .from_demand = COPY(&turned, 1)};
}

static int *random_nodes(Random *random, const Graph *graph, int count)
{
    int *nodes = NEW(int, count);
    for (int i = 0; i < count; i++)
        nodes[i] = random_below(random, graph->node_count);
    return nodes;
}

static const double *distances_from(const Graph *graph, int node)
{
    Paths paths = paths_new(graph);
    paths_from_node(&paths, node, 0);
    paths_finish(&paths, INFINITY);
    return paths.distances;
}

static void expect_distance(double actual, double expected)
{
    if (isinf(expected))
        EXPECT(isinf(actual));
    else
        EXPECT_NEAR(actual, expected, SUM_ERROR * expected);
}

static double distance_by_hubs(Hierarchy *hierarchy, int from, int to, bool first_crosses)
{
    double *at_hub = doubles_filled(hierarchy->ranks.count, INFINITY), least = INFINITY;
    hierarchy_climb(
        hierarchy,
        (Climb){.node = from, .bearing = ALONG_ARCS, .limit = INFINITY, .crosses_core = first_crosses});
    for (int i = 0; i < hierarchy->hubs.count; i++)
        at_hub[hierarchy->hubs.items[i].index] = hierarchy->hubs.items[i].key;
    hierarchy_climb(
        hierarchy,
        (Climb){.node = to, .bearing = AGAINST_ARCS, .limit = INFINITY, .crosses_core = !first_crosses});
    for (int i = 0; i < hierarchy->hubs.count; i++)
        least = fmin(least, at_hub[hierarchy->hubs.items[i].index] + hierarchy->hubs.items[i].key);
    return least;
}

static void distances_hold_with_any_core(Random *random)
{
    enum { TARGETS = 20 };
    TravelRoads roads = random_roads(random, random_between(random, 1, 26));
    const Graph *graph = roads.from_sites;
    Hierarchy hierarchy = hierarchy_new();
    hierarchy_build(&hierarchy, graph, graph == roads.from_demand,
                    (int64_t)graph->node_count << random_below(random, 12));
    const int *targets = random_nodes(random, graph, TARGETS);
    Descent descent = descent_new();
    descent_prepare(&descent, &hierarchy, targets, TARGETS);
    for (int trial = 0; trial < 3; trial++) {
        int node = random_below(random, graph->node_count);
        const double *expected = distances_from(graph, node);
        double swept[TARGETS];
        descent_from(&descent, &hierarchy, node, swept);
        for (int i = 0; i < TARGETS; i++) {
            expect_distance(swept[i], expected[targets[i]]);
            expect_distance(distance_by_hubs(&hierarchy, node, targets[i], i % 2), expected[targets[i]]);
        }
    }
}

static bool holds(const Lists *lists, int list, int item)
{
    FOR_ITEMS (held, lists, list)
        if (held == item)
            return true;
    return false;
}

/* The radius is exactly one of the distances, or the number just below it. */
static void check_rim(Random *random, Travel *travel, const SiteList *list, int demand)
{
    int place = random_below(random, list->count);
    bool is_within = list->distances[place] == 0 || random_below(random, 2);
    double radius = is_within ? list->distances[place] : nextafter(list->distances[place], 0);
    Lists all = all_sites_within(travel, radius);
    EXPECT_EQUAL(list_size(&all, demand), count_at_most(list->distances, list->count, radius));
    EXPECT_EQUAL(holds(&all, demand, list->sites[place]), is_within);
    Ints site = {.items = list->sites + place, .count = 1}, only = {.items = &demand, .count = 1};
    Lists nearest = nearest_sites_within(travel_for_demand(travel, &only), &site, radius, 2);
    EXPECT_EQUAL(list_size(&nearest, 0), is_within);
}

static void lists_and_pairs_agree(Random *random)
{
    enum { SITES = 300, DEMAND = 6 };
    TravelRoads roads = random_roads(random, random_between(random, 2, 20));
    roads.site_nodes = random_nodes(random, roads.from_sites, SITES);
    roads.demand_nodes = random_nodes(random, roads.from_sites, DEMAND);
    roads.contracting = CONTRACT_ALWAYS;
    Travel *travel = travel_on_roads(roads, SITES, DEMAND);
    Nearby nearby = nearby_new(travel, NULL);
    for (int demand = 0; demand < DEMAND; demand++) {
        const double *expected = distances_from(roads.from_demand, roads.demand_nodes[demand]);
        const SiteList *list = nearby_list(&nearby, demand, SITES, 0);
        int reachable = 0;
        for (int site = 0; site < SITES; site++)
            reachable += isfinite(expected[roads.site_nodes[site]]) ? 1 : 0;
        EXPECT_EQUAL(list->count, reachable);
        for (int i = 0; i < list->count; i++) {
            expect_distance(list->distances[i], expected[roads.site_nodes[list->sites[i]]]);
            EXPECT(i == 0 || list->distances[i - 1] <= list->distances[i]);
        }
        int count = random_below(random, reachable + 1);
        double beyond = nearby_search(&nearby, demand, count, 0);
        EXPECT(nearby.found.count >= count);
        EXPECT(beyond == (nearby.found.count < reachable ? list->distances[nearby.found.count] : INFINITY));
        for (int i = 0; i < nearby.found.count; i++)
            EXPECT_EQUAL(nearby.found.items[i].index, list->sites[i]);
        if (demand == 0 && reachable > 0)
            check_rim(random, travel, list, demand);
    }
}

/* It is built inside a scope that then closes, and only where it pays. */
static void a_long_road_is_contracted_for_wide_radii(Random *random)
{
    int count = random_between(random, 5000, 6000);
    Edges edges = {0};
    for (int node = 1; node < count; node++)
        PUSH(edges, (Edge){.ends = {node - 1, node}, .length = 1});
    Graph graph = graph_of_edges(&edges, count);
    const int *nodes = ints_identity(count);
    TravelRoads roads = {
        .from_sites = &graph, .from_demand = &graph, .site_nodes = nodes, .demand_nodes = nodes};
    RoadIndex *index = road_index_new(roads, 50, count);
    EXPECT(!road_index_serves_pairs(index, 5));
    EXPECT(road_index_serves_pairs(index, 500));
    Travel *travel = travel_on_roads(roads, 50, count);
    double *distances = NEW(double, count);
    for (int site = 0; site < 2; site++) {
        Scope scope = scope_open();
        travel_from_site(travel, site, distances);
        scope_close(scope);
        EXPECT_EQUAL(distances[count - 1], count - 1 - site);
    }
}

int main(void)
{
    TRIALS(distances_hold_with_any_core, 80);
    TRIALS(lists_and_pairs_agree, 50);
    TRIALS(a_long_road_is_contracted_for_wide_radii, 2);
    return finish_tests();
}
