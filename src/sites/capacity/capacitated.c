#include "sites/capacity/capacitated.h"

#include "base/id_name.h"
#include "search/driver.h"
#include "sites/capacity/allocation.h"

enum {
    LOCAL_SEARCH_ROUNDS = 9,
    WORK_PER_POINT = 3000,
    AUTOMATIC_MIP_OPTIONS = 6000,
    MOST_MIP_OPTIONS = 1000000
};

static const char *const CAPACITY_HINT =
    "Each demand point goes whole to one site. Raise the capacities, or allow more sites.";

static Allocation allocation_new(const SiteProblem *problem, const double *site_costs, int most_sites,
                                 double step, double bound)
{
    int count = problem->travel->demand_count;
    double weight_step = common_step(problem->weights, count);
    double *capacities = NEW(double, problem->travel->site_count);
    for (int site = 0; site < problem->travel->site_count; site++)
        capacities[site] = round_capacity_down(problem->capacities[site], weight_step);
    Allocation allocation = {.problem = problem,
                             .options = lists_new(),
                             .is_complete = true,
                             .site_costs = site_costs,
                             .most_sites = most_sites,
                             .capacities = capacities,
                             .choices = ints_filled(count, NONE),
                             .unserved = count,
                             .best = incumbent_new(MINIMISE, 0, step)};
    incumbent_bound(&allocation.best, bound);
    return allocation;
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
             "demand: column \"weight\" of id %s is %.15g, but the largest capacity in its reach is %.15g",
             id_name(problem->demand_ids[demand]), weight, largest);
}

/* Fails if the largest sites cannot hold the demand. Returns the least cost of sites that can, in fractions.
 */
static double cost_of_capacity(const Allocation *allocation)
{
    const SiteProblem *problem = allocation->problem;
    int count = problem->travel->site_count;
    double total = doubles_sum(problem->weights, allocation->options.count), *usable = NEW(double, count),
           *keys = NEW(double, count), held = 0, cost = 0;
    for (int demand = 0; demand < allocation->options.count; demand++)
        FOR_ITEMS (site, &allocation->options, demand)
            usable[site] += problem->weights[demand];
    for (int site = 0; site < count; site++) {
        usable[site] = MIN(allocation->is_complete ? usable[site] : total, allocation->capacities[site]);
        keys[site] = problem->required[site] ? -INFINITY : -usable[site];
    }
    const int *by_size = order_by(keys, count);
    for (int i = 0; i < MIN(count, allocation->most_sites); i++)
        held += usable[by_size[i]];
    if (!fits(total, held))
        fail(FAILURE_INPUT, CAPACITY_HINT,
             "the demand weighs %.15g, but %d sites can take at most %.15g of it", total,
             MIN(count, allocation->most_sites), held);

    for (int site = 0; site < count; site++)
        keys[site] = problem->required[site] ? -INFINITY
                     : usable[site] > 0      ? allocation->site_costs[site] / usable[site]
                                             : INFINITY;
    const int *by_price = order_by(keys, count);
    /* The loads may pass their capacities, and what is left of the total carries the rounding of all of it.
     */
    double left = total * (1 - LOAD_TOLERANCE - RUNNING_SUM_ERROR);
    for (int i = 0; i < count; i++) {
        int site = by_price[i];
        if (problem->required[site])
            cost += allocation->site_costs[site];
        else if (left > 0 && usable[site] > 0)
            cost += allocation->site_costs[site] * MIN(left / usable[site], 1);
        left -= usable[site];
    }
    return less_sum_error(cost, cost);
}

typedef struct {
    Allocation *allocation;
    Random random;
} AllocationRounds;

static bool has_unserved(const void *context, int round)
{
    (void)round;
    const AllocationRounds *rounds = context;
    return rounds->allocation->unserved > 0;
}

static bool has_few_options(const void *context, int round)
{
    (void)round;
    const AllocationRounds *rounds = context;
    return rounds->allocation->options.entries.count <= AUTOMATIC_MIP_OPTIONS;
}

static TurnResult repair(void *context, Turn turn)
{
    AllocationRounds *rounds = context;
    repair_allocation(rounds->allocation, &rounds->random, turn.work);
    return TURN_HELPED;
}

static TurnResult search(void *context, Turn turn)
{
    AllocationRounds *rounds = context;
    search_allocation(rounds->allocation, &rounds->random, turn.work);
    return TURN_HELPED;
}

static TurnResult solve_by_mip(void *context, Turn turn)
{
    const AllocationRounds *rounds = context;
    allocate_by_mip(rounds->allocation, turn.work);
    return TURN_HELPED;
}

