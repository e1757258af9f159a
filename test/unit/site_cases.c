#include "site_cases.h"

#include "travel/roads.h"
#include "travel/straight.h"
#include "travel/table.h"

enum { NODES = 10 };

static Travel *random_places(Random *random, SiteCase *instance)
{
    static const Space plane;
    Place *places = NEW(Place, instance->sites + instance->demand), *demand = places + instance->sites;
    for (int i = 0; i < instance->sites + instance->demand; i++)
        places[i] = place_of(&plane, (Point){random_below(random, 9), random_below(random, 9)});
    for (int i = 0; i < instance->demand; i++)
        for (int j = 0; j < instance->sites; j++)
            instance->distances[i][j] =
                hypot(demand[i].at.x - places[j].at.x, demand[i].at.y - places[j].at.y);
    return travel_straight((TravelPlaces){.space = &plane, .sites = places, .demand = demand},
                           instance->sites, instance->demand);
}

static void floyd_warshall(const Edges *edges, bool is_one_way, double between[NODES][NODES])
{
    for (int from = 0; from < NODES; from++)
        for (int to = 0; to < NODES; to++)
            between[from][to] = from == to ? 0 : INFINITY;
    for (int i = 0; i < edges->count; i++)
        for (int end = 0; end < (is_one_way ? 1 : 2); end++) {
            Edge edge = edges->items[i];
            double *direct = &between[edge.ends[end]][edge.ends[1 - end]];
            *direct = fmin(*direct, edge.length);
        }
    for (int via = 0; via < NODES; via++)
        for (int from = 0; from < NODES; from++)
            for (int to = 0; to < NODES; to++)
                between[from][to] = fmin(between[from][to], between[from][via] + between[via][to]);
}

/* Each demand point hangs on a site's node, so that it can be served. */
static Travel *random_network(Random *random, SiteCase *instance)
{
    Graph *graph = NEW(Graph, 1);
    int *nodes = NEW(int, instance->sites + instance->demand);
    for (int i = 0; i < instance->sites + instance->demand; i++)
        nodes[i] = random_below(random, NODES);
    for (int i = 0; i < instance->demand + 3; i++) {
        int from = i < instance->demand ? nodes[instance->sites + i] : random_below(random, NODES);
        int to = nodes[random_below(random, instance->sites)];
        PUSH(graph->edges, (Edge){.ends = {from, to}, .length = random_below(random, 7)});
    }
    double between[NODES][NODES];
    floyd_warshall(&graph->edges, false, between);
    for (int i = 0; i < instance->demand; i++)
        for (int j = 0; j < instance->sites; j++)
            instance->distances[i][j] = between[nodes[instance->sites + i]][nodes[j]];
    graph->node_count = NODES;
    graph_link(graph);
    TravelRoads roads = {.from_sites = graph,
                         .from_demand = graph,
                         .site_nodes = nodes,
                         .demand_nodes = nodes + instance->sites};
    return travel_on_roads(roads, instance->sites, instance->demand);
}

/* One-way streets with access at both ends. Each demand point hangs on an arc from a site's node. */
static Travel *random_directed_network(Random *random, SiteCase *instance)
{
    int count = instance->sites + instance->demand;
    int *nodes = NEW(int, count);
    double *access = NEW(double, count);
    for (int i = 0; i < count; i++) {
        nodes[i] = random_below(random, NODES);
        access[i] = random_below(random, 4) / 2.0;
    }
    Edges arcs = {0};
    for (int i = 0, extra = random_below(random, NODES); i < instance->demand + extra; i++) {
        bool is_for_demand = i < instance->demand;
        int from = is_for_demand ? nodes[random_below(random, instance->sites)] : random_below(random, NODES);
        int to = is_for_demand ? nodes[instance->sites + i] : random_below(random, NODES);
        PUSH(arcs, (Edge){.ends = {from, to}, .length = random_below(random, 7)});
    }
    double between[NODES][NODES];
    floyd_warshall(&arcs, true, between);
    for (int i = 0; i < instance->demand; i++)
        for (int j = 0; j < instance->sites; j++)
            instance->distances[i][j] =
                access[j] + between[nodes[j]][nodes[instance->sites + i]] + access[instance->sites + i];

    double *lengths = NEW(double, arcs.count);
    for (int i = 0; i < arcs.count; i++)
        lengths[i] = arcs.items[i].length;
    const double *const costs[2] = {lengths, doubles_filled(arcs.count, INFINITY)};
    Graph graph = graph_of_edges(&arcs, NODES);
    Graph forward = graph_directed(&graph, costs, false), turned = graph_directed(&graph, costs, true);
    instance->is_contracted = instance->sites % 2;
    TravelRoads roads = {.from_sites = COPY(&forward, 1),
                         .from_demand = COPY(&turned, 1),
                         .site_nodes = nodes,
                         .demand_nodes = nodes + instance->sites,
                         .site_access = access,
                         .demand_access = access + instance->sites,
                         .searches_from_sites = random_below(random, 2),
                         .contracting = instance->is_contracted ? CONTRACT_ALWAYS : CONTRACT_IF_IT_PAYS};
    return travel_on_roads(roads, instance->sites, instance->demand);
}

