/*
 * Opens p sites S so that the sum over the demand points i of weight(i) * distance(i, nearest of S) is least.
 * start.c finds first medians and a first bound, and strategy.c improves both. With capacities, the result is
 * only the start and the bound of an allocation.
 */
#include "sites/median/median.h"

#include "search/driver.h"
#include "sites/capacity/capacitated.h"
#include "sites/median/start.h"
#include "sites/median/strategy.h"
#include "sites/plan_check.h"

/* Local search proves nothing, so only a count of rounds ends it before the deadline. */
enum { LOCAL_SEARCH_ROUNDS = 7 };

/* Most of the effort is saved for the allocation. */
enum { ROUNDS_UNDER_CAPACITY = 3 };
static const double TIME_SHARE_UNDER_CAPACITY = 0.4;

static int rounds_of(SiteMethod method)
{
    switch (method) {
    case SITES_AUTO:
        return ALL_ROUNDS;
    case SITES_LOCAL_SEARCH:
        return LOCAL_SEARCH_ROUNDS;
    case SITES_MIP:
        return 1;
    default:
        return 0;
    }
}

static SitePlan solve_without_capacity(const SiteProblem *problem, int p, SiteMethod method)
{
    MedianSolver solver = start_medians(problem, p, method);
    improve_medians(&solver, method, rounds_of(method));
    return plan_by_nearest(problem, solver.medians.sites, INFINITY, 1,
                           incumbent_outcome(&solver.medians.best));
}

static SitePlan solve_under_capacity(const SiteProblem *problem, int p, SiteMethod method)
{
    double deadline = run_shorten(TIME_SHARE_UNDER_CAPACITY);
    MedianSolver solver = start_medians(problem, p, method);
    if (method == SITES_AUTO || method == SITES_LOCAL_SEARCH)
        improve_medians(&solver, method, ROUNDS_UNDER_CAPACITY);
    run_restore(deadline);
    return medians_under_capacity(problem, &solver.medians.sites, &solver.medians.best, &solver.nearby,
                                  solver.longest_list, method);
}

SitePlan solve_p_median(const SiteProblem *problem, int p, SiteMethod method)
{
    run_phase("construct");
    SitePlan plan;
    if (problem->capacities)
        plan = solve_under_capacity(problem, p, method);
    else
        plan = solve_without_capacity(problem, p, method);
    verify_medians(problem, &plan, p);
    return plan;
}
