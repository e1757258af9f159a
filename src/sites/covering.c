/*
 * Both models are set covers, with a row per demand point and a column per site within the radius of it.
 * cover_points seeks the cheapest columns that cover every row `times` over, and max_cover_points the
 * heaviest rows that limited columns can cover.
 */
#include "sites/covering.h"

#include "cover/dense/dense.h"
#include "cover/multicover.h"
#include "sites/plan_check.h"
#include "travel/discs.h"
#include "travel/reach.h"

Lists sites_in_reach(Travel *travel, double radius)
{
    run_phase("matrix");
    return all_sites_within(travel, travel_radius(travel, radius));
}

void refuse_structured_method(CoverMethod method, const char *reason)
{
    if (method == COVER_CONSECUTIVE || method == COVER_BLOCKS || method == COVER_BAND)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy', 'local_search' and 'mip' can.",
             "method '%s' cannot handle %s", COVER_METHODS[method], reason);
}

SitePlan solve_cover_points(const SiteProblem *problem, const Lists *reach, double radius, int times,
                            CoverMethod method)
{
    INVARIANT(!problem->capacities);
    Matrix matrix = matrix_from_rows(reach, problem->travel->site_count, problem->costs);
    Cover cover;
    if (times > 1) {
        refuse_structured_method(method, "times above 1");
        cover = multicover_solve(&matrix, times, problem->required, method);
    } else {
        cover = cover_solve(&matrix, problem->required, method);
    }
    SitePlan plan = plan_by_nearest(problem, cover.columns, travel_radius(problem->travel, radius), times,
                                    cover_outcome(&cover));
    verify_site_cover(problem, &plan, radius, times);
    return plan;
}

WeightedReach weighted_reach(const SiteProblem *problem, const Point *demand_points, double radius)
{
    run_phase("matrix");
    int count = problem->travel->demand_count;
    Discs discs = discs_within(problem->travel, demand_points, travel_radius(problem->travel, radius));
    WeightedReach reach = {
        .spans = discs.spans, .weights = NEW(double, count), .is_reachable = NEW(bool, count)};
    memset(reach.is_reachable, true, sizeof(bool) * (size_t)count);
    int *coverage = spans_coverage(&discs.spans, NULL);
    for (int row = 0; row < count; row++) {
        reach.weights[row] = problem->weights[discs.row_demand[row]];
        if (coverage[row] == 0)
            reach.is_reachable[discs.row_demand[row]] = false;
        poll_at(row);
    }
    memory_free(coverage);
    memory_free(discs.row_demand);
    return reach;
}

Choice choose_max_cover(const SiteProblem *problem, WeightedReach reach, int max_sites, double budget,
                        CoverMethod method)
{
    DenseQuota dense = {.spans = reach.spans,
                        .weights = reach.weights,
                        .costs = problem->costs,
                        .most_columns = max_sites,
                        .budget = budget};
    return dense_cover_solve(dense, problem->required, method);
}

SitePlan solve_max_cover_points(const SiteProblem *problem, WeightedReach reach, double radius, int max_sites,
                                double budget, CoverMethod method)
{
    Choice choice = choose_max_cover(problem, reach, max_sites, budget, method);
    SitePlan plan =
        plan_by_nearest(problem, choice.columns, travel_radius(problem->travel, radius), 1, choice.outcome);
    verify_partial_site_cover(problem, &plan, radius, max_sites, budget);
    return plan;
}

Choice *solve_coverage_curve(const SiteProblem *problem, WeightedReach reach, int max_new)
{
    DenseQuota dense = {.spans = reach.spans,
                        .weights = reach.weights,
                        .costs = doubles_filled(problem->travel->site_count, 1),
                        .most_columns = max_new,
                        .budget = INFINITY};
    return dense_cover_curve(dense, problem->required);
}
