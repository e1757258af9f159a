#include "sites/median/medians.h"

/* Times the best cost. It deters as a larger one would, but sums that hold it keep their small terms. */
static const double PENALTY_FACTOR = 100;

Medians medians_new(const SiteProblem *problem, const Ints *sites)
{
    double step = problem->travel->step * common_step(problem->weights, problem->travel->demand_count);
    Medians medians = {.problem = problem,
                       .p = sites->count,
                       .sites = ints_with_room(8),
                       .nearest = NEW(Keyed, problem->travel->demand_count),
                       .best = incumbent_new(MINIMISE, 0, step)};
    medians_offer(&medians, sites);
    return medians;
}

double service_cost(const SiteProblem *problem, const Keyed *nearest)
{
    double cost = 0;
    for (int demand = 0; demand < problem->travel->demand_count; demand++) {
        if (nearest[demand].index == NONE)
            return INFINITY;
        cost += problem->weights[demand] * nearest[demand].key;
    }
    return cost;
}

Keyed *nearest_medians(Travel *travel, const Ints *sites)
{
    Ints sorted = {0};
    ASSIGN(sorted, *sites);
    sort_ints(sorted.items, sorted.count);
    Keyed *nearest = nearest_sites(travel, &sorted);
    memory_free(sorted.items);
    return nearest;
}

double medians_cost(const SiteProblem *problem, const Ints *sites)
{
    Keyed *nearest = nearest_sites(problem->travel, sites);
    double cost = service_cost(problem, nearest);
    memory_free(nearest);
    return cost;
}

void medians_offer_served(Medians *medians, const Ints *sites, const Keyed *nearest)
{
    INVARIANT(sites->count == medians->p);
    if (!incumbent_offer(&medians->best, service_cost(medians->problem, nearest)))
        return;
    ASSIGN(medians->sites, *sites);
    memcpy(medians->nearest, nearest, sizeof *nearest * (size_t)medians->problem->travel->demand_count);
}

void medians_offer(Medians *medians, const Ints *sites)
{
    Keyed *nearest = nearest_medians(medians->problem->travel, sites);
    medians_offer_served(medians, sites, nearest);
    memory_free(nearest);
}

double medians_penalty(const Medians *medians)
{
    return PENALTY_FACTOR * medians->best.objective;
}

bool medians_are_final(const Medians *medians)
{
    if (!medians->is_coarse)
        run_report(incumbent_outcome(&medians->best));
    return outcome_suffices(incumbent_outcome(&medians->best)) || out_of_time();
}
