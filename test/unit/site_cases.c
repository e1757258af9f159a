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

/* Each demand point hangs on a site's node, so that it can be served. */
static Travel *random_network(Random *random, SiteCase *instance)
{
    Graph *graph = NEW(Graph, 1);
    int *nodes = NEW(int, instance->sites + instance->demand);
    double between[NODES][NODES];
    for (int i = 0; i < NODES * NODES; i++)
        between[i / NODES][i % NODES] = i / NODES == i % NODES ? 0 : INFINITY;
    for (int i = 0; i < instance->sites + instance->demand; i++)
        nodes[i] = random_below(random, NODES);
    for (int i = 0; i < instance->demand + 3; i++) {
        Edge edge = {{i < instance->demand ? nodes[instance->sites + i] : random_below(random, NODES),
                      nodes[random_below(random, instance->sites)]},
                     random_below(random, 7)};
        PUSH(graph->edges, edge);
        between[edge.ends[0]][edge.ends[1]] = between[edge.ends[1]][edge.ends[0]] =
            fmin(between[edge.ends[0]][edge.ends[1]], edge.length);
    }
    for (int i = 0; i < NODES * NODES * NODES; i++)
        between[i / NODES % NODES][i % NODES] =
            fmin(between[i / NODES % NODES][i % NODES],
                 between[i / NODES % NODES][i / NODES / NODES] + between[i / NODES / NODES][i % NODES]);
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

static Travel *random_table(Random *random, SiteCase *instance)
{
    VECTOR(Pair) pairs = {0};
    for (int i = 0; i < instance->demand; i++) {
        for (int j = 0; j < instance->sites; j++)
            instance->distances[i][j] = INFINITY;
        for (int count = random_between(random, 3, 20); count > 0; count--) {
            PUSH(pairs, (Pair){i, random_below(random, instance->sites), random_below(random, 10)});
            instance->distances[i][LAST(pairs).site] =
                fmin(instance->distances[i][LAST(pairs).site], LAST(pairs).distance);
        }
    }
    return travel_by_table(pairs.items, pairs.count, instance->sites, instance->demand);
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
        instance->required |= (required[j] = random_below(random, 12) == 0) << j;
    }
    int kind = random_below(random, 3);
    Travel *travel = (kind == 0   ? random_places
                      : kind == 1 ? random_network
                                  : random_table)(random, instance);
    instance->problem = (SiteProblem){travel, weights, NEW(int64_t, MOST_DEMAND), costs, required};
    instance->p = random_between(random, 1, 4);
    instance->times = 1;
    instance->radius = random_between(random, 4, 10);
    instance->method = random_below(random, 2)   ? SITES_AUTO
                       : random_below(random, 8) ? SITES_MIP
                                                 : random_between(random, SITES_GREEDY, SITES_LOCAL_SEARCH);
    return instance;
}

/* The least sum of weight times distance from this point on, trying every assignment that fits. */
static double best_assignment(const SiteCase *instance, int open, int demand, double *room)
{
    double best = demand == instance->demand ? 0 : INFINITY;
    for (int j = 0; demand < instance->demand && j < instance->sites; j++) {
        double weight = instance->problem.weights[demand], distance = instance->distances[demand][j];
        if (!(open >> j & 1) || room[j] < weight ||
            distance > (instance->model == COVER ? instance->radius : DBL_MAX))
            continue;
        room[j] -= weight;
        best = fmin(best, weight * distance + best_assignment(instance, open, demand + 1, room));
        room[j] += weight;
    }
    return best;
}

double value_of_sites(const SiteCase *instance, int open)
{
    double sum = 0, largest = 0, cost = 0;
    for (int j = 0; j < instance->sites; j++)
        cost += open >> j & 1 ? instance->problem.costs[j] : 0;
    for (int i = 0; i < instance->demand; i++) {
        double nearest = INFINITY;
        int within = 0;
        for (int j = 0; j < instance->sites; j++) {
            nearest = open >> j & 1 ? fmin(nearest, instance->distances[i][j]) : nearest;
            within += (open >> j & 1) && instance->distances[i][j] <= instance->radius;
        }
        sum += isinf(nearest) ? nearest : instance->problem.weights[i] * nearest;
        largest = fmax(largest, nearest);
        cost += within < instance->times ? INFINITY : 0;
    }
    if (instance->problem.capacities)
        sum = best_assignment(instance, open, 0, COPY(instance->problem.capacities, instance->sites));
    return instance->model == MEDIAN || isinf(sum) ? sum : instance->model == CENTER ? largest : cost;
}

bool is_coverable(const SiteCase *instance)
{
    SiteCase uncapacitated = *instance;
    uncapacitated.problem.capacities = NULL;
    return isfinite(value_of_sites(&uncapacitated, (1 << instance->sites) - 1));
}
