/*
 * Every method starts from spread-out sites, and from the bound that opening all sites gives. But poor
 * medians leave some demand far from two of them, and the lists of that demand would take long to find. So on
 * a large problem 'auto' first solves a smaller likeness: groups of the demand (groups.h), a few of the sites
 * (coarse.h), or the second within the first. With few medians among many sites, it then rules
 * most of them out (narrowing.h).
 */
#include "sites/median/start.h"

#include "search/driver.h"
#include "sites/median/coarse.h"
#include "sites/median/groups.h"
#include "sites/median/narrowing.h"
#include "sites/median/rounding.h"
#include "sites/median/strategy.h"
#include "sites/spread.h"

/* The size of a likeness and its rounds trade the quality of the start against its time. */
enum { FEWEST_COARSE_SITES = 300, COARSE_SITES_PER_MEDIAN = 15, COARSE_ROUNDS = 3 };
enum { FEWEST_GROUPS = 5000, GROUPS_PER_MEDIAN = 80, GROUPED_ROUNDS = 3 };
/* A likeness is only worth making if it has this many times fewer demand points. */
enum { LEAST_SHRINKING = 4 };

/* A step on tiles costs at least as much as this many listed pairs for each point. */
enum { TILE_STEP_PAIRS_PER_POINT = 10 };
/* Beyond this many bids, one pass over the tiles takes about a second. */
static const double MOST_UNGROUPED_BIDS = 1e9;

typedef struct {
    Medians *whole;
    const Groups *groups;
    MedianSolver solver; /* of the groups' problem */
    MedianBound bound;   /* likewise */
} GroupedRounds;

static void start_from_coarse(MedianSolver *whole)
{
    Medians *medians = &whole->medians;
    const Travel *travel = medians->problem->travel;
    int size =
        (int)MIN(MAX(FEWEST_COARSE_SITES, (double)COARSE_SITES_PER_MEDIAN * medians->p), travel->site_count);
    bool is_large = travel->demand_count / LEAST_SHRINKING > size &&
                    (int64_t)travel->demand_count * whole->needed_list > 2LL * MANY_PAIRS;
    if (!travel->is_spatial || !is_large || medians_are_final(medians))
        return;
    Scope scope = scope_open();
    Coarse coarse = coarse_new(medians->problem, &medians->sites, size);
    MedianSolver solver = median_solver_new(&coarse.problem, &medians->sites, &coarse.sites);
    solver.medians.is_coarse = true;
    improve_medians(&solver, SITES_AUTO, COARSE_ROUNDS);
    medians_offer(medians, &solver.medians.sites);
    scope_close(scope);
}

static TurnResult bound_by_groups(void *context, Turn turn)
{
    GroupedRounds *rounds = context;
    median_bound_improve(&rounds->bound, turn.work);
    incumbent_bound(&rounds->whole->best,
                    groups_bound(rounds->groups, rounds->bound.ascent.best, rounds->whole->p));
    return TURN_HELPED;
}

static TurnResult round_by_groups(void *context, Turn turn)
{
    (void)turn;
    GroupedRounds *rounds = context;
    const Medians *grouped = &rounds->solver.medians;
    double before = grouped->best.objective;
    Ints rounded = median_bound_sites(&rounds->bound);
    median_solver_search(&rounds->solver, &rounded, 0);
    if (grouped->best.objective < before)
        medians_offer(rounds->whole, &grouped->sites);
    return TURN_HELPED;
}

static const Technique GROUPED_TECHNIQUES[] = {
    {.name = "grouped_relaxation",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .share = 1,
     .step = bound_by_groups},
    {.name = "grouped_rounding",
     .phase = "search",
     .methods = EVERY_METHOD,
     .share = UNLIMITED_SHARE,
     .step = round_by_groups},
};

/* Takes over the medians of the groups and their multipliers, while both get better. */
static void start_from_groups(MedianSolver *whole, const Groups *groups)
{
    double *multipliers = NEW(double, groups->groups.count);
    Scope scope = scope_open();
    GroupedRounds rounds = {.whole = &whole->medians,
                            .groups = groups,
                            .solver = median_solver_new(&groups->problem, &whole->medians.sites, NULL)};
    MedianSolver *solver = &rounds.solver;
    solver->medians.is_coarse = true;
    start_from_coarse(solver);
    run_phase("search");
    median_solver_search(solver, &solver->medians.sites, 0);
    medians_offer(&whole->medians, &solver->medians.sites);

    Offers offers = offers_new(&solver->medians, &solver->nearby, solver->longest_list, NULL);
    rounds.bound = median_bound_new(&solver->medians, offers, NULL);
    rounds.bound.keeps_all_sites = true;
    Driver driver = {.strategy = STRATEGY(GROUPED_TECHNIQUES),
                     .solver = &rounds,
                     .methods = EVERY_METHOD,
                     .first_work = FIRST_WORK_PER_PAIR * median_solver_pairs(solver),
                     /* Where the whole problem's lists would not fit, the groups give the only good bound. */
                     .rounds = median_lists_fit(whole) ? GROUPED_ROUNDS : 2 * GROUPED_ROUNDS,
                     .best = &whole->medians.best};
    driver_run(&driver);

    memcpy(multipliers, rounds.bound.ascent.best, sizeof *multipliers * (size_t)groups->groups.count);
    scope_close(scope);
    whole->first_multipliers = groups_spread(groups, multipliers);
}

static MedianSolver start_at(const SiteProblem *problem, Ints sites)
{
    MedianSolver solver = median_solver_new(problem, &sites, NULL);
    double with_all_sites = service_cost(problem, closest_sites(problem->travel));
    incumbent_bound(&solver.medians.best, less_sum_error(with_all_sites, with_all_sites));
    return solver;
}

/* Tiles take longer over a step than groups do, but need no lists, which grow with the sites. */
static bool is_worth_grouping(const Travel *travel, int p, double group_count)
{
    if (!travel->places || travel->demand_count <= LEAST_SHRINKING * group_count)
        return false;
    double cheap_pairs = MAX(MANY_PAIRS, TILE_STEP_PAIRS_PER_POINT * (double)travel->demand_count);
    double pairs_per_point = (double)travel->site_count / p;
    return !is_worth_narrowing(travel, p) || group_count * pairs_per_point <= cheap_pairs ||
           travel->demand_count * pairs_per_point > MOST_UNGROUPED_BIDS;
}

MedianSolver start_medians(const SiteProblem *problem, int p, SiteMethod method)
{
    if (method != SITES_AUTO)
        return start_at(problem, spread_sites(problem, p, true));
    MedianSolver solver;
    double group_count = MAX(FEWEST_GROUPS, (double)GROUPS_PER_MEDIAN * p);
    if (is_worth_grouping(problem->travel, p, group_count)) {
        Groups groups = groups_new(problem, (int)group_count);
        solver = start_at(problem, spread_sites(&groups.problem, p, true));
        if (!medians_are_final(&solver.medians))
            start_from_groups(&solver, &groups);
    } else {
        solver = start_at(problem, spread_sites(problem, p, true));
        start_from_coarse(&solver);
    }
    if (is_worth_narrowing(problem->travel, p) && !medians_are_final(&solver.medians))
        narrow_sites(&solver);
    return solver;
}
