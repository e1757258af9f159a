#include "sites/median/median.h"

#include "search/driver.h"
#include "sites/capacity/capacitated.h"
#include "sites/median/branching.h"
#include "sites/median/coarse.h"
#include "sites/median/groups.h"
#include "sites/median/interchange.h"
#include "sites/median/program.h"
#include "sites/median/rounding.h"
#include "sites/plan_check.h"
#include "sites/spread.h"

enum { MOST_PAIRS = 45000000, BYTES_PER_PAIR = 60, MOST_MIP_PAIRS = 1000000, AUTOMATIC_MIP_PAIRS = 2000 };
enum { LOCAL_SEARCH_ROUNDS = 7, WORK_PER_PAIR = 60, ROUNDS_UNDER_CAPACITY = 3 };

/* Beyond this, a pass over the pairs takes long enough for the order of the steps to matter. */
enum { MANY_PAIRS = 1000000 };
enum { FEWEST_COARSE_SITES = 300, COARSE_SITES_PER_MEDIAN = 15, COARSE_ROUNDS = 3 };

enum { FEWEST_GROUPS = 5000, GROUPS_PER_MEDIAN = 80, GROUPED_ROUNDS = 3 };
/* Branching is hopeless beyond this gap. */
static const double WIDEST_BRANCHING_GAP = 0.02;
static const double EARLY_START_FACTOR = 1.1, SHARE_WITHOUT_CAPACITY = 0.4, STALE_BOUND_FACTOR = 10;

typedef struct {
    Medians medians;
    Nearby nearby;
    Random random;
    int longest;                     /* list, for all of them to fit in memory */
    int needed;                      /* for a list to reach the second nearest median, typically */
    const double *first_multipliers; /* or NULL */
} Solver;

/* NULL allows all sites. */
static Solver solver_new(const SiteProblem *problem, const Ints *start, const Ints *sites)
{
    Solver solver = {medians_new(problem, start), nearby_new(problem->travel, sites), {current_run->seed}};
    int count = solver.nearby.sites.count;
    solver.longest = (int)MAX(MIN((size_t)MOST_PAIRS, memory_available() / BYTES_PER_PAIR) /
                                  (size_t)MAX(problem->travel->demand_count, 1),
                              (size_t)8);
    solver.needed = (int)MIN(count, 2.5 * count / MAX(start->count, 1) + 1);
    return solver;
}

static int64_t pairs_of(const Solver *solver)
{
    return (int64_t)solver->nearby.travel->demand_count * MIN(solver->needed, solver->longest);
}

/* With very few medians the lists would hold nearly all pairs. So each search takes a sample of the sites. */
static void search_sample(Solver *solver, const Ints *start)
{
    Scope scope = scope_open();
    Travel *travel = solver->nearby.travel;
    int size =
        MAX((int)((double)travel->site_count * solver->longest / solver->needed / 4), 2 * start->count);
    bool *in_sample = flags_of(start, travel->site_count);
    const Keyed *nearest = nearest_sites(travel, start);

    /* Most are near demand that is close to its median, as that is where a better median lies. */
    for (int i = 0; i < size; i++) {
        int demand = random_below(&solver->random, travel->demand_count);
        for (int tries = 1 << random_below(&solver->random, 10); tries > 1; tries--) {
            int other = random_below(&solver->random, travel->demand_count);
            demand = nearest[other].key < nearest[demand].key ? other : demand;
        }
        nearby_search(&solver->nearby, demand, 4, 0);
        in_sample[solver->nearby.found.items[random_below(&solver->random, solver->nearby.found.count)]
                      .index] = true;
    }
    Ints sample = flagged_indices(in_sample, travel->site_count);
    Nearby nearby = nearby_new(travel, &sample);
    search_medians(&solver->medians, &nearby, start, &solver->random, 0);
    scope_close(scope);
}

