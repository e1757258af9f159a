#include "cover/quota.h"

Selection selection_new(const Quota *quota)
{
    const Matrix *matrix = quota->matrix;
    Selection selection = {ints_with_room(8), .weight_step = common_step(quota->weights, matrix->rows.count),
                           .cost_step = common_step(matrix->costs, matrix->columns.count)};
    if (quota->needed > 0)
        selection.cost = INFINITY;
    else
        selection.bound = doubles_sum(quota->weights, matrix->rows.count);
    return selection;
}

Outcome selection_outcome(const Quota *quota, const Selection *selection)
{
    return (Outcome){quota->needed > 0 ? selection->cost : selection->weight, selection->bound};
}

double selection_weight_to_beat(const Quota *quota, const Selection *selection)
{
    if (quota->needed > 0)
        return quota->needed * (1 - QUOTA_TOLERANCE);
    return MAX(-improvement_limit(-selection->weight, selection->weight_step), DBL_MIN);
}

double selection_cost_to_beat(const Quota *quota, const Selection *selection)
{
    if (quota->needed > 0)
        return improvement_limit(selection->cost, selection->cost_step);
    return quota->budget * (1 + QUOTA_TOLERANCE);
}

bool quota_allows(const Quota *quota, int count, double cost, double weight)
{
    return count <= quota->most_columns && cost <= quota->budget * (1 + QUOTA_TOLERANCE) &&
           weight >= quota->needed * (1 - QUOTA_TOLERANCE);
}

double quota_weight_of(const Quota *quota, const Ints *columns)
{
    int *coverage = matrix_coverage(quota->matrix, columns);
    double weight = 0;
    for (int row = 0; row < quota->matrix->rows.count; row++)
        weight += coverage[row] ? quota->weights[row] : 0;
    memory_free(coverage);
    return weight;
}

void selection_offer(const Quota *quota, Selection *selection, const Ints *columns)
{
    Ints kept = ints_with_room(columns->count);
    ASSIGN(kept, *columns);
    matrix_drop_needless(quota->matrix, &kept);
    double weight = quota_weight_of(quota, &kept), cost = matrix_cost_of(quota->matrix, &kept);
    if (quota_allows(quota, kept.count, cost, weight) &&
        (quota->needed > 0 ? cost < selection->cost : weight > selection->weight)) {
        ASSIGN(selection->columns, kept);
        selection->weight = weight;
        selection->cost = cost;
        selection_tighten(quota, selection, selection->bound);
    }
    memory_free(kept.items);
}

void selection_tighten(const Quota *quota, Selection *selection, double bound)
{
    if (quota->needed > 0) {
        bound = fmax(round_bound_up(bound, selection->cost_step), selection->bound);
        selection->bound =
            bound_meets(bound, selection->cost, selection->cost_step) ? selection->cost : bound;
    } else {
        bound = fmax(round_bound_up(-bound, selection->weight_step), -selection->bound);
        selection->bound =
            bound_meets(bound, -selection->weight, selection->weight_step) ? selection->weight : -bound;
    }
}
