#include "sites/median/coarse.h"

#include "sites/spread.h"
#include "travel/table.h"

/* The table holds about the square of this. */
enum { MOST_TABULATED_SITES = 1000 };

/* A small problem on a large network would spend its time in the network. */
static Travel *tabulate(Travel *travel, const Ints *sites)
{
    VECTOR(Pair) pairs = {0};
    double *distances = NEW(double, travel->demand_count);
    for (int i = 0; i < sites->count; i++) {
        if (out_of_time())
            return travel;
        travel_from_site(travel, sites->items[i], distances);
        for (int demand = 0; demand < travel->demand_count; demand++)
            if (isfinite(distances[demand]))
                PUSH(pairs, (Pair){.demand = demand, .site = sites->items[i], .distance = distances[demand]});
    }
    return travel_by_table(pairs.items, pairs.count, travel->site_count, travel->demand_count);
}

Coarse coarse_new(const SiteProblem *problem, const Ints *start, int size)
{
    Travel *travel = problem->travel;
    Coarse coarse = {.problem = *problem};
    ASSIGN(coarse.sites, *start);
    spread_in_time(problem, size, &coarse.sites);

    /* Of the demand of each site, the nearest point stands for all, with their whole weight. */
    const Keyed *nearest = nearest_sites(travel, &coarse.sites);
    int *group_of_site = ints_filled(travel->site_count, NONE);
    double *weights = NEW(double, coarse.sites.count);
    Ints centres = {0};
    for (int demand = 0; demand < travel->demand_count; demand++) {
        int *group = &group_of_site[nearest[demand].index];
        if (*group == NONE) {
            *group = centres.count;
            PUSH(centres, demand);
        }
        if (nearest[demand].key < nearest[centres.items[*group]].key)
            centres.items[*group] = demand;
        weights[*group] += problem->weights[demand];
    }
    coarse.problem.travel = travel_for_demand(travel, &centres);
    if (travel->search_work > 0 && size <= MOST_TABULATED_SITES)
        coarse.problem.travel = tabulate(coarse.problem.travel, &coarse.sites);
    coarse.problem.weights = weights;
    coarse.problem.demand_ids = NULL;
    return coarse;
}
