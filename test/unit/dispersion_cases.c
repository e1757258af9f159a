#include "dispersion_cases.h"

#include "travel/roads.h"
#include "travel/straight.h"
#include "travel/table.h"

enum { NODES = 40 };

/* A coarse grid gives ties and coincident sites. */
static Travel *random_places(Random *random, DispersionCase *instance, bool is_globe)
{
    Space *space = NEW(Space, 1);
    if (is_globe)
        *space = space_on_ellipsoid(6378137, 1 / 298.257223563);
    const double widths[] = {0.01, 8, 180};
    const int grids[] = {3, 7, 100000};
    double width = widths[random_below(random, 3)];
    int grid = grids[random_below(random, 3)];
    Place *places = NEW(Place, instance->count);
    for (int i = 0; i < instance->count; i++) {
        double x = width * random_below(random, grid) / grid, y = width * random_below(random, grid) / grid;
        places[i] = place_of(space, (Point){2 * x - 180, 90 - y});
        for (int j = 0; j < i; j++) {
            double distance = hypot(places[i].at.x - places[j].at.x, places[i].at.y - places[j].at.y);
            if (is_globe)
                distance = space_distance(space, &places[i], &places[j]);
            instance->distances[i][j] = instance->distances[j][i] = distance;
        }
    }
    return travel_straight((TravelPlaces){.space = space, .sites = places, .demand = places}, instance->count,
                           instance->count);
}

static Graph *random_graph(Random *random, bool is_directed, double between[NODES][NODES], Graph **turned)
{
    Edges edges = {0};
    int count = random_between(random, NODES, 3 * NODES);
    double *costs[2] = {NEW(double, count), NEW(double, count)}, unit = random_below(random, 2) ? 1 : M_PI;
    for (int from = 0; from < NODES; from++)
        for (int to = 0; to < NODES; to++)
            between[from][to] = from == to ? 0 : INFINITY;
    for (int i = 0; i < count; i++) {
        int a = random_below(random, NODES), b = random_below(random, NODES);
        costs[0][i] = costs[1][i] = unit * random_below(random, 12);
        if (is_directed)
            costs[1][i] = random_below(random, 3) ? unit * random_below(random, 12) : INFINITY;
        PUSH(edges, (Edge){.ends = {a, b}, .length = costs[0][i]});
        between[a][b] = fmin(between[a][b], costs[0][i]);
        between[b][a] = fmin(between[b][a], costs[1][i]);
    }
    for (int via = 0; via < NODES; via++)
        for (int from = 0; from < NODES; from++)
            for (int to = 0; to < NODES; to++)
                between[from][to] = MIN(between[from][to], between[from][via] + between[via][to]);
    Graph graph = graph_of_edges(&edges, NODES), *forward = NEW(Graph, 1);
    *forward = graph_directed(&graph, (const double *const *)costs, false);
    *turned = is_directed ? NEW(Graph, 1) : forward;
    if (is_directed)
        **turned = graph_directed(&graph, (const double *const *)costs, true);
    return forward;
}

static Travel *random_streets(Random *random, DispersionCase *instance, bool is_directed)
{
    double between[NODES][NODES], *access = NEW(double, instance->count);
    Graph *turned, *graph = random_graph(random, is_directed, between, &turned);
    int *nodes = NEW(int, instance->count), accesses = random_between(random, 1, 4);
    for (int i = 0; i < instance->count; i++) {
        nodes[i] = random_below(random, NODES);
        access[i] = random_below(random, accesses) / 2.0;
        for (int j = 0; j < i; j++)
            instance->distances[i][j] = instance->distances[j][i] =
                access[i] + fmin(between[nodes[i]][nodes[j]], between[nodes[j]][nodes[i]]) + access[j];
    }
    TravelRoads roads = {.from_sites = graph,
                         .from_demand = turned,
                         .site_nodes = nodes,
                         .demand_nodes = nodes,
                         .site_access = access,
                         .demand_access = access,
                         .contracting = random_below(random, 4) ? CONTRACT_IF_IT_PAYS : CONTRACT_ALWAYS};
    return travel_on_roads(roads, instance->count, instance->count);
}