static const Technique TECHNIQUES[] = {
    {.name = "repair", .methods = METHOD(SITES_GREEDY), .applies = has_unserved, .share = 1, .step = repair},
    {.name = "annealing",
     .methods = METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH),
     .share = 1,
     .step = search},
    {.name = "mip",
     .methods = METHOD(SITES_AUTO),
     .applies = has_few_options,
     .share = 1,
     .step = solve_by_mip},
    {.name = "mip", .methods = METHOD(SITES_MIP), .share = UNLIMITED_SHARE, .step = solve_by_mip},
};

static int rounds_of(SiteMethod method)
{
    if (method == SITES_MIP)
        return 1;
    return method == SITES_AUTO ? ALL_ROUNDS : LOCAL_SEARCH_ROUNDS;
}

static _Noreturn void fail_unserved(const Allocation *allocation)
{
    Failure failure = FAILURE_LIMIT;
    const char *finding = "this method found no assignment";
    const char *hint =
        "Method 'auto' searches until time_limit. Or raise the capacities, or allow more sites.";
    if (incumbent_is_proven(&allocation->best)) {
        failure = FAILURE_INPUT;
        finding = "there is no assignment";
        hint = CAPACITY_HINT;
    } else if (current_run->hit_deadline) {
        finding = "no assignment was found in time";
        hint = CAPACITY_HINT;
    }
    fail(failure, hint,
         "%s that fits the demand's weight of %.15g into the capacities; the best leaves out %d of %d points",
         finding, doubles_sum(allocation->problem->weights, allocation->options.count), allocation->unserved,
         allocation->options.count);
}

static void solve(Allocation *allocation, const Ints *start, SiteMethod method)
{
    int options = allocation->options.entries.count;
    if (method == SITES_MIP && (options > MOST_MIP_OPTIONS || !allocation->is_complete))
        fail(FAILURE_LIMIT, "Method 'auto' handles any size.",
             "method 'mip' handles up to %d pairs of demand and site", MOST_MIP_OPTIONS);
    run_phase("allocate");
    incumbent_bound(&allocation->best, cost_of_capacity(allocation));
    AllocationRounds rounds = {.allocation = allocation, .random = {.state = current_run->seed}};
    construct_allocation(allocation, start, &rounds.random);
    /* Replaces the name of what found the solution without capacities. */
    detail_text("best_found_by", "construction");
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &rounds,
                     .methods = METHOD(method),
                     .first_work = (int64_t)WORK_PER_POINT * allocation->options.count,
                     .rounds = rounds_of(method),
                     .best = &allocation->best};
    driver_run(&driver);
    if (allocation->unserved)
        fail_unserved(allocation);
}

static SitePlan plan_of(const Allocation *allocation)
{
    const SiteProblem *problem = allocation->problem;
    int *site_of = NEW(int, allocation->options.count);
    bool *is_open = COPY(problem->required, problem->travel->site_count);
    for (int demand = 0; demand < allocation->options.count; demand++)
        is_open[site_of[demand] = allocation->options.entries.items[allocation->choices[demand]]] = true;
    return plan_by_assignment(problem, flagged_indices(is_open, problem->travel->site_count), site_of,
                              incumbent_outcome(&allocation->best));
}

SitePlan medians_under_capacity(const SiteProblem *problem, const Ints *start, const Incumbent *uncapacitated,
                                Nearby *nearby, int longest, SiteMethod method)
{
    enum { MEDIANS_IN_LIST = 8 };
    const Travel *travel = problem->travel;
    if (travel->demand_count == 0)
        return plan_by_nearest(problem, *start, INFINITY, 1, (Outcome){.objective = 0, .bound = 0});
    Allocation allocation = allocation_new(problem, NEW(double, travel->site_count), start->count,
                                           uncapacitated->step, uncapacitated->bound);
    int wanted = (int64_t)travel->site_count * travel->demand_count <= MOST_MIP_OPTIONS
                     ? travel->site_count
                     : (int)MIN((int64_t)MEDIANS_IN_LIST * travel->site_count / start->count, longest);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        const SiteList *list = nearby_list(nearby, demand, wanted, 0);
        bool has_room = false;
        for (int i = 0; i < list->count; i++)
            has_room |= fits(problem->weights[demand], problem->capacities[list->sites[i]]);
        list = has_room ? list : nearby_list(nearby, demand, travel->site_count, 0);
        add_options(&allocation, list->sites, list->distances, list->count, isinf(list->beyond));
    }
    solve(&allocation, start, method);
    return plan_of(&allocation);
}

SitePlan cover_under_capacity(const SiteProblem *problem, const Lists *reach, const Ints *start, double bound,
                              SiteMethod method)
{
    Allocation allocation = allocation_new(problem, problem->costs, INT_MAX,
                                           common_step(problem->costs, problem->travel->site_count), bound);
    for (int demand = 0; demand < reach->count; demand++)
        add_options(&allocation, list_items(reach, demand), NULL, list_size(reach, demand), true);
    solve(&allocation, start, method);
    return plan_of(&allocation);
}
