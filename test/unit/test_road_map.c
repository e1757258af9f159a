/* Road maps against brute force, on random streets between the points of a small grid. */
#include "graph/catchments.h"
#include "harness.h"

enum { SIDE = 5, MOST_ROWS = 16 };

static const Space PLANE = {0};

typedef struct {
    int count;
    Point ends[MOST_ROWS][2];
    double costs[MOST_ROWS][2];
    int min_part;
    RoadMap roads;
} Town;

static double random_cost(Random *random)
{
    return random_below(random, 3) ? 1 + random_below(random, 9) : INFINITY;
}

/* Some rows end inside others, have no length, or are twins. */
static void draw_row(Random *random, Town *town, int row)
{
    int other = row && random_below(random, 4) == 0 ? random_below(random, row) : NONE;
    for (int end = 0; end < 2; end++) {
        Point corner = {random_below(random, SIDE), random_below(random, SIDE)};
        town->ends[row][end] = other == NONE ? corner : town->ends[other][1 - end];
        town->costs[row][end] = random_cost(random);
    }
}

static Town *random_town(Random *random, bool has_node_ids)
{
    Town *town = NEW(Town, 1);
    town->count = 1 + random_below(random, MOST_ROWS);
    town->min_part = random_below(random, 4);
    Lines lines = lines_new();
    int64_t *nodes[2] = {NEW(int64_t, town->count), NEW(int64_t, town->count)};
    RoadInput input = {.costs = {NEW(double, town->count), NEW(double, town->count)},
                       .min_part = town->min_part};
    for (int row = 0; row < town->count; row++) {
        draw_row(random, town, row);
        for (int end = 0; end < 2; end++) {
            PUSH(lines.vertices, town->ends[row][end]);
            nodes[end][row] = (int64_t)(town->ends[row][end].x * SIDE + town->ends[row][end].y);
            input.costs[end][row] = town->costs[row][end];
        }
        lines_close_part(&lines);
        lines_close_line(&lines);
    }
    MeasuredLines measured = measure_lines(&PLANE, &lines);
    input.network =
        (NetworkInput){.space = &PLANE, .count = town->count, .lines = &lines, .measured = &measured};
    if (has_node_ids) {
        input.network.sources = nodes[0];
        input.network.targets = nodes[1];
    }
    town->roads = road_map_build(&input);
    return town;
}

static double *no_ways(int count)
{
    double *ways = doubles_filled(count * count, INFINITY);
    for (int node = 0; node < count; node++)
        ways[node * count + node] = 0;
    return ways;
}

static void add_ways(double *ways, int count, const int ends[2], const double costs[2])
{
    for (int end = 0; end < 2; end++) {
        double *way = &ways[ends[end] * count + ends[1 - end]];
        *way = MIN(*way, costs[end]);
    }
}

static void close_ways(double *ways, int count)
{
    for (int via = 0; via < count; via++)
        for (int from = 0; from < count; from++)
            for (int to = 0; to < count; to++)
                ways[from * count + to] =
                    MIN(ways[from * count + to], ways[from * count + via] + ways[via * count + to]);
}

static double *all_ways(const Graph *graph, const double *forwards, const double *backwards)
{
    double *ways = no_ways(graph->node_count);
    for (int edge = 0; edge < graph->edges.count; edge++)
        add_ways(ways, graph->node_count, graph->edges.items[edge].ends,
                 (double[]){forwards[edge], backwards[edge]});
    close_ways(ways, graph->node_count);
    return ways;
}

static void parts_are_mutual_reach(Random *random)
{
    const RoadMap *roads = &random_town(random, random_below(random, 2))->roads;
    const Graph *graph = &roads->network->graph;
    int count = graph->node_count;
    const double *ways = all_ways(graph, roads->costs[0], roads->costs[1]);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            EXPECT((roads->part_of[a] == roads->part_of[b]) ==
                   isfinite(ways[a * count + b] + ways[b * count + a]));
    for (int edge = 0; edge < graph->edges.count; edge++) {
        const int *ends = graph->edges.items[edge].ends;
        EXPECT((roads->kinds[edge] == ROAD_TRAP) == (roads->part_of[ends[0]] != roads->part_of[ends[1]]));
    }
}

static Point random_point(Random *random)
{
    return (Point){random_below(random, 10 * SIDE) / 10.0, random_below(random, 10 * SIDE) / 10.0};
}

static const AccessRules DESCRIBED = {.cost = NAN, .longest = INFINITY};

/* Neither merging twins, nor leaving closed rows out, nor cutting at points may change a way between nodes.
 */