static Travel *random_table(Random *random, SiteCase *instance)
{
    VECTOR(Pair) pairs = {0};
    for (int i = 0; i < instance->demand; i++) {
        for (int j = 0; j < instance->sites; j++)
            instance->distances[i][j] = INFINITY;
        for (int count = random_between(random, 3, 20); count > 0; count--) {
            int site = random_below(random, instance->sites);
            PUSH(pairs, (Pair){.demand = i, .site = site, .distance = random_below(random, 10)});
            instance->distances[i][site] = fmin(instance->distances[i][site], LAST(pairs).distance);
        }
    }
    return travel_by_table(pairs.items, pairs.count, instance->sites, instance->demand);
}

static Travel *random_travel(Random *random, SiteCase *instance)
{
    switch (random_below(random, 4)) {
    case 0:
        return random_places(random, instance);
    case 1:
        return random_network(random, instance);
    case 2:
        return random_directed_network(random, instance);
    default:
        return random_table(random, instance);
    }
}

/* Mostly an exact one, whose result can be tested more strictly. */
static SiteMethod random_method(Random *random)
{
    if (random_below(random, 2))
        return SITES_AUTO;
    if (random_below(random, 8))
        return SITES_MIP;
    return random_between(random, SITES_GREEDY, SITES_LOCAL_SEARCH);
}

SiteCase *random_site_case(Random *random, int most_sites, int most_demand)
{
    SiteCase *instance = NEW(SiteCase, 1);
    double *weights = NEW(double, MOST_DEMAND), *costs = NEW(double, MOST_SITES);
    bool *required = NEW(bool, MOST_SITES);
    instance->sites = random_between(random, 1, most_sites);
    instance->demand = random_below(random, most_demand + 1);
    for (int i = 0; i < instance->demand; i++)
        weights[i] = random_below(random, 5);
    for (int j = 0; j < instance->sites; j++) {
        costs[j] = random_below(random, 6);
        required[j] = random_below(random, 12) == 0;
        if (required[j])
            instance->required |= 1 << j;
    }
    instance->problem = (SiteProblem){.travel = random_travel(random, instance),
                                      .weights = weights,
                                      .demand_ids = NEW(int64_t, MOST_DEMAND),
                                      .costs = costs,
                                      .required = required};
    instance->p = random_between(random, 1, 4);
    instance->times = 1;
    instance->radius = random_between(random, 4, 10);
    instance->method = random_method(random);
    return instance;
}

/* The least sum of weight times distance from this point on, trying every assignment that fits. */
static double best_assignment(const SiteCase *instance, int open, int demand, double *room)
{
    if (demand == instance->demand)
        return 0;
    double best = INFINITY;
    for (int j = 0; j < instance->sites; j++) {
        double weight = instance->problem.weights[demand], distance = instance->distances[demand][j];
        if (!has_site(open, j) || room[j] < weight ||
            distance > (instance->model == COVER ? instance->radius : DBL_MAX))
            continue;
        room[j] -= weight;
        best = fmin(best, weight * distance + best_assignment(instance, open, demand + 1, room));
        room[j] += weight;
    }
    return best;
}

static double cost_of_sites(const SiteCase *instance, int open)
{
    double cost = 0;
    for (int j = 0; j < instance->sites; j++)
        if (has_site(open, j))
            cost += instance->problem.costs[j];
    return cost;
}

double value_of_sites(const SiteCase *instance, int open)
{
    double sum = 0, largest = 0;
    for (int i = 0; i < instance->demand; i++) {
        double nearest = INFINITY;
        int within = 0;
        for (int j = 0; j < instance->sites; j++) {
            if (!has_site(open, j))
                continue;
            nearest = fmin(nearest, instance->distances[i][j]);
            if (instance->distances[i][j] <= instance->radius)
                within++;
        }
        if (isinf(nearest) || (instance->model == COVER && within < instance->times))
            return INFINITY;
        sum += instance->problem.weights[i] * nearest;
        largest = fmax(largest, nearest);
    }
    if (instance->problem.capacities)
        sum = best_assignment(instance, open, 0, COPY(instance->problem.capacities, instance->sites));
    if (instance->model == MEDIAN || isinf(sum))
        return sum;
    return instance->model == CENTER ? largest : cost_of_sites(instance, open);
}

bool is_coverable(const SiteCase *instance)
{
    SiteCase uncapacitated = *instance;
    uncapacitated.problem.capacities = NULL;
    return isfinite(value_of_sites(&uncapacitated, (1 << instance->sites) - 1));
}
