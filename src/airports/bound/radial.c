/*
 * Let w(c) be the cheapest way from city c along railways to an airport, with that airport's cost. A tree
 * costs at least the largest w of its cities, and a path twice that, as it leads to an airport both ways.
 * The cities with w >= t lie in at least k(t) components, the fewest that hold their load. So
 *
 *     cost >= the integral of k(t) over t >= 0, and twice that for paths.
 */
#include "airports/bound/radial.h"

#include "graph/paths.h"

/* Between points, only the cheapest airports are tried; the next one's cost stands for the rest. */
enum { MOST_PAIRS = 5000000 };

static double *ways_out(const Cities *cities)
{
    int count = cities->problem.count;
    if (cities->problem.railways) {
        Graph graph = graph_of_edges(&cities->railways, count);
        Paths paths = paths_new(&graph);
        for (int city = 0; city < count; city++)
            paths_from_node(&paths, city, cities->airport_costs[city]);
        paths_finish(&paths, INFINITY);
        return paths.distances;
    }
    const int *by_cost = order_by(cities->airport_costs, count);
    int tried = MIN(count - 1, MOST_PAIRS / count);
    double *ways = doubles_filled(count, cities->airport_costs[by_cost[tried]]);
    for (int city = 0; city < count; city++) {
        host_poll();
        for (int i = 0; i < tried && cities->airport_costs[by_cost[i]] < ways[city]; i++)
            ways[city] =
                fmin(ways[city], cities->airport_costs[by_cost[i]] + rail_cost(cities, city, by_cost[i]));
    }
    return ways;
}

double radial_bound(const Cities *cities)
{
    if (isinf(cities->capacity))
        return 0;
    Scope scope = scope_open();
    const double *ways = ways_out(cities);
    const int *order = order_by(ways, cities->problem.count);
    /* From the furthest city inward, each capacity's worth of load starts another component. */
    double bound = 0, load = 0;
    for (int i = cities->problem.count - 1, started = 0; i >= 0; i--) {
        load += cities->problem.loads[order[i]];
        int needed = components_for(cities, load);
        INVARIANT(needed >= started);
        bound += (needed - started) * ways[order[i]];
        started = needed;
    }
    scope_close(scope);
    bound = less_sum_error(bound, bound);
    return airports_per_component(&cities->problem) * bound;
}
