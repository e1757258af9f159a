#include "cover/quota/quota.h"

Selection selection_new(const Quota *quota)
{
    const Matrix *matrix = quota->matrix;
    Selection selection = {.columns = ints_with_room(8),
                           .weight_step = common_step(quota->weights, matrix->rows.count),
                           .cost_step = common_step(matrix->costs, matrix->columns.count)};
    if (quota_goal(quota) == GOAL_LEAST_COST) {
        selection.best = incumbent_new(MINIMISE, 0, selection.cost_step);
    } else {
        double total = doubles_sum(quota->weights, matrix->rows.count);
        selection.best = incumbent_new(MAXIMISE, total, selection.weight_step);
        incumbent_offer(&selection.best, 0);
    }
    return selection;
}

static double least_weight(const Quota *quota)
{
    return quota->needed * (1 - LIMIT_TOLERANCE);
}

static double objective_of(const Quota *quota, double cost, double weight)
{
    return quota_goal(quota) == GOAL_LEAST_COST ? cost : weight;
}

double quota_most_cost(const Quota *quota)
{
    return limit_with_tolerance(quota->budget) - quota->spent;
}

double selection_weight_to_beat(const Quota *quota, const Selection *selection)
{
    if (quota_goal(quota) == GOAL_LEAST_COST)
        return least_weight(quota);
    return fmax(incumbent_limit(&selection->best), DBL_MIN);
}

double selection_cost_to_beat(const Quota *quota, const Selection *selection)
{
    if (quota_goal(quota) == GOAL_LEAST_COST)
        return incumbent_limit(&selection->best);
    return quota_most_cost(quota);
}

double selection_usable_budget(const Quota *quota, const Selection *selection)
{
    double budget = selection_cost_to_beat(quota, selection);
    double rounded_down = -round_bound_up(-budget, selection->cost_step);
    return fmin(limit_with_tolerance(rounded_down), budget);
}

bool quota_allows(const Quota *quota, int count, double cost, double weight)
{
    return count <= quota->most_columns && cost <= quota_most_cost(quota) && weight >= least_weight(quota);
}

void quota_verify(const Quota *quota, int count, double cost, double weight, double objective)
{
    verify(quota_allows(quota, count, cost * (1 - CHECK_TOLERANCE), weight * (1 + CHECK_TOLERANCE)),
           "it keeps to the limits");
    verify_objective(objective, objective_of(quota, cost, weight));
}

double quota_weight_of(const Quota *quota, const Ints *columns)
{
    int *coverage = matrix_coverage(quota->matrix, columns);
    double weight = 0;
    for (int row = 0; row < quota->matrix->rows.count; row++)
        if (coverage[row] > 0)
            weight += quota->weights[row];
    memory_free(coverage);
    return weight;
}

bool selection_offer(const Quota *quota, Selection *selection, const Ints *columns)
{
    Ints kept = ints_with_room(columns->count);
    ASSIGN(kept, *columns);
    matrix_drop_needless(quota->matrix, &kept);
    double weight = quota_weight_of(quota, &kept), cost = matrix_cost_of(quota->matrix, &kept);
    bool is_allowed = quota_allows(quota, kept.count, cost, weight);
    if (is_allowed && incumbent_offer(&selection->best, objective_of(quota, cost, weight)))
        ASSIGN(selection->columns, kept);
    memory_free(kept.items);
    return is_allowed;
}
