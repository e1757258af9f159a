/*
 * Minimise sum_j c_j x_j over binary x, where the x_j of each row add up to its need. The search starts from
 * the cover, so its bound holds only for cheaper ones. Its solution is counted again before it is kept.
 */
#include "cover/exact/program.h"

#include "mip/mip.h"

static double need_of(const double *needs, int row)
{
    return needs ? needs[row] : 1;
}

static void offer_values(const Matrix *matrix, const double *needs, const double *values, Cover *cover)
{
    Ints columns = {0};
    for (int column = 0; column < matrix->columns.count; column++)
        if (values[column] > 0.5)
            PUSH(columns, column);
    const int *coverage = matrix_coverage(matrix, &columns);
    for (int row = 0; row < matrix->rows.count; row++)
        if (coverage[row] < need_of(needs, row))
            return;
    if (needs)
        cover_keep_if_cheaper(cover, matrix, &columns);
    else
        cover_offer(cover, matrix, &columns);
}

void cover_by_mip(const Matrix *matrix, const double *needs, Cover *cover, int64_t work_limit)
{
    Scope scope = scope_open();
    Model model = model_new();
    for (int column = 0; column < matrix->columns.count; column++)
        model_add_binary(&model, matrix->costs[column]);
    for (int row = 0; row < matrix->rows.count; row++) {
        FOR_ITEMS (column, &matrix->rows, row)
            model_add_term(&model, column, 1);
        model_close_row(&model, need_of(needs, row), INFINITY);
    }
    double *start = NEW(double, matrix->columns.count);
    for (int i = 0; i < cover->columns.count; i++)
        start[cover->columns.items[i]] = 1;

    MipResult result =
        mip_solve(&model, (MipOptions){.start = start, .step = cover->best.step, .work_limit = work_limit});
    if (result.values)
        offer_values(matrix, needs, result.values, cover);
    incumbent_bound_better_ones(&cover->best, result.bound);
    scope_close(scope);
}
