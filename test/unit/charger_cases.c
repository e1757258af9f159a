#include "charger_cases.h"

enum { NODES = 8, MOST_ROADS = 30 };

typedef enum { COSTS_ARE_LENGTHS, COSTS_ARE_ZERO, COSTS_ARE_RANDOM, COST_KINDS } CostKind;

static bool is_better(Hop a, Hop b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.length < b.length);
}

static void keep_better(Hop *known, Hop hop)
{
    if (isfinite(hop.cost) && is_better(hop, *known))
        *known = hop;
}

static Hop joined(Hop a, Hop b)
{
    return (Hop){.length = a.length + b.length, .cost = a.cost + b.cost};
}

static double random_cost(Random *random, CostKind kind, double length)
{
    if (kind == COSTS_ARE_LENGTHS)
        return length;
    if (kind == COSTS_ARE_ZERO)
        return 0;
    return random_below(random, 6);
}

/* By Floyd and Warshall's algorithm, unless hops are single edges. */
static void find_road_hops(ChargerCase *instance)
{
    const ChargerProblem *problem = &instance->problem;
    Hop between[NODES][NODES];
    for (int from = 0; from < NODES; from++)
        for (int to = 0; to < NODES; to++)
            between[from][to] = from == to ? (Hop){0} : NO_HOP;
    for (int edge = 0; edge < problem->roads.graph->edges.count; edge++) {
        Edge road = problem->roads.graph->edges.items[edge];
        for (int end = 0; end < 2; end++)
            keep_better(&between[road.ends[end]][road.ends[1 - end]],
                        (Hop){.length = road.length, .cost = problem->roads.costs[end][edge]});
    }
    for (int via = 0; problem->model == HOPS_ON_PATHS && via < NODES; via++)
        for (int from = 0; from < NODES; from++)
            for (int to = 0; to < NODES; to++)
                keep_better(&between[from][to], joined(between[from][via], between[via][to]));
    for (int from = 0; from < TERMINALS; from++)
        for (int to = 0; to < TERMINALS; to++)
            instance->hops[from][to] = between[problem->nodes[from]][problem->nodes[to]];
}

static void add_roads(Random *random, ChargerCase *instance)
{
    Graph *graph = NEW(Graph, 1);
    double *costs[2] = {NEW(double, MOST_ROADS), NEW(double, MOST_ROADS)};
    int *nodes = NEW(int, TERMINALS);
    CostKind kind = random_below(random, COST_KINDS);
    bool is_directed = random_below(random, 2);
    graph->node_count = NODES;
    for (int edge = 0, count = random_between(random, 6, MOST_ROADS); edge < count; edge++) {
        Edge road = {.ends = {random_below(random, NODES), random_below(random, NODES)},
                     .length = random_below(random, 7)};
        PUSH(graph->edges, road);
        for (int end = 0; end < 2; end++) {
            costs[end][edge] = random_cost(random, kind, road.length);
            if (!is_directed)
                costs[end][edge] = costs[0][edge];
            else if (random_below(random, 4) == 0)
                costs[end][edge] = INFINITY;
        }
    }
    graph_link(graph);
    for (int terminal = 0; terminal < TERMINALS; terminal++)
        nodes[terminal] = random_below(random, NODES);
    instance->problem.roads =
        (Roads){.graph = graph, .costs = {costs[0], costs[1]}, .is_directed = is_directed};
    instance->problem.nodes = nodes;
    find_road_hops(instance);
}

