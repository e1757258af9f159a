#include "airports/core/refusals.h"

#include "base/id_name.h"
#include "graph/spanning.h"

static void refuse_part(const AirportProblem *problem, int city, int size, double load, int needed,
                        int allowed)
{
    const char *hint = "An airport cost of Infinity forbids one. A path has an airport at both ends.";
    if (size == problem->count)
        fail(FAILURE_INPUT, hint,
             "%d cities with a load of %.15g need at least %d airports, but %d are allowed", size, load,
             needed, allowed);
    fail(FAILURE_INPUT, hint,
         "the %d connected cities around id %s, with a load of %.15g, need at least %d airports, "
         "but %d are allowed",
         size, id_name(problem->ids[city]), load, needed, allowed);
}

/* Each connected part needs its own components, and each of those an airport. */
int check_parts(const AirportProblem *problem, double capacity, const Edges *forest)
{
    int part_count, least = 0, most = 0;
    const int *part_of = connected_parts(forest->items, forest->count, problem->count, &part_count);
    Lists parts = lists_by_group(part_of, problem->count, part_count);
    for (int part = 0; part < part_count; part++) {
        double load = 0;
        int allowed = 0, size = list_size(&parts, part);
        FOR_ITEMS (city, &parts, part) {
            load += problem->loads[city];
            if (allows_airport(problem, city))
                allowed++;
        }
        int needed = fewest_components(load, capacity);
        int airports = problem->shape == SHAPE_PATHS && size > needed ? needed + 1 : needed;
        if (allowed < airports)
            refuse_part(problem, *list_items(&parts, part), size, load, airports, allowed);
        least += needed;
        most += allowed;
    }
    int wanted = problem->components;
    if (wanted && wanted < part_count)
        fail(FAILURE_INPUT, NULL, "components is %d, but the railways leave %d unconnected parts", wanted,
             part_count);
    if (wanted && wanted < least)
        fail(FAILURE_INPUT, NULL, "components is %d, but a load of %.15g at capacity %.15g needs at least %d",
             wanted, doubles_sum(problem->loads, problem->count), problem->capacity, least);
    if (wanted > most)
        fail(FAILURE_INPUT, NULL, "components is %d, but only %d of the %d cities may have an airport",
             wanted, most, problem->count);
    return least;
}

void check_loads(const AirportProblem *problem, double capacity)
{
    for (int city = 0; city < problem->count; city++) {
        if (problem->loads[city] <= capacity)
            continue;
        if (!problem->ids)
            fail(FAILURE_INPUT, NULL, "a city's load of %.15g exceeds the capacity of %.15g",
                 problem->loads[city], problem->capacity);
        fail(FAILURE_INPUT, NULL,
             "cities: column \"load\" of id %s is %.15g, which exceeds the capacity of %.15g",
             id_name(problem->ids[city]), problem->loads[city], problem->capacity);
    }
}
