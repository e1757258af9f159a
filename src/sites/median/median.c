/*
 * Opens p sites S so that the sum over the demand points i of weight(i) * distance(i, nearest of S) is least.
 * start.c finds first medians and a first bound, and strategy.c improves both.
 */
#include "sites/median/median.h"

#include "search/driver.h"
#include "sites/median/start.h"
#include "sites/median/strategy.h"
#include "sites/plan_check.h"

/* Local search proves nothing, so only a count of rounds ends it before the deadline. */
enum { LOCAL_SEARCH_ROUNDS = 7 };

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

SitePlan solve_p_median(const SiteProblem *problem, int p, SiteMethod method)
{
    INVARIANT(!problem->capacities);
    run_phase("construct");
    MedianSolver solver = start_medians(problem, p, method);
    improve_medians(&solver, method, rounds_of(method));
    run_phase("assign");
    int *site_of = NEW(int, problem->travel->demand_count);
    for (int demand = 0; demand < problem->travel->demand_count; demand++)
        site_of[demand] = solver.medians.nearest[demand].index;
    SitePlan plan =
        plan_by_assignment(problem, solver.medians.sites, site_of, incumbent_outcome(&solver.medians.best));
    verify_medians(problem, &plan, p);
    return plan;
}
