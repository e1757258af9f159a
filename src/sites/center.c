/*
 * Opens p sites so that the largest distance from a demand point to its nearest is least. A radius is
 * possible if p sites cover all demand within it, so the optimum is found by bisecting over set covers.
 *
 * Each is decided on a growing subset of the demand: if the subset needs more than p sites, so does the
 * whole, and a cover of it either serves all or shows what to add. The subset's cover problem stays the same
 * up to the next distance between one of its points and a site. So an impossible radius makes that distance a
 * bound.
 *
 * Invariant: the incumbent's objective is that of `sites` over all demand, and every radius below its bound
 * is impossible.
 */
#include "sites/center.h"

#include "cover/portfolio.h"
#include "search/driver.h"
#include "sites/plan_check.h"
#include "sites/spread.h"

/* Local search proves little, so a count of rounds ends it. */
enum { LOCAL_SEARCH_ROUNDS = 6 };

/* Once undecided radii have narrowed the range to this share of the gap, more effort helps more than halving.
 */
static const double NARROWEST_RANGE = 1.0 / 16;

typedef enum { POSSIBLE, IMPOSSIBLE, UNDECIDED } Verdict;

typedef struct {
    const SiteProblem *problem;
    Driver driver;
    Portfolio portfolio;
    Nearby nearby;
    Ints subset;
    bool *in_subset;
    Ints required;
    Ints sites;
    Incumbent best;
} CenterSolver;

/* Of the demand of each site, and of the unserved, the furthest new point joins if it is beyond the radius.
 */
static void grow_subset(CenterSolver *solver, const Keyed *nearest, double radius)
{
    const Travel *travel = solver->problem->travel;
    /* Shifted by one, so that NONE has a place. */
    Keyed *furthest = NEW(Keyed, travel->site_count + 1);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        Keyed *own = &furthest[nearest[demand].index + 1];
        if (nearest[demand].key > own->key && !solver->in_subset[demand])
            *own = (Keyed){nearest[demand].key, demand};
    }
    for (int i = 0; i <= travel->site_count; i++)
        if (furthest[i].key > radius) {
            solver->in_subset[furthest[i].index] = true;
            PUSH(solver->subset, furthest[i].index);
        }
}

/* Keeps the sites if they are better, and grows the subset by what they miss. */
static void try_sites(CenterSolver *solver, const Ints *sites, double radius)
{
    Travel *travel = solver->problem->travel;
    const Keyed *nearest = nearest_sites(travel, sites);
    grow_subset(solver, nearest, radius);
    double largest = 0;
    for (int demand = 0; demand < travel->demand_count; demand++)
        largest = MAX(largest, nearest[demand].key);
    if (incumbent_offer(&solver->best, largest))
        ASSIGN(solver->sites, *sites);
}

/* Extends the subset's lists past the radius. Returns the next radius at which its cover problem differs. */
static double list_subset(CenterSolver *solver, double radius)
{
    double next_radius = INFINITY;
    for (int i = 0; i < solver->subset.count; i++) {
        int demand = solver->subset.items[i];
        const SiteList *list = nearby_list(&solver->nearby, demand, 1, radius);
        list = nearby_list(&solver->nearby, demand, count_at_most(list->distances, list->count, radius) + 1,
                           radius);
        int within = count_at_most(list->distances, list->count, radius);
        next_radius = MIN(next_radius, within < list->count ? list->distances[within] : list->beyond);
    }
    INVARIANT(next_radius > radius);
    return next_radius;
}

static bool has_required(const SiteProblem *problem, const int *sites, int count)
{
    for (int i = 0; i < count; i++)
        if (problem->required[sites[i]])
            return true;
    return false;
}

/* A row for each point of the subset that no required site covers. */
static Matrix subset_matrix(const CenterSolver *solver, double radius)
{
    int site_count = solver->problem->travel->site_count;
    Lists rows = lists_new();
    for (int i = 0; i < solver->subset.count; i++) {
        const SiteList *list = &solver->nearby.lists[solver->subset.items[i]];
        int within = count_at_most(list->distances, list->count, radius);
        if (!has_required(solver->problem, list->sites, within))
            lists_append(&rows, list->sites, within);
        host_poll();
    }
    return matrix_from_rows(&rows, site_count, doubles_filled(site_count, 1));
}

static Verdict cover_subset(const CenterSolver *solver, const Matrix *matrix, Cover *cover)
{
    if (matrix_empty_rows(matrix).count)
        return IMPOSSIBLE;
    cover_by_portfolio(matrix, cover, solver->portfolio);
    if (cover->best.objective <= solver->portfolio.target)
        return POSSIBLE;
    return cover->best.bound > solver->portfolio.cutoff ? IMPOSSIBLE : UNDECIDED;
}

