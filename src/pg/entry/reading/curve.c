/* SQL entry point: the most weight that each number of sites can cover. */
#include "pg/entry/entry.h"

#include "pg/entry/sites/input.h"
#include "pg/io/rows.h"
#include "sites/covering.h"

/* Each row lists its sites, so the result grows with the square of this. */
enum { MOST_NEW_SITES = 10000 };

/* last_run() has the last row's numbers, and is optimal only if every row is. */
static void put_curve(Call *call, const SiteInput *input, const Choice *curve, int max_new)
{
    const SiteProblem *problem = &input->problem;
    double total = doubles_sum(problem->weights, problem->travel->demand_count), widest_gap = 0;
    int open_rows = 0;
    for (int count = 0; count <= max_new; count++) {
        Outcome outcome = curve[count].outcome;
        call_solved(call, outcome);
        if (!call_is_optimal(call)) {
            open_rows++;
            widest_gap = MAX(widest_gap, outcome.bound / outcome.objective - 1);
        }
        put_integer(call, count);
        put_ids_at(call, input->site_ids, curve[count].columns.items, curve[count].columns.count);
        put_number(call, total > 0 ? MIN(outcome.objective / total, 1) : 1);
    }
    detail_set("widest_gap", widest_gap);
    call->is_provisional = open_rows > 0;
}

SQL_SOLVER(coverage_curve)
{
    double radius = argument_number(call, "radius", 0);
    int max_new = argument_count(call, "max_new", 0);
    if (max_new > MOST_NEW_SITES)
        fail(FAILURE_LIMIT, "max_cover_points solves for one count of any size.",
             "argument \"max_new\" is %d, and the limit is %d", max_new, MOST_NEW_SITES);
    call->method = "auto";
    SiteInput input = read_site_input(call);
    if (input.problem.capacities)
        fail(FAILURE_UNSUPPORTED,
             "Leave the column \"capacity\" out, or call max_cover_points for each count.",
             "coverage_curve cannot honour the capacity of sites");
    if (input.problem.travel->is_spatial)
        frame_check_distance(&call->frame, "radius", radius);
    WeightedReach reach = weighted_reach(&input.problem, input.demand_points, radius);
    report_unreachable(call, &input, reach.is_reachable);
    put_curve(call, &input, solve_coverage_curve(&input.problem, reach, max_new), max_new);
}
