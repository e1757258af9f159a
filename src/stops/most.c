/*
 * Some optimal choice of stops lies among the candidates (candidates.c). All of them go to the solver, so its
 * bound holds for stops anywhere on the tracks. Where they are too many, the plan comes from evenly spaced
 * spots, and the bound from those with a wider radius (spots.c). That holds for all positions too.
 */
#include "stops/most.h"

#include "cover/dense/dense.h"
#include "geo/curve.h"
#include "stops/spots.h"

/* With spots, the bound gets this share of the time limit as work, within these limits. */
static const double BOUND_WORK_PER_SECOND = 0.2e9, LEAST_BOUND_WORK = 2e8, MOST_BOUND_WORK = 1e10;

static StopReach reach_of_demand(const StopProblem *problem)
{
    StopReach reach = {.problem = problem};
    run_phase("candidates");
    Ints open = stops_open_demand(problem);
    Point *points = NEW(Point, open.count);
    for (int i = 0; i < open.count; i++)
        points[i] = problem->demand[open.items[i]];
    reach.row_demand = order_along_curve(points, open.count);
    for (int row = 0; row < open.count; row++) {
        reach.row_demand[row] = open.items[reach.row_demand[row]];
        points[row] = problem->demand[reach.row_demand[row]];
    }
    reach.index = index_build(problem->space, places_of(problem->space, points, open.count), open.count);
    memory_free(points);
    return reach;
}

static void finish_reach(StopReach *reach, const int *coverage)
{
    for (int row = 0; row < reach->index.count; row++)
        if (coverage[row] == 0)
            PUSH(reach->unreachable, reach->row_demand[row]);
    sort_ints(reach->unreachable.items, reach->unreachable.count);
    stops_set_details(reach->problem, reach->index.count, reach->candidates.spans.edges.count);
}

/* Per row, above 0 if a track reaches it. Only the rows that the spots leave in doubt need the sweep. */
static int *coverage_beyond_spots(const StopReach *reach)
{
    const StopProblem *problem = reach->problem;
    int *coverage = spans_coverage(&reach->candidates.spans, NULL);
    Scope scope = scope_open();
    const int *wider_coverage = spans_coverage(&reach->wider, NULL);
    Ints rows = {0};
    VECTOR(Place) places = {0};
    for (int row = 0; row < reach->index.count; row++) {
        if (coverage[row] == 0 && wider_coverage[row] > 0) {
            PUSH(rows, row);
            PUSH(places, reach->index.places[row]);
        }
    }
    PointIndex doubtful = index_build(problem->space, places.items, places.count);
    SpanCandidates exact =
        candidates_find_spans(problem->tracks, problem->track_costs, &doubtful, problem->radius);
    const int *exact_coverage = spans_coverage(&exact.spans, NULL);
    for (int i = 0; i < rows.count; i++)
        coverage[rows.items[i]] = exact_coverage[i];
    scope_close(scope);
    return coverage;
}

static void take_spots(StopReach *reach, double leeway)
{
    const StopProblem *problem = reach->problem;
    Spots spots = spots_along(problem->space, problem->tracks, problem->track_costs, leeway);
    reach->has_spots = true;
    reach->candidates = (SpanCandidates){.stops = spots.stops,
                                         .costs = spots.costs,
                                         .spans = spots_reach(&spots, &reach->index, problem->radius)};
    reach->wider = spots_reach(&spots, &reach->index, (problem->radius + spots.leeway) * (1 + FILTER_MARGIN));
    detail_set("spacing", 2 * leeway);
    finish_reach(reach, coverage_beyond_spots(reach));
}

StopReach stops_reach_by_spots(const StopProblem *problem, double leeway)
{
    StopReach reach = reach_of_demand(problem);
    take_spots(&reach, leeway);
    return reach;
}

static double time_limit(void)
{
    return MAX(current_run->deadline - current_run->started, 0);
}

StopReach stops_reach(const StopProblem *problem, CoverMethod method)
{
    StopReach reach = reach_of_demand(problem);
    double leeway = spots_leeway_for(problem->tracks, &reach.index, problem->radius, time_limit());
    if (leeway > 0 && method != COVER_MIP) {
        take_spots(&reach, leeway);
    } else {
        reach.candidates =
            candidates_find_spans(problem->tracks, problem->track_costs, &reach.index, problem->radius);
        finish_reach(&reach, spans_coverage(&reach.candidates.spans, NULL));
    }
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
    stops_measure_fractions(reach->problem->space, reach->problem->tracks, plan.stops, plan.count);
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
    Choice choice;
    if (reach->has_spots) {
        quota_refuse_full_cover_method(method);
        DenseQuota wider = dense;
        wider.spans = reach->wider;
        double work = clamp(BOUND_WORK_PER_SECOND * time_limit(), LEAST_BOUND_WORK, MOST_BOUND_WORK);
        choice = dense_cover_sample(dense, method, dense_cover_bound(wider, (int64_t)work));
    } else {
        choice = dense_cover_solve(dense, NULL, method);
    }
    run_phase("check");
    StopPlan plan = plan_of(reach, choice);
    Quota limits = dense_as_quota(&dense, NULL);
    verify_plan(reach->problem, &limits, &plan);
    return plan;
}
