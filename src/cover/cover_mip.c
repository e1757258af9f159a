#include "cover/cover_mip.h"

#include "mip/mip.h"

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

    MipResult result = mip_solve(&model, (MipOptions){start, cover->best.step, 0, work_limit});
    Ints columns = {0};
    for (int column = 0; column < matrix->columns.count; column++)
        if (result.values[column] > 0.5)
            PUSH(columns, column);
    (needs ? cover_keep_if_cheaper : cover_offer)(cover, matrix, &columns);
    cover_raise_bound(cover, result.bound);
    scope_close(scope);
}