/* Without the triangle inequality, and perhaps with gaps. */
static Travel *random_table(Random *random, DispersionCase *instance)
{
    VECTOR(Pair) pairs = {0};
    double missing_share = random_below(random, 2) * random_share(random);
    bool is_whole = random_below(random, 2);
    for (int i = 0; i < instance->count; i++)
        for (int j = 0; j < i; j++) {
            double distance = is_whole ? random_below(random, 10) : random_share(random);
            if (random_share(random) < missing_share) {
                distance = INFINITY;
            } else {
                PUSH(pairs, (Pair){.site = i, .demand = j, .distance = distance});
                PUSH(pairs, (Pair){.site = j, .demand = i, .distance = distance});
            }
            instance->distances[i][j] = instance->distances[j][i] = distance;
        }
    return travel_by_table(pairs.items, pairs.count, instance->count, instance->count);
}

DispersionCase *random_dispersion(Random *random, Terrain terrain, int count, int p)
{
    DispersionCase *instance = NEW(DispersionCase, 1);
    instance->count = count;
    bool *required = NEW(bool, count);
    for (int left = random_below(random, 3) ? 0 : MIN(p, random_between(random, 1, 3)); left > 0; left--)
        required[random_below(random, count)] = true;
    SiteWays ways = {0};
    if (terrain == ON_PLANE || terrain == ON_GLOBE)
        ways.there = random_places(random, instance, terrain == ON_GLOBE);
    else if (terrain == BY_TABLE)
        ways.there = random_table(random, instance);
    else
        ways.there = random_streets(random, instance, terrain == ON_ONE_WAY_STREETS);
    if (terrain == ON_ONE_WAY_STREETS)
        ways.back = travel_against_roads(ways.there);
    instance->problem = (DispersionProblem){.ways = ways, .required = required, .p = p};
    return instance;
}

/* The best of the choices that add sites from `next` on to these, if it beats `best`. */
static double best_extension(const DispersionCase *instance, Ints *chosen, int next, double least,
                             double best)
{
    int lacking = MIN(instance->problem.p, instance->count) - chosen->count;
    if (least <= best || lacking > instance->count - next)
        return best;
    if (next == instance->count)
        return least;
    if (lacking > 0) {
        double with_next = least;
        for (int i = 0; i < chosen->count; i++)
            with_next = MIN(with_next, instance->distances[next][chosen->items[i]]);
        PUSH(*chosen, next);
        best = best_extension(instance, chosen, next + 1, with_next, best);
        chosen->count--;
    }
    return instance->problem.required[next] ? best : best_extension(instance, chosen, next + 1, least, best);
}

double widest_dispersion(const DispersionCase *instance)
{
    return best_extension(instance, &(Ints){0}, 0, INFINITY, -1);
}

Outcome checked_dispersion(const DispersionCase *instance, SiteMethod method)
{
    Dispersion result = solve_p_dispersion(&instance->problem, method);
    EXPECT(result.sites.count == MIN(instance->problem.p, instance->count));
    const bool *is_chosen = flags_of(&result.sites, instance->count);
    for (int site = 0; site < instance->count; site++)
        EXPECT(is_chosen[site] || !instance->problem.required[site]);
    double least = INFINITY;
    bool lacks_way = false;
    for (int i = 0; i < result.sites.count; i++) {
        double nearest = INFINITY;
        for (int j = 0; j < result.sites.count; j++) {
            double distance = instance->distances[result.sites.items[i]][result.sites.items[j]];
            nearest = i == j ? nearest : MIN(nearest, distance);
            lacks_way |= isinf(distance);
        }
        if (result.nearest[i] != nearest)
            EXPECT_EQUAL(result.nearest[i], MIN(nearest, DBL_MAX));
        least = MIN(least, nearest);
    }
    if (result.outcome.objective != least)
        EXPECT_EQUAL(result.outcome.objective, MIN(least, DBL_MAX));
    int pair[2];
    EXPECT(find_pair_without_way(instance->problem.ways, &result.sites, pair) == lacks_way);
    EXPECT(!lacks_way || isinf(instance->distances[pair[0]][pair[1]]));
    return result.outcome;
}