static void search(Solver *solver, const Ints *start, int64_t work)
{
    run_phase("search");
    if (medians_are_final(&solver->medians))
        return;
    if (solver->needed > solver->longest)
        search_sample(solver, start);
    else
        search_medians(&solver->medians, &solver->nearby, start, &solver->random, work);
}

static void solve_by_mip(Solver *solver)
{
    const Travel *travel = solver->nearby.travel;
    if ((int64_t)travel->site_count * travel->demand_count > MOST_MIP_PAIRS)
        fail(FAILURE_LIMIT, "Method 'auto' handles any size.",
             "method 'mip' handles up to %d pairs of demand and site, but there are %lld", MOST_MIP_PAIRS,
             (long long)travel->site_count * travel->demand_count);
    Offers offers = offers_new(&solver->medians, &solver->nearby, INT_MAX);
    choose_medians_by_mip(&offers, &solver->medians, 0);
}

static void improve(Solver *solver, SiteMethod method, int rounds)
{
    Medians *medians = &solver->medians;
    int64_t pairs = pairs_of(solver);
    search(solver, &medians->sites, 0);
    if (medians_are_final(medians))
        return;
    MedianBound bound = {0};
    double cost_at_bound = INFINITY;
    for (int round = 0; round < rounds && !medians_are_final(medians); round++) {
        int64_t work = work_in_round(WORK_PER_PAIR * pairs + 100000, round);
        /* Straying from good medians makes long lists grow, which would hold up the bound. */
        bool is_early = method == SITES_AUTO && pairs > MANY_PAIRS && round < 2;
        if (method == SITES_AUTO) {
            run_phase("bound");
            /* Multipliers take their scale from the medians, so those from far dearer ones are useless. */
            if (medians->best.objective < cost_at_bound / STALE_BOUND_FACTOR) {
                bound = median_bound_new(medians, offers_new(medians, &solver->nearby, solver->longest),
                                         round == 0 ? solver->first_multipliers : NULL);
                cost_at_bound = medians->best.objective;
            }
            median_bound_improve(&bound, 2 * work);
            Ints rounded = median_bound_sites(&bound);
            if (!is_early ||
                medians_cost(medians->problem, &rounded) < EARLY_START_FACTOR * medians->best.objective)
                search(solver, &rounded, 0);
        }
        if (!is_early)
            search(solver, &medians->sites, work / 2);
        if (method != SITES_AUTO || medians_are_final(medians))
            continue;
        run_phase("branch");
        if (bound.offers.costs.count <= AUTOMATIC_MIP_PAIRS)
            choose_medians_by_mip(&bound.offers, medians, work);
        if (round > 1 && !medians_are_final(medians) &&
            (medians->best.bound > (1 - WIDEST_BRANCHING_GAP) * medians->best.objective ||
             ascent_has_settled(&bound.ascent)))
            median_bound_branch(&bound, pairs > MANY_PAIRS ? work / 2 : 4 * work);
        detail_set("undecided_sites", bound.offers.undecided.count);
    }
}

/* Poor medians leave some demand far from two of them, and the lists of that demand would take long to find.
 */
static void start_from_coarse(Solver *whole)
{
    Medians *medians = &whole->medians;
    const Travel *travel = medians->problem->travel;
    int size =
        (int)MIN(MAX(FEWEST_COARSE_SITES, (double)COARSE_SITES_PER_MEDIAN * medians->p), travel->site_count);
    if (!travel->is_spatial || travel->demand_count / 4 <= size ||
        (int64_t)travel->demand_count * whole->needed <= 2LL * MANY_PAIRS || medians_are_final(medians))
        return;
    Scope scope = scope_open();
    Coarse coarse = coarse_new(medians->problem, &medians->sites, size);
    Solver solver = solver_new(&coarse.problem, &medians->sites, &coarse.sites);
    solver.medians.is_coarse = true;
    improve(&solver, SITES_AUTO, COARSE_ROUNDS);
    medians_offer(medians, &solver.medians.sites);
    scope_close(scope);
}

