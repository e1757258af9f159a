/*
 * Some optimal choice of stops lies among the candidates (candidates.c). All of them go to the solver, so its
 * bound holds for stops anywhere on the tracks.
 */
#include "stops/most.h"

#include "cover/dense/dense.h"
#include "geo/curve.h"

static void index_along_curve(StopReach *reach)
{
    const StopProblem *problem = reach->problem;
    Ints open = stops_open_demand(problem);
    Point *points = NEW(Point, open.count);
    for (int i = 0; i < open.count; i++)
        points[i] = problem->demand[open.items[i]];
    reach->row_demand = order_along_curve(points, open.count);
    for (int row = 0; row < open.count; row++) {
        reach->row_demand[row] = open.items[reach->row_demand[row]];
        points[row] = problem->demand[reach->row_demand[row]];
    }
    reach->index = index_build(problem->space, places_of(problem->space, points, open.count), open.count);
    memory_free(points);
}

StopReach stops_reach(const StopProblem *problem)
{
    StopReach reach = {.problem = problem};
    run_phase("candidates");
    index_along_curve(&reach);
    reach.candidates =
        candidates_find_spans(problem->tracks, problem->track_costs, &reach.index, problem->radius);
    const int *coverage = spans_coverage(&reach.candidates.spans, NULL);
    for (int row = 0; row < reach.index.count; row++)
        if (coverage[row] == 0)
            PUSH(reach.unreachable, reach.row_demand[row]);
    sort_ints(reach.unreachable.items, reach.unreachable.count);
    stops_set_details(problem, reach.index.count, reach.candidates.spans.edges.count);
    return reach;
}

/* Measures each stop's reach afresh from its coordinates. */
static StopPlan plan_of(const StopReach *reach, Choice choice)
{
    StopPlan plan = {.count = choice.columns.count,
                     .stops = NEW(Stop, choice.columns.count),
                     .covers = lists_new(),
                     .outcome = choice.outcome};
    Ints near = {0};
    for (int i = 0; i < plan.count; i++) {
        plan.stops[i] = reach->candidates.stops[choice.columns.items[i]];
        Place place = place_of(reach->problem->space, plan.stops[i].at);
        index_within(&reach->index, &place, reach->problem->radius, &near);
        for (int j = 0; j < near.count; j++)
            near.items[j] = reach->row_demand[near.items[j]];
        sort_ints(near.items, near.count);
        lists_append(&plan.covers, near.items, near.count);
    }
    return plan;
}

static void verify_plan(const StopProblem *problem, const Quota *limits, const StopPlan *plan)
{
    const bool *is_served = flags_of(&plan->covers.entries, problem->demand_count);
    double weight = 0, cost = 0;
    for (int point = 0; point < problem->demand_count; point++)
        if (is_served[point])
            weight += problem->weights[point];
    for (int i = 0; i < plan->count; i++)
        cost += problem->track_costs[plan->stops[i].track];
    quota_verify(limits, plan->count, cost, weight, plan->outcome.objective);
}

StopPlan stops_cover_most(StopReach *reach, int max_stops, double budget, CoverMethod method)
{
    DenseQuota dense = {.spans = reach->candidates.spans,
                        .weights = NEW(double, reach->index.count),
                        .costs = reach->candidates.costs,
                        .most_columns = max_stops,
                        .budget = budget};
    for (int row = 0; row < reach->index.count; row++)
        dense.weights[row] = reach->problem->weights[reach->row_demand[row]];
    Choice choice = dense_cover_solve(dense, NULL, method);
    run_phase("check");
    StopPlan plan = plan_of(reach, choice);
    Quota limits = dense_as_quota(&dense, NULL);
    verify_plan(reach->problem, &limits, &plan);
    return plan;
}