static void ways_are_those_of_the_rows(Random *random)
{
    Town *town = random_town(random, true);
    const IdMap *ids = &town->roads.network->node_ids;
    int count = ids->ids.count;
    double *expected = no_ways(count);
    for (int row = 0; row < town->count; row++) {
        int ends[2];
        for (int end = 0; end < 2; end++)
            ends[end] = id_map_find(ids, (int64_t)(town->ends[row][end].x * SIDE + town->ends[row][end].y));
        add_ways(expected, count, ends, town->costs[row]);
    }
    close_ways(expected, count);
    VECTOR(Access) accesses = {0};
    for (int node = 0; node < count; node++)
        PUSH(accesses, access_of_node(&town->roads, node));
    for (int i = 0; i < 5 && town->roads.network->graph.edges.count; i++)
        PUSH(accesses, access_of_point(&town->roads, random_point(random), DESCRIBED));
    CutRoads cut = road_map_cut(&town->roads, accesses.items, accesses.count);
    const Subdivision *pieces = &cut.subdivision;
    const double *ways = all_ways(&pieces->graph, cut.costs[0], cut.costs[1]);
    for (int a = 0; a < count; a++) {
        EXPECT(accesses.items[a].at.x * SIDE + accesses.items[a].at.y == (double)ids->ids.items[a]);
        for (int b = 0; b < count; b++) {
            double way = ways[pieces->nodes[a] * pieces->graph.node_count + pieces->nodes[b]];
            if (isinf(expected[a * count + b]))
                EXPECT(isinf(way));
            else
                EXPECT_EQUAL(way, expected[a * count + b]);
        }
    }
}

static double gap_to_edge(const Network *network, int edge, Point point)
{
    Point start = network_location(network, (GraphPoint){.edge = edge});
    Point end = network_location(
        network, (GraphPoint){.edge = edge, .offset = network->graph.edges.items[edge].length});
    return sqrt(segment_gap_squared(place_of(&PLANE, start).xyz, place_of(&PLANE, end).xyz,
                                    place_of(&PLANE, point).xyz));
}

static void points_take_the_nearest_sound_edge(Random *random)
{
    RoadMap *roads = &random_town(random, random_below(random, 2))->roads;
    const Network *network = roads->network;
    if (network->graph.edges.count == 0)
        return;
    Point point = random_point(random);
    double to_sound = INFINITY, to_any = INFINITY;
    for (int edge = 0; edge < network->graph.edges.count; edge++) {
        to_any = MIN(to_any, gap_to_edge(network, edge, point));
        if (roads->kinds[edge] == ROAD_SOUND)
            to_sound = MIN(to_sound, gap_to_edge(network, edge, point));
    }
    Access access = access_of_point(roads, point, DESCRIBED);
    EXPECT_EQUAL(access.length, isfinite(to_sound) ? to_sound : to_any);
    EXPECT(isinf(to_sound) || roads->kinds[access.point.edge] == ROAD_SOUND);
    Point at = network_location(network, access.point);
    EXPECT_EQUAL(hypot(at.x - point.x, at.y - point.y), access.length);
    EXPECT_EQUAL(access_of_point(roads, point, (AccessRules){.takes_any_edge = true}).length, to_any);
}

static void a_fraction_of_a_twin_is_its_own_spot(Random *random)
{
    Town *town = random_town(random, random_below(random, 2));
    for (int row = 0; row < town->count; row++) {
        GraphPoint point = road_map_point_at(&town->roads, row, 0.25);
        EXPECT((point.edge == NONE) == (isinf(town->costs[row][0]) && isinf(town->costs[row][1])));
        if (point.edge == NONE)
            continue;
        Point at = network_location(town->roads.network, point);
        EXPECT_EQUAL(at.x, 0.75 * town->ends[row][0].x + 0.25 * town->ends[row][1].x);
        EXPECT_EQUAL(at.y, 0.75 * town->ends[row][0].y + 0.25 * town->ends[row][1].y);
    }
}

static void expected_points_attach_as_others_do(Random *random)
{
    Town *town = random_town(random, random_below(random, 2));
    if (town->roads.network->graph.edges.count == 0)
        return;
    AccessRules rules = {.takes_any_edge = random_below(random, 2), .cost = NAN, .longest = INFINITY};
    Points points = {0};
    for (int i = random_between(random, 1, 3); i > 0; i--) {
        double x = 2 * SIDE * random_share(random) - 2;
        PUSH(points, (Point){x, 2 * SIDE * random_share(random) - 2});
    }
    RoadMap expecting = town->roads;
    road_map_expect_only(&expecting, &points, rules.takes_any_edge);
    for (int i = 0; i < points.count; i++)
        EXPECT_EQUAL(access_of_point(&expecting, points.items[i], rules).length,
                     access_of_point(&town->roads, points.items[i], rules).length);
}

