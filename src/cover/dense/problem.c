#include "cover/dense/problem.h"

DenseQuota dense_among(const DenseQuota *dense, const Ints *columns, int *row_map)
{
    DenseQuota part = *dense;
    part.spans = spans_select(&dense->spans, columns);
    part.weights = spans_merge_and_map_rows(&part.spans, dense->weights, row_map);
    part.costs = NEW(double, columns->count);
    for (int i = 0; i < columns->count; i++)
        part.costs[i] = dense->costs[columns->items[i]];
    return part;
}

double dense_cost_of(const DenseQuota *dense, const Ints *columns)
{
    double cost = 0;
    for (int i = 0; i < columns->count; i++)
        cost += dense->costs[columns->items[i]];
    return cost;
}

double dense_weight_of(const DenseQuota *dense, const Ints *columns)
{
    int *coverage = spans_coverage(&dense->spans, columns);
    double weight = 0;
    for (int row = 0; row < dense->spans.row_count; row++)
        if (coverage[row] > 0)
            weight += dense->weights[row];
    memory_free(coverage);
    return weight;
}

Selection dense_selection_new(const DenseQuota *dense)
{
    int rows = dense->spans.row_count;
    Selection selection = {.columns = ints_with_room(8),
                           .weight_step = common_step(dense->weights, rows),
                           .cost_step = common_step(dense->costs, dense->spans.edges.count)};
    selection.best = incumbent_new(MAXIMISE, doubles_sum(dense->weights, rows), selection.weight_step);
    incumbent_offer(&selection.best, 0);
    return selection;
}

void dense_offer(const DenseQuota *dense, Selection *selection, const Ints *columns)
{
    if (columns->count > dense->most_columns || dense_cost_of(dense, columns) > dense_most_cost(dense))
        return;
    if (incumbent_offer(&selection->best, dense_weight_of(dense, columns)))
        ASSIGN(selection->columns, *columns);
}
