#include "cover/exact/program.h"

#include "mip/mip.h"

static void offer_values(const Matrix *matrix, const double *needs, const double *values, Cover *cover)
{
    Ints columns = {0};
    for (int column = 0; column < matrix->columns.count; column++)
        if (values[column] > 0.5)
            PUSH(columns, column);
    const int *coverage = matrix_coverage(matrix, &columns);
    for (int row = 0; row < matrix->rows.count; row++)
        if (coverage[row] < (needs ? needs[row] : 1))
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
        model_close_row(&model, needs ? needs[row] : 1, INFINITY);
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
