#include "sites/capacitated.h"

#include "sites/allocation.h"

enum {
    LOCAL_SEARCH_ROUNDS = 9,
    WORK_PER_POINT = 3000,
    AUTOMATIC_MIP_OPTIONS = 6000,
    MOST_MIP_OPTIONS = 1000000
};

static Allocation allocation_new(const SiteProblem *problem, const double *site_costs, int most_sites,
                                 double step, double bound)
{
    int count = problem->metric->demand_count;
    return (Allocation){problem,    lists_new(), {0},  true,
                        site_costs, most_sites,  step, ints_filled(count, NONE),
                        count,      INFINITY,    bound};
}

/* Of the given sites, those that are large enough become the next demand point's options. */
static void add_options(Allocation *allocation, const int *sites, const double *distances, int count,
                        bool is_complete)
{
    const SiteProblem *problem = allocation->problem;
    int demand = allocation->options.count;
    double weight = problem->weights[demand], largest = 0;
    for (int i = 0; i < count; i++) {
        largest = MAX(largest, problem->capacities[sites[i]]);
        if (fits(weight, problem->capacities[sites[i]])) {
            lists_add(&allocation->options, sites[i]);
            PUSH(allocation->option_costs, distances ? weight * distances[i] : 0);
        }
    }
    lists_close(&allocation->options);
    allocation->is_complete &= is_complete;
    host_poll();
    if (!fits(weight, largest))
        fail(FAILURE_INPUT, "Each demand point goes whole to one site.",
             "demand: column \"weight\" of id %lld is %.15g, but the largest capacity in its reach is %.15g",
             (long long)problem->demand_ids[demand], weight, largest);
}

/* Fails if the largest sites cannot hold the demand. Returns the least cost of sites that can, in fractions.
 */
static double cost_of_capacity(const Allocation *allocation)
{
    const SiteProblem *problem = allocation->problem;
    int count = problem->metric->site_count;
    double total = doubles_sum(problem->weights, allocation->options.count), *usable = NEW(double, count),
           *keys = NEW(double, count), held = 0, cost = 0;
    for (int demand = 0; demand < allocation->options.count; demand++)
        FOR_ITEMS (site, &allocation->options, demand)
            usable[site] += problem->weights[demand];
    for (int site = 0; site < count; site++) {
        usable[site] = MIN(allocation->is_complete ? usable[site] : total, problem->capacities[site]);
        keys[site] = problem->required[site] ? -INFINITY : -usable[site];
    }
    const int *by_size = order_by(keys, count);
    for (int i = 0; i < MIN(count, allocation->most_sites); i++)
        held += usable[by_size[i]];
    if (!fits(total, held))
        fail(FAILURE_INPUT, "Raise the capacities, or allow more sites.",
             "the demand weighs %.15g, but %d sites can take at most %.15g of it", total,
             MIN(count, allocation->most_sites), held);

    for (int site = 0; site < count; site++)
        keys[site] = problem->required[site] ? -INFINITY
                     : usable[site] > 0      ? allocation->site_costs[site] / usable[site]
                                             : INFINITY;
    const int *by_price = order_by(keys, count);
    for (const int *site = by_price;
         site < by_price + count && (problem->required[*site] || (total > 0 && usable[*site] > 0));
         total -= usable[*site++])
        cost +=
            allocation->site_costs[*site] * (problem->required[*site] ? 1 : MIN(total / usable[*site], 1));
    return cost * (1 - 1e-10);
}

static bool is_finished(const Allocation *allocation)
{
    if (allocation->unserved)
        return isinf(allocation->bound) || out_of_time();
    run_report((Outcome){allocation->cost, allocation->bound});
    return outcome_suffices((Outcome){allocation->cost, allocation->bound}) || out_of_time();
}