/* Floyd and Warshall's distances between all nodes, as the sites' reach spreads. */
static double *all_distances(const CutRoads *cut, bool is_to_site)
{
    const Graph *graph = &cut->subdivision.graph;
    int count = graph->node_count;
    double *table = doubles_filled(count * count, INFINITY);
    for (int node = 0; node < count; node++)
        table[node * count + node] = 0;
    for (int edge = 0; edge < graph->edges.count; edge++)
        for (int end = 0; end < 2; end++) {
            const int *ends = graph->edges.items[edge].ends;
            double *known = &table[ends[end] * count + ends[1 - end]];
            *known = fmin(*known, cut->costs[is_to_site ? 1 - end : end][edge]);
        }
    for (int via = 0; via < count; via++)
        for (int from = 0; from < count; from++)
            for (int to = 0; to < count; to++)
                table[from * count + to] =
                    fmin(table[from * count + to], table[from * count + via] + table[via * count + to]);
    return table;
}

static void expect_served_by_nearest(const CatchmentProblem *problem, const ServedStretches *stretches,
                                     Access *accesses, int edge, double share)
{
    int probe = problem->site_count, found = 0;
    accesses[probe] = (Access){
        .point = {edge, share * problem->roads->network->graph.edges.items[edge].length}, .node = NONE};
    CutRoads cut = road_map_cut(problem->roads, accesses, probe + 1);
    const double *table = all_distances(&cut, problem->is_to_site);
    const int *nodes = cut.subdivision.nodes;
    Keyed nearest = {INFINITY, NONE};
    for (int site = 0; site < probe; site++) {
        double distance =
            accesses[site].cost + table[nodes[site] * cut.subdivision.graph.node_count + nodes[probe]];
        if (!accesses[site].is_too_far && distance <= problem->radius && distance < nearest.key - 1e-9)
            nearest = (Keyed){distance, site};
    }
    for (int i = 0; i < stretches->count; i++) {
        ServedStretch stretch = stretches->items[i];
        double along = (share - stretch.shares[0]) / (stretch.shares[1] - stretch.shares[0]);
        if (stretch.edge != edge || along < 0 || along > 1)
            continue;
        found++;
        EXPECT_EQUAL(stretch.site, nearest.index);
        EXPECT_EQUAL(stretch.distances[0] + along * (stretch.distances[1] - stretch.distances[0]),
                     nearest.key);
    }
    EXPECT_EQUAL(found, nearest.index != NONE);
}

static void stretches_have_their_nearest_site(Random *random)
{
    enum { MOST_SITES = 4, PROBES = 8 };
    Town *town = random_town(random, random_below(random, 2));
    const Edges *edges = &town->roads.network->graph.edges;
    if (edges->count == 0)
        return;
    Access accesses[MOST_SITES + 1];
    CatchmentProblem problem = {
        .roads = &town->roads, .sites = accesses, .site_count = random_below(random, MOST_SITES + 1)};
    problem.is_to_site = random_below(random, 2);
    problem.radius = random_below(random, 2) ? INFINITY : (double)random_below(random, 12);
    AccessRules rules = {.takes_any_edge = true, .cost = random_below(random, 2), .longest = 1};
    for (int site = 0; site < problem.site_count; site++) {
        Point at = {.x = random_below(random, 2 * SIDE) / 2.0};
        at.y = random_below(random, SIDE);
        accesses[site] = access_of_point(&town->roads, at, rules);
    }
    ServedStretches stretches = served_stretches(&problem);
    for (int probe = 0; probe < PROBES; probe++) {
        int edge = random_below(random, edges->count);
        if (edges->items[edge].length > 1e-9)
            expect_served_by_nearest(&problem, &stretches, accesses, edge, random_share(random));
    }
}

int main(void)
{
    TRIALS(parts_are_mutual_reach, 1000);
    TRIALS(ways_are_those_of_the_rows, 1000);
    TRIALS(points_take_the_nearest_sound_edge, 3000);
    TRIALS(a_fraction_of_a_twin_is_its_own_spot, 500);
    TRIALS(expected_points_attach_as_others_do, 500);
    TRIALS(stretches_have_their_nearest_site, 400);
    return finish_tests();
}
