#include "sites/medians.h"

Medians medians_new(const SiteProblem *problem, const Ints *sites)
{
    const Metric *metric = problem->metric;
    double total = doubles_sum(problem->weights, metric->demand_count);
    Medians medians = {problem,
                       sites->count,
                       metric->step * common_step(problem->weights, metric->demand_count),
                       MAX(2 * total * metric->longest, DBL_MIN / DBL_EPSILON),
                       ints_with_room(8),
                       INFINITY};
    medians_offer(&medians, sites);
    return medians;
}

double service_cost(const SiteProblem *problem, const Keyed *nearest)
{
    double cost = 0;
    for (int demand = 0; demand < problem->metric->demand_count; demand++)
        cost += nearest[demand].index == NONE ? INFINITY : problem->weights[demand] * nearest[demand].key;
    return cost;
}

double medians_cost(const SiteProblem *problem, const Ints *sites)
{
    Keyed *nearest = nearest_sites(problem->metric, sites);
    double cost = service_cost(problem, nearest);
    memory_free(nearest);
    return cost;
}

void medians_offer(Medians *medians, const Ints *sites)
{
    double cost = medians_cost(medians->problem, sites);
    if (cost >= medians->cost)
        return;
    ASSIGN(medians->sites, *sites);
    medians->cost = cost;
    medians_raise_bound(medians, medians->bound);
}

void medians_raise_bound(Medians *medians, double bound)
{
    medians->bound = MAX(medians->bound, round_bound_up(bound, medians->step));
    if (bound_meets(medians->bound, medians->cost, medians->step))
        medians->bound = medians->cost;
}

bool medians_are_final(const Medians *medians)
{
    if (!medians->is_coarse)
        run_report((Outcome){medians->cost, medians->bound});
    return outcome_suffices((Outcome){medians->cost, medians->bound}) || out_of_time();
}
