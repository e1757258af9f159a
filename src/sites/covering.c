/*
 * Both models are set covers, with a row per demand point and a column per site within the radius of it.
 * cover_points seeks the cheapest columns that cover every row `times` over, and max_cover_points the
 * heaviest rows that limited columns can cover. Capacities only forbid covers, so a bound without them holds
 * with them.
 */
#include "sites/covering.h"

#include "cover/multicover.h"
#include "cover/portfolio.h"
#include "cover/search/greedy.h"
#include "sites/capacity/capacitated.h"
#include "sites/plan_check.h"
#include "travel/reach.h"

/* Under capacities, the cover without them is only a start and a bound. */
enum { ROUNDS_UNDER_CAPACITY = 3 };

Lists sites_in_reach(Travel *travel, double radius)
{
    run_phase("matrix");
    return all_sites_within(travel, travel_radius(travel, radius));
}

static void refuse_structured_method(CoverMethod method, const char *reason)
{
    if (method == COVER_CONSECUTIVE || method == COVER_BLOCKS || method == COVER_BAND)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy', 'local_search' and 'mip' can.",
             "method '%s' cannot handle %s", COVER_METHODS[method], reason);
}

static SiteMethod site_method_of(CoverMethod method)
{
    switch (method) {
    case COVER_AUTO:
        return SITES_AUTO;
    case COVER_GREEDY:
        return SITES_GREEDY;
    case COVER_MIP:
        return SITES_MIP;
    default:
        return SITES_LOCAL_SEARCH;
    }
}

static SitePlan solve_under_capacity(const SiteProblem *problem, const Lists *reach, Matrix matrix,
                                     CoverMethod method)
{
    refuse_structured_method(method, "capacities");
    SiteMethod general = site_method_of(method);
    Ints required = flagged_indices(problem->required, matrix.columns.count);
    double fixed = matrix_cost_of(&matrix, &required);
    matrix.costs = COPY(matrix.costs, matrix.columns.count);
    for (int i = 0; i < required.count; i++)
        matrix.costs[required.items[i]] = 0;
    Cover cover = cover_new(&matrix);
    if (general == SITES_AUTO || general == SITES_LOCAL_SEARCH) {
        Portfolio portfolio = NESTED_PORTFOLIO;
        portfolio.rounds = ROUNDS_UNDER_CAPACITY;
        portfolio.techniques = general == SITES_AUTO ? USE_ALL : USE_SEARCH;
        cover_by_portfolio(&matrix, &cover, portfolio);
    } else {
        cover_by_greedy(&matrix, &cover);
    }
    if (reach->count == 0)
        return plan_by_nearest(problem, required, INFINITY, 1, (Outcome){.objective = fixed, .bound = fixed});
    return cover_under_capacity(problem, reach, &cover.columns, cover.best.bound + fixed, general);
}

static SitePlan solve_without_capacity(const SiteProblem *problem, const Matrix *matrix, double radius,
                                       int times, CoverMethod method)
{
    if (times > 1)
        refuse_structured_method(method, "times above 1");
    Cover cover;
    if (times > 1)
        cover = multicover_solve(matrix, times, problem->required, method);
    else
        cover = cover_solve(matrix, problem->required, method);
    return plan_by_nearest(problem, cover.columns, travel_radius(problem->travel, radius), times,
                           cover_outcome(&cover));
}

SitePlan solve_cover_points(const SiteProblem *problem, const Lists *reach, double radius, int times,
                            CoverMethod method)
{
    Matrix matrix = matrix_from_rows(reach, problem->travel->site_count, problem->costs);
    if (problem->capacities && times > 1)
        fail(FAILURE_UNSUPPORTED, "Leave the column \"capacity\" out, or use times => 1.",
             "cover_points cannot honour capacities with times above 1");
    SitePlan plan;
    if (problem->capacities)
        plan = solve_under_capacity(problem, reach, matrix, method);
    else
        plan = solve_without_capacity(problem, &matrix, radius, times, method);
    verify_site_cover(problem, &plan, radius, times);
    return plan;
}

SitePlan solve_max_cover_points(const SiteProblem *problem, const Lists *reach, double radius, int max_sites,
                                double budget, CoverMethod method)
{
    Matrix matrix = matrix_from_rows(reach, problem->travel->site_count, problem->costs);
    Quota quota = {
        .matrix = &matrix, .weights = problem->weights, .most_columns = max_sites, .budget = budget};
    Choice choice = partial_cover_solve(&quota, problem->required, method);
    SitePlan plan =
        plan_by_nearest(problem, choice.columns, travel_radius(problem->travel, radius), 1, choice.outcome);
    verify_partial_site_cover(problem, &plan, radius, max_sites, budget);
    return plan;
}