/* Sets `next_radius` as list_subset gives it. */
static Verdict decide(CenterSolver *solver, double radius, double *next_radius)
{
    do {
        *next_radius = list_subset(solver, radius);
        Scope scope = scope_open();
        Matrix matrix = subset_matrix(solver, radius);
        Cover cover = cover_new(&matrix);
        Verdict verdict = cover_subset(solver, &matrix, &cover);
        int known = solver->subset.count;
        if (verdict == POSSIBLE) {
            APPEND(cover.columns, solver->required.items, solver->required.count);
            try_sites(solver, &cover.columns, radius);
        }
        scope_close(scope);
        if (solver->subset.count == known)
            return verdict;
    } while (!out_of_time());
    return UNDECIDED;
}

/* Halves the range of radii, taking an undecided one for `presumed`. Only a proof moves the bound. */
static void bisect(CenterSolver *solver, int round, Verdict presumed)
{
    Incumbent *best = &solver->best;
    double low = best->bound, high = best->objective;
    solver->portfolio.rounds = round + 1;
    while (!bound_meets(low, high, 0) && !driver_is_finished(&solver->driver)) {
        double radius = low + (high - low) / 2, next_radius;
        Verdict verdict = decide(solver, radius, &next_radius);
        if (verdict == IMPOSSIBLE)
            incumbent_bound(best, next_radius);
        if (verdict == IMPOSSIBLE || (verdict == UNDECIDED && presumed == IMPOSSIBLE))
            low = next_radius;
        else
            high = MIN(radius, best->objective);
        if (verdict == UNDECIDED && high - low < NARROWEST_RANGE * (best->objective - best->bound))
            break;
    }
}

static TurnResult seek_solutions(void *solver, Turn turn)
{
    bisect(solver, turn.round, IMPOSSIBLE);
    return TURN_HELPED;
}

static TurnResult seek_bound(void *solver, Turn turn)
{
    bisect(solver, turn.round, POSSIBLE);
    return TURN_HELPED;
}

/* The methods differ in how they solve the covers, each of which gets one round more per round here. */
static const Technique TECHNIQUES[] = {
    {.name = "bisection", .methods = EVERY_METHOD, .share = UNLIMITED_SHARE, .step = seek_solutions},
    {.name = "bound_bisection", .methods = EVERY_METHOD, .share = UNLIMITED_SHARE, .step = seek_bound},
};

static int rounds_of(SiteMethod method)
{
    if (method == SITES_GREEDY)
        return 0;
    return method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS;
}

/* It only decides whether `most_sites` suffice. */
static Portfolio portfolio_of(SiteMethod method, int most_sites)
{
    Portfolio portfolio = NESTED_PORTFOLIO;
    if (method == SITES_MIP)
        portfolio.techniques = USE_MIP;
    else if (method == SITES_LOCAL_SEARCH)
        portfolio.techniques = USE_SEARCH;
    portfolio.target = most_sites + 0.5;
    portfolio.cutoff = portfolio.target;
    return portfolio;
}

/* A cover may have fewer than p sites, and more can only shorten the distances. */
static Ints filled_up(CenterSolver *solver, int p)
{
    const Travel *travel = solver->problem->travel;
    Ints sites = {0};
    ASSIGN(sites, solver->sites);
    if (travel->demand_count > 0 && sites.count < MIN(p, travel->site_count)) {
        spread_further(solver->problem, p, false, &sites);
        try_sites(solver, &sites, INFINITY);
    }
    return sites;
}

SitePlan solve_p_center(const SiteProblem *problem, int p, SiteMethod method)
{
    Travel *travel = problem->travel;
    run_phase("construct");
    Ints start = spread_sites(problem, p, false);
    Ints required = flagged_indices(problem->required, travel->site_count);
    CenterSolver solver = {.problem = problem,
                           .portfolio = portfolio_of(method, p - required.count),
                           .nearby = nearby_new(travel, NULL),
                           .subset = ints_with_room(8),
                           .in_subset = NEW(bool, travel->demand_count),
                           .required = required,
                           .sites = ints_with_room(8),
                           .best = incumbent_new(MINIMISE, 0, 0)};
    const Keyed *closest = closest_sites(travel);
    for (int demand = 0; demand < travel->demand_count; demand++)
        incumbent_bound(&solver.best, closest[demand].key);
    try_sites(&solver, &start, 0);

    run_phase("search");
    solver.driver = (Driver){.strategy = STRATEGY(TECHNIQUES),
                             .solver = &solver,
                             .methods = METHOD(method),
                             .rounds = rounds_of(method),
                             .best = &solver.best};
    driver_run(&solver.driver);
    detail_set("subset", solver.subset.count);

    Ints sites = filled_up(&solver, p);
    SitePlan plan = plan_by_nearest(problem, sites, INFINITY, 1, incumbent_outcome(&solver.best));
    verify_centers(problem, &plan, p);
    return plan;
}
