#include "airport_cases.h"

#include "airports/city_rows.h"

enum { MOST = 10 };

AirportProblem plain_airport_problem(Random *random, int count, int grid)
{
    static const Space plane;
    Place *places = NEW(Place, count);
    for (int city = 0; city < count; city++)
        places[city] = place_of(&plane, (Point){random_below(random, grid), random_below(random, grid)});
    AirportShape shape = random_below(random, 2) ? SHAPE_PATHS : SHAPE_FOREST;
    return (AirportProblem){.shape = shape,
                            .count = count,
                            .airport_costs = doubles_filled(count, grid * (0.05 + random_share(random))),
                            .loads = doubles_filled(count, 1),
                            .capacity = INFINITY,
                            .space = &plane,
                            .places = places,
                            .cost_per_length = 1};
}

AirportProblem any_airport_problem(Random *random)
{
    int count = random_between(random, 1, 9), forbidden = random_below(random, 3);
    AirportProblem problem = plain_airport_problem(random, count, random_below(random, 2) ? 4 : 20);
    problem.ids = NEW(int64_t, count);
    double *costs = NEW(double, count), *loads = NEW(double, count);
    for (int city = 0; city < count; city++) {
        costs[city] = random_below(random, 4) < forbidden ? INFINITY : random_below(random, 20);
        loads[city] = random_below(random, 4);
    }
    if (random_below(random, 3))
        problem.airport_costs = costs;
    if (random_below(random, 2))
        problem.loads = loads;
    problem.capacity = random_below(random, 3) ? random_between(random, 2, 7) : INFINITY;
    problem.components = random_below(random, 2) ? random_between(random, 1, 4) : 0;
    if (random_below(random, 2)) {
        Edges *railways = NEW(Edges, 1);
        for (int left = random_below(random, count * count); left > 0; left--)
            PUSH(*railways, (Edge){.ends = {random_below(random, count), random_below(random, count)},
                                   .length = random_below(random, 15)});
        problem.railways = railways;
    }
    return problem;
}

static void fill_rails(const AirportProblem *problem, double rails[MOST][MOST])
{
    for (int a = 0; a < problem->count; a++)
        for (int b = 0; b < problem->count; b++)
            rails[a][b] = problem->railways
                              ? INFINITY
                              : space_distance(problem->space, &problem->places[a], &problem->places[b]);
    for (int i = 0; problem->railways && i < problem->railways->count; i++) {
        Edge railway = problem->railways->items[i];
        int a = railway.ends[0], b = railway.ends[1];
        rails[a][b] = fmin(rails[a][b], railway.length);
        rails[b][a] = rails[a][b];
    }
}

/* Per subset, its cheapest single component, grown a city at a time: at any city, or at a path's end. */
static double *component_costs(const AirportProblem *problem)
{
    int count = problem->count;
    bool is_forest = problem->shape == SHAPE_FOREST;
    double rails[MOST][MOST], *costs = doubles_filled(1 << count, INFINITY),
                              *ending = doubles_filled(MOST << count, INFINITY);
    fill_rails(problem, rails);
    for (int subset = 1; subset < 1 << count; subset++) {
        double load = 0;
        for (int last = 0; last < count; last++) {
            int rest = subset & ~(1 << last);
            double *cost = &ending[subset * MOST + last];
            if (rest == subset)
                continue;
            load += problem->loads[last];
            *cost = rest ? INFINITY : problem->airport_costs[last];
            for (int before = 0; before < count; before++)
                if (rest >> before & 1)
                    *cost = fmin(*cost, (is_forest ? costs[rest] : ending[rest * MOST + before]) +
                                            rails[before][last]);
            costs[subset] = fmin(costs[subset], *cost + (is_forest ? 0 : problem->airport_costs[last]));
        }
        if (load > problem->capacity)
            costs[subset] = INFINITY;
    }
    return costs;
}

double airport_optimum(const AirportProblem *problem)
{
    int all = (1 << problem->count) - 1;
    const double *single = component_costs(problem);
    double *cheapest = COPY(single, all + 1), best = problem->components <= 1 ? single[all] : INFINITY;
    for (int components = 2; components <= problem->count; components++) {
        for (int subset = all; subset > 0; subset--) {
            cheapest[subset] = INFINITY;
            for (int part = (subset - 1) & subset; part > 0; part = (part - 1) & subset)
                cheapest[subset] = fmin(cheapest[subset], single[part] + cheapest[subset & ~part]);
        }
        if (!problem->components || problem->components == components)
            best = fmin(best, cheapest[all]);
    }
    return best;
}

void attempt_airports(void *attempt)
{
    AirportAttempt *own = attempt;
    Cities *cities = cities_new(&own->problem);
    Layout layout = place_airports(cities, own->method, own->epsilon > 0 ? own->epsilon : DEFAULT_EPSILON);
    city_rows(cities, &layout);
    own->outcome = incumbent_outcome(&layout.best);
}

void expect_refusal_only_if_impossible(const char *failure, double optimum)
{
    if (!failure && isinf(optimum))
        abandon_trial(__FILE__, __LINE__, "an impossible problem was solved");
    if (failure && isfinite(optimum))
        abandon_trial(__FILE__, __LINE__, "the optimum is %.15g, but it failed: %s", optimum, failure);
    if (failure && strstr(failure, "internal"))
        abandon_trial(__FILE__, __LINE__, "the refusal is a fault: %s", failure);
}
