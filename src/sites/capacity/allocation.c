#include "sites/capacity/allocation.h"

void allocation_offer(Allocation *allocation, const int *choices)
{
    const SiteProblem *problem = allocation->problem;
    int site_count = problem->travel->site_count, unserved = 0, open = 0;
    double *loads = NEW(double, site_count), cost = 0;
    bool *is_open = COPY(problem->required, site_count), is_valid = true;
    for (int demand = 0; demand < allocation->options.count; demand++) {
        unserved += choices[demand] == NONE;
        if (choices[demand] == NONE)
            continue;
        int site = allocation->options.entries.items[choices[demand]];
        is_valid &= fits(loads[site] += problem->weights[demand], allocation->capacities[site]);
        is_open[site] = true;
        cost += allocation->option_costs.items[choices[demand]];
    }
    for (int site = 0; site < site_count; site++) {
        open += is_open[site];
        cost += is_open[site] ? allocation->site_costs[site] : 0;
    }
    memory_free(loads);
    memory_free(is_open);
    if (!is_valid || open > allocation->most_sites)
        return;
    bool is_better =
        unserved == 0 ? incumbent_offer(&allocation->best, cost) : unserved < allocation->unserved;
    if (is_better) {
        memcpy(allocation->choices, choices, sizeof *choices * (size_t)allocation->options.count);
        allocation->unserved = unserved;
    }
}