/* Takes over the medians of the groups and their multipliers, while both get better. */
static void solve_groups(Solver *whole, const Groups *groups)
{
    Medians *medians = &whole->medians;
    double *multipliers = NEW(double, groups->groups.count);
    Scope scope = scope_open();
    Solver solver = solver_new(&groups->problem, &medians->sites, NULL);
    solver.medians.is_coarse = true;
    start_from_coarse(&solver);
    search(&solver, &solver.medians.sites, 0);
    medians_offer(medians, &solver.medians.sites);
    MedianBound bound =
        median_bound_new(&solver.medians, offers_new(&solver.medians, &solver.nearby, solver.longest), NULL);
    bound.keeps_all_sites = true;
    /* Where the whole problem's lists would not fit, the groups give the only good bound. */
    int rounds = whole->needed > whole->longest ? 2 * GROUPED_ROUNDS : GROUPED_ROUNDS;
    for (int round = 0; round < rounds && !medians_are_final(medians); round++) {
        run_phase("bound");
        median_bound_improve(&bound, work_in_round(WORK_PER_PAIR * pairs_of(&solver), round));
        incumbent_bound(&medians->best, groups_bound(groups, bound.ascent.best, medians->p));
        if (medians_are_final(medians))
            break;
        double before = solver.medians.best.objective;
        Ints rounded = median_bound_sites(&bound);
        search(&solver, &rounded, 0);
        if (solver.medians.best.objective < before)
            medians_offer(medians, &solver.medians.sites);
    }
    memcpy(multipliers, bound.ascent.best, sizeof *multipliers * (size_t)groups->groups.count);
    scope_close(scope);
    whole->first_multipliers = groups_spread(groups, multipliers);
}

static Solver start_solver(const SiteProblem *problem, int p, SiteMethod method)
{
    Travel *travel = problem->travel;
    double group_count = MAX(FEWEST_GROUPS, (double)GROUPS_PER_MEDIAN * p);
    bool uses_groups = method == SITES_AUTO && travel->places && travel->demand_count > 4 * group_count;
    Groups groups = uses_groups ? groups_new(problem, (int)group_count) : (Groups){0};
    Ints start = spread_sites(uses_groups ? &groups.problem : problem, p, true);
    Solver solver = solver_new(problem, &start, NULL);
    double with_all_sites = service_cost(problem, closest_sites(travel));
    incumbent_bound(&solver.medians.best, less_sum_error(with_all_sites, with_all_sites));
    if (uses_groups && !medians_are_final(&solver.medians))
        solve_groups(&solver, &groups);
    else if (method == SITES_AUTO)
        start_from_coarse(&solver);
    return solver;
}

SitePlan solve_p_median(const SiteProblem *problem, int p, SiteMethod method)
{
    run_phase("construct");
    /* Without its capacities the problem only gives a start and a bound. */
    double deadline = problem->capacities ? run_shorten(SHARE_WITHOUT_CAPACITY) : NAN;
    Solver solver = start_solver(problem, p, method);
    Medians *medians = &solver.medians;
    if (method == SITES_MIP && !problem->capacities && !medians_are_final(medians))
        solve_by_mip(&solver);
    else if (method == SITES_AUTO || method == SITES_LOCAL_SEARCH)
        improve(&solver, method,
                problem->capacities    ? ROUNDS_UNDER_CAPACITY
                : method == SITES_AUTO ? INT_MAX
                                       : LOCAL_SEARCH_ROUNDS);
    SitePlan plan;
    if (problem->capacities) {
        run_restore(deadline);
        plan = medians_under_capacity(problem, medians, &solver.nearby, solver.longest, method);
    } else {
        plan = plan_by_nearest(problem, medians->sites, INFINITY, 1, incumbent_outcome(&medians->best));
    }
    verify_medians(problem, &plan, p);
    return plan;
}