static void solve(Allocation *allocation, const Ints *start, SiteMethod method)
{
    int options = allocation->options.entries.count;
    if (method == SITES_MIP && (options > MOST_MIP_OPTIONS || !allocation->is_complete))
        fail(FAILURE_LIMIT, "Method 'auto' handles any size.",
             "method 'mip' handles up to %d pairs of demand and site", MOST_MIP_OPTIONS);
    run_phase("allocate");
    allocation_raise_bound(allocation, cost_of_capacity(allocation));
    Random random = {current_run->seed};
    search_allocation(allocation, start, &random, 0);
    int rounds = method == SITES_AUTO           ? INT_MAX
                 : method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS
                                                : method == SITES_MIP;
    /* Any method goes on until it has a solution. */
    for (int round = 0; (round < rounds || allocation->unserved) && !is_finished(allocation); round++) {
        int64_t work = work_in_round((int64_t)WORK_PER_POINT * allocation->options.count, round);
        if (method != SITES_MIP)
            search_allocation(allocation, NULL, &random, work);
        if (!is_finished(allocation) &&
            (method == SITES_MIP ||
             ((method == SITES_AUTO || allocation->unserved) && options <= AUTOMATIC_MIP_OPTIONS)))
            allocate_by_mip(allocation, method == SITES_MIP ? 0 : work);
    }
    if (allocation->unserved)
        fail(isinf(allocation->bound) ? FAILURE_INPUT : FAILURE_LIMIT,
             "Each demand point goes whole to one site. Raise the capacities, or allow more sites.",
             "%s that fits the demand's weight of %.15g into the capacities; the best leaves out %d of %d "
             "points",
             isinf(allocation->bound) ? "there is no assignment" : "no assignment was found in time",
             doubles_sum(allocation->problem->weights, allocation->options.count), allocation->unserved,
             allocation->options.count);
}

static SitePlan plan_of(const Allocation *allocation)
{
    const SiteProblem *problem = allocation->problem;
    int *site_of = NEW(int, allocation->options.count);
    bool *is_open = COPY(problem->required, problem->metric->site_count);
    for (int demand = 0; demand < allocation->options.count; demand++)
        is_open[site_of[demand] = allocation->options.entries.items[allocation->choices[demand]]] = true;
    return plan_by_assignment(problem, flagged_indices(is_open, problem->metric->site_count), site_of,
                              (Outcome){allocation->cost, allocation->bound});
}

SitePlan medians_under_capacity(const SiteProblem *problem, const Medians *medians, Nearby *nearby,
                                int longest, SiteMethod method)
{
    enum { MEDIANS_IN_LIST = 8 };
    const Metric *metric = problem->metric;
    if (metric->demand_count == 0)
        return plan_by_nearest(problem, medians->sites, INFINITY, 1, (Outcome){0, 0});
    Allocation allocation =
        allocation_new(problem, NEW(double, metric->site_count), medians->p, medians->step, medians->bound);
    int wanted = (int64_t)metric->site_count * metric->demand_count <= MOST_MIP_OPTIONS
                     ? metric->site_count
                     : (int)MIN((int64_t)MEDIANS_IN_LIST * metric->site_count / medians->p, longest);
    for (int demand = 0; demand < metric->demand_count; demand++) {
        const SiteList *list = nearby_list(nearby, demand, wanted, 0);
        bool has_room = false;
        for (int i = 0; i < list->count; i++)
            has_room |= fits(problem->weights[demand], problem->capacities[list->sites[i]]);
        list = has_room ? list : nearby_list(nearby, demand, metric->site_count, 0);
        add_options(&allocation, list->sites, list->distances, list->count, isinf(list->beyond));
    }
    solve(&allocation, &medians->sites, method);
    return plan_of(&allocation);
}

SitePlan cover_under_capacity(const SiteProblem *problem, const Lists *reach, const Cover *cover,
                              SiteMethod method)
{
    if (reach->count == 0)
        return plan_by_nearest(problem, cover->columns, INFINITY, 1, cover_outcome(cover));
    Allocation allocation =
        allocation_new(problem, problem->costs, INT_MAX,
                       common_step(problem->costs, problem->metric->site_count), cover->best.bound);
    for (int demand = 0; demand < reach->count; demand++)
        add_options(&allocation, list_items(reach, demand), NULL, list_size(reach, demand), true);
    solve(&allocation, &cover->columns, method);
    return plan_of(&allocation);
}
