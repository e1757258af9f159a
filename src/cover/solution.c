#include "cover/solution.h"

#include "base/sort.h"

Cover cover_new(const Matrix *matrix)
{
    return (Cover){.columns = ints_with_room(8),
                   .best = incumbent_new(MINIMISE, 0, common_step(matrix->costs, matrix->columns.count))};
}

bool cover_offer(Cover *cover, const Matrix *matrix, Ints *columns)
{
    matrix_drop_needless(matrix, columns);
    return cover_keep_if_cheaper(cover, matrix, columns);
}

bool cover_keep_if_cheaper(Cover *cover, const Matrix *matrix, Ints *columns)
{
    if (!incumbent_offer(&cover->best, matrix_cost_of(matrix, columns)))
        return false;
    ASSIGN(cover->columns, *columns);
    return true;
}

void cover_raise_bound(Cover *cover, double bound)
{
    incumbent_bound(&cover->best, less_sum_error(bound, bound));
}

void cover_finish(Cover *cover, const Matrix *matrix, int times, const bool *required)
{
    Scope scope = scope_open();
    Ints *columns = &cover->columns;
    sort_ints(columns->items, columns->count);
    verify_columns(matrix, columns, required);
    const int *coverage = matrix_coverage(matrix, columns);
    for (int row = 0; row < matrix->rows.count; row++)
        verify(coverage[row] >= times, "every demand is covered often enough");
    verify_objective(cover->best.objective, matrix_cost_of(matrix, columns));
    scope_close(scope);
}

void verify_columns(const Matrix *matrix, const Ints *columns, const bool *required)
{
    for (int i = 1; i < columns->count; i++)
        verify(columns->items[i - 1] < columns->items[i], "no site is chosen twice");
    bool *chosen = flags_of(columns, matrix->columns.count);
    for (int column = 0; required && column < matrix->columns.count; column++)
        verify(chosen[column] || !required[column], "every required site is chosen");
    memory_free(chosen);
}