/* Terminals on one node may share a place, and a few have no way to the roads. */
void add_driveways(Random *random, ChargerCase *instance)
{
    const int *nodes = instance->problem.nodes;
    Driveway *ways = NEW(Driveway, TERMINALS);
    for (int terminal = 0; terminal < TERMINALS; terminal++) {
        ways[terminal] = (Driveway){.length = random_below(random, 3), .place = terminal};
        ways[terminal].cost = random_below(random, 3);
        if (random_below(random, 12) == 0)
            ways[terminal] = (Driveway){.length = INFINITY, .cost = INFINITY, .place = terminal};
        for (int other = 0; other < terminal; other++)
            if (nodes[other] == nodes[terminal] && random_below(random, 2))
                ways[terminal] = ways[other];
    }
    for (int from = 0; from < TERMINALS; from++)
        for (int to = 0; to < TERMINALS; to++) {
            Hop out = {.length = ways[from].length, .cost = ways[from].cost};
            Hop in = {.length = ways[to].length, .cost = ways[to].cost};
            if (ways[from].place != ways[to].place)
                instance->hops[from][to] = joined(joined(out, instance->hops[from][to]), in);
        }
    instance->problem.driveways = ways;
}

static void add_places(Random *random, ChargerCase *instance)
{
    static const Space plane;
    Place *places = NEW(Place, TERMINALS);
    for (int terminal = 0; terminal < TERMINALS; terminal++)
        places[terminal] = place_of(&plane, (Point){random_below(random, 9), random_below(random, 4)});
    for (int i = 0; i < TERMINALS * TERMINALS; i++) {
        Point a = places[i / TERMINALS].at, b = places[i % TERMINALS].at;
        double length = instance->problem.detour * hypot(a.x - b.x, a.y - b.y);
        instance->hops[i / TERMINALS][i % TERMINALS] = (Hop){.length = length, .cost = length};
    }
    instance->problem.space = &plane;
    instance->problem.places = places;
}

ChargerCase *random_charger_case(Random *random)
{
    ChargerCase *instance = NEW(ChargerCase, 1);
    Trip *trips = NEW(Trip, TRIPS);
    double *costs = NEW(double, SITES);
    instance->problem = (ChargerProblem){.stop_count = STOPS,
                                         .site_count = SITES,
                                         .trip_count = random_between(random, 1, TRIPS),
                                         .site_costs = costs,
                                         .trips = trips,
                                         .model = random_below(random, 3),
                                         .detour = 1 + random_below(random, 2) / 4.0};
    for (int site = 0; site < SITES; site++)
        costs[site] = random_below(random, 12);
    for (int trip = 0; trip < TRIPS; trip++) {
        int *stops = NEW(int, MOST_LEGS + 1);
        for (int i = 0; i <= MOST_LEGS; i++)
            stops[i] = random_below(random, STOPS);
        trips[trip] = (Trip){.stops = stops,
                             .leg_count = random_below(random, MOST_LEGS + 1),
                             .range = random_below(random, 10),
                             .weight = random_below(random, 3)};
    }
    if (instance->problem.model == HOPS_STRAIGHT)
        add_places(random, instance);
    else
        add_roads(random, instance);
    return instance;
}

/* Bellman-Ford on the paper's graph, with all its arcs. Node SITES of leg 0 is the start. */
double least_travel(const ChargerCase *instance, const Trip *trip, int open, double range)
{
    double costs[MOST_LEGS + 1][SITES + 1], best = INFINITY;
    for (int i = 0; i < (MOST_LEGS + 1) * (SITES + 1); i++)
        costs[i / (SITES + 1)][i % (SITES + 1)] = i == SITES ? 0 : INFINITY;
    for (int first = 0; first <= trip->leg_count; first++)
        for (int i = 0; i < (SITES + 1) * (SITES + 1); i++) {
            int from = i % (SITES + 1), at = from == SITES ? trip->stops[0] : STOPS + from;
            Hop way = {.cost = costs[first][from]};
            for (int leg = first; isfinite(way.cost) && way.length <= range; leg++) {
                if (leg == trip->leg_count) {
                    best = fmin(best, way.cost);
                    break;
                }
                for (int to = 0; to < SITES; to++)
                    if (is_in_mask(open, to) && way.length + instance->hops[at][STOPS + to].length <= range)
                        costs[leg][to] = fmin(costs[leg][to], way.cost + instance->hops[at][STOPS + to].cost);
                way = joined(way, instance->hops[at][trip->stops[leg + 1]]);
                at = trip->stops[leg + 1];
            }
        }
    return best;
}
