#include "sites/median/coarse.h"

#include "sites/spread.h"

enum { MOST_TABULATED_SITES = 1000 };

/* A small problem on a large network would spend its time in the network. */
static Metric *tabulate(Metric *metric, const Ints *sites)
{
    VECTOR(Pair) pairs = {0};
    double *distances = NEW(double, metric->demand_count);
    for (int i = 0; i < sites->count; i++) {
        if (out_of_time())
            return metric;
        metric_from_site(metric, sites->items[i], distances);
        for (int demand = 0; demand < metric->demand_count; demand++)
            if (isfinite(distances[demand]))
                PUSH(pairs, (Pair){demand, sites->items[i], distances[demand]});
    }
    return metric_of_table(pairs.items, pairs.count, metric->site_count, metric->demand_count);
}

Coarse coarse_new(const SiteProblem *problem, const Ints *start, int size)
{
    Metric *metric = problem->metric;
    Coarse coarse = {*problem};
    ASSIGN(coarse.sites, *start);
    spread_in_time(problem, size, &coarse.sites);

    const Keyed *nearest = nearest_sites(metric, &coarse.sites);
    int *group_of_site = ints_filled(metric->site_count, NONE);
    double *weights = NEW(double, coarse.sites.count);
    Ints centres = {0};
    for (int demand = 0; demand < metric->demand_count; demand++) {
        int *group = &group_of_site[nearest[demand].index];
        if (*group == NONE) {
            *group = centres.count;
            PUSH(centres, demand);
        }
        if (nearest[demand].key < nearest[centres.items[*group]].key)
            centres.items[*group] = demand;
        weights[*group] += problem->weights[demand];
    }
    coarse.problem.metric = metric_for_demand(metric, &centres);
    if (metric->kind == METRIC_NETWORK && size <= MOST_TABULATED_SITES)
        coarse.problem.metric = tabulate(coarse.problem.metric, &coarse.sites);
    coarse.problem.weights = weights;
    coarse.problem.demand_ids = NULL;
    return coarse;
}
