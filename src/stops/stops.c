/*
 * Some optimal choice of stops lies among the candidates (candidates.c). So the problem is a covering problem
 * with a column for each of them, and the engine's bounds hold for stops anywhere on the tracks.
 */
#include "stops/stops.h"

#include "base/sort.h"

Ints stops_open_demand(const StopProblem *problem)
{
    Ints open = ints_with_room(problem->demand_count);
    Scope scope = scope_open();
    PointIndex existing = index_build(
        problem->space, places_of(problem->space, problem->existing.items, problem->existing.count),
        problem->existing.count);
    Ints near = {0};
    for (int point = 0; point < problem->demand_count; point++) {
        if (existing.count) {
            Place place = place_of(problem->space, problem->demand[point]);
            index_within(&existing, &place, problem->radius, &near);
        }
        if (near.count == 0)
            PUSH(open, point);
    }
    scope_close(scope);
    return open;
}

void stops_set_details(const StopProblem *problem, int open_count, int candidate_count)
{
    detail_set("tracks", problem->tracks->count);
    detail_set("demand", problem->demand_count);
    detail_set("already_served", problem->demand_count - open_count);
    detail_set("candidates", candidate_count);
}

static void find_open_demand(StopModel *model)
{
    const StopProblem *problem = model->problem;
    model->open = stops_open_demand(problem);
    Place *places = NEW(Place, model->open.count);
    for (int i = 0; i < model->open.count; i++) {
        places[i] = place_of(problem->space, problem->demand[model->open.items[i]]);
        poll_at(i);
    }
    model->index = index_build_for_radius(problem->space, places, model->open.count, problem->radius);
}

StopModel stops_model(const StopProblem *problem)
{
    StopModel model = {.problem = problem};
    run_phase("candidates");
    find_open_demand(&model);
    Candidates candidates =
        candidates_find(problem->tracks, problem->track_costs, &model.index, problem->radius);
    candidates_drop_dominated(&candidates);
    model.stops = candidates.stops;
    model.matrix = candidates.matrix;
    model.row_demand = candidates.row_points;
    for (int point = 0, row = 0; point < model.open.count; point++) {
        if (row < model.matrix.rows.count && candidates.row_points[row] == point)
            row++;
        else
            PUSH(model.unreachable, model.open.items[point]);
    }
    for (int row = 0; row < model.matrix.rows.count; row++)
        model.row_demand[row] = model.open.items[model.row_demand[row]];
    stops_set_details(problem, model.open.count, model.matrix.columns.count);
    return model;
}

/* Measures each stop's reach afresh from its coordinates, which checks the matrix too. */
static StopPlan plan_of(const StopModel *model, const Ints *columns, Outcome outcome)
{
    StopPlan plan = {.count = columns->count,
                     .stops = NEW(Stop, columns->count),
                     .covers = lists_new(),
                     .outcome = outcome};
    int *reached_from = ints_filled(model->problem->demand_count, NONE);
    Ints near = {0};
    run_phase("check");
    for (int i = 0; i < columns->count; i++) {
        plan.stops[i] = model->stops[columns->items[i]];
        Place place = place_of(model->problem->space, plan.stops[i].at);
        index_within(&model->index, &place, model->problem->radius, &near);
        sort_ints(near.items, near.count);
        for (int j = 0; j < near.count; j++) {
            lists_add(&plan.covers, model->open.items[near.items[j]]);
            reached_from[model->open.items[near.items[j]]] = i;
        }
        lists_close(&plan.covers);
        FOR_ITEMS (row, &model->matrix.columns, columns->items[i])
            verify(reached_from[model->row_demand[row]] == i, "covered demand is within the radius");
    }
    stops_measure_fractions(model->problem->space, model->problem->tracks, plan.stops, plan.count);
    return plan;
}

static double cost_of(const StopModel *model, const StopPlan *plan)
{
    double cost = 0;
    for (int i = 0; i < plan->count; i++)
        cost += model->problem->track_costs[plan->stops[i].track];
    return cost;
}

/* Per row of the matrix, whether a stop lists it. */
static bool *served_rows(const StopModel *model, const StopPlan *plan)
{
    const bool *is_listed = flags_of(&plan->covers.entries, model->problem->demand_count);
    bool *is_served = NEW(bool, model->matrix.rows.count);
    for (int row = 0; row < model->matrix.rows.count; row++)
        is_served[row] = is_listed[model->row_demand[row]];
    return is_served;
}

StopPlan stops_cover_all(const StopModel *model, CoverMethod method)
{
    Cover cover = cover_solve(&model->matrix, NULL, method);
    StopPlan plan = plan_of(model, &cover.columns, cover_outcome(&cover));
    const bool *is_served = served_rows(model, &plan);
    for (int row = 0; row < model->matrix.rows.count; row++)
        verify(is_served[row], "all open demand is served");
    verify_objective(plan.outcome.objective, cost_of(model, &plan));
    return plan;
}

static StopPlan plan_for_quota(const StopModel *model, const Quota *quota, Choice choice)
{
    StopPlan plan = plan_of(model, &choice.columns, choice.outcome);
    const bool *is_served = served_rows(model, &plan);
    double weight = 0;
    for (int row = 0; row < model->matrix.rows.count; row++)
        if (is_served[row])
            weight += quota->weights[row];
    quota_verify(quota, plan.count, cost_of(model, &plan), weight, plan.outcome.objective);
    return plan;
}

static Quota quota_of(const StopModel *model)
{
    double *weights = NEW(double, model->matrix.rows.count);
    for (int row = 0; row < model->matrix.rows.count; row++)
        weights[row] = model->problem->weights[model->row_demand[row]];
    return (Quota){.matrix = &model->matrix, .weights = weights, .most_columns = INT_MAX, .budget = INFINITY};
}

StopPlan stops_cover_share(const StopModel *model, double share, CoverMethod method)
{
    Quota quota = quota_of(model);
    if (share == 1) {
        /* Points count alike, so that the allowance for rounding cannot swallow a light one. */
        double *has_weight = NEW(double, model->matrix.rows.count);
        for (int row = 0; row < model->matrix.rows.count; row++)
            if (quota.weights[row] > 0)
                has_weight[row] = 1;
        quota.weights = has_weight;
    }
    quota.needed = share * doubles_sum(quota.weights, model->matrix.rows.count);
    Choice choice = {0};
    if (quota.needed > 0)
        choice = partial_cover_solve(&quota, NULL, method);
    return plan_for_quota(model, &quota, choice);
}
