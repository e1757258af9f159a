/*
 * Simulated annealing over paths. Every step keeps them within the capacity; forbidden airports, missing
 * railways and a wrong number of components are only penalised, so that the search can start from a layout
 * that has them.
 */
#include "airports/paths/search.h"

#include "airports/core/cooling.h"
#include "airports/paths/ruin.h"
#include "airports/paths/two_opt.h"

/* An exchange takes a small part of the work of a ruin. */
enum { EXCHANGES_PER_RUIN = 12 };

/* In typical railways: hot enough at first to take a detour, and hardly anything at last. */
static const double FIRST_TEMPERATURE = 1.5, LAST_TEMPERATURE = 0.015;

/* Also sums the cost afresh, as it drifts. */
static void offer(Routes *routes, Layout *layout)
{
    Edges railways = routes_railways(routes);
    layout_offer(routes->cities, layout, &railways);
    double cost = railways_cost(routes->cities, &railways);
    INVARIANT(running_cost_agrees(routes->cities, routes->cost, cost));
    routes->cost = cost;
    memory_free(railways.items);
}

void search_paths(const Cities *cities, Layout *layout, Random *random, Schedule schedule)
{
    Scope scope = scope_open();
    Routes routes = routes_new(cities, &layout->railways);
    routes.cost = layout->cost;
    PathRuin ruin = {.routes = &routes, .random = random};
    TwoOpt two_opt = {
        .routes = &routes, .random = random, .joined = ints_with_room(1), .rests = ints_with_room(1)};
    Cooling cooling = cooling_new(cities, schedule, FIRST_TEMPERATURE, LAST_TEMPERATURE);
    for (int64_t step = 0; cooling_goes_on(&cooling, routes.work); step++) {
        double allowance = annealing_allowance(cooling.temperature, random);
        if (step % (1 + EXCHANGES_PER_RUIN) == 0)
            ruin_and_recreate(&ruin, allowance);
        else
            exchange_ends(&two_opt, allowance);
        if (cooling_should_record(&cooling, routes.cost, layout, routes.work)) {
            offer(&routes, layout);
            if (layout_suffices(layout))
                break;
        }
    }
    offer(&routes, layout);
    scope_close(scope);
}
