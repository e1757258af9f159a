/*
 * Each row is a union of at most k blocks of consecutive columns. The LP relaxation gives every row shares
 * that add up to at least 1, so its heaviest block holds at least 1 / k. Keeping only that block of each row
 * leaves a matrix with consecutive ones, for which k times the shares is a fractional cover. Such a matrix is
 * totally unimodular, so its cheapest cover, which covers the original rows too, costs at most
 *
 *     k * the LP's optimum  <=  k * the optimum.
 */
#include "cover/search/blocks.h"

#include "cover/bound/products.h"
#include "cover/exact/intervals.h"
#include "mip/mip.h"

typedef VECTOR(Span) Spans;

static void append_blocks(const Matrix *matrix, int row, Spans *blocks)
{
    int first = blocks->count;
    host_poll();
    FOR_ITEMS (column, &matrix->rows, row) {
        if (blocks->count > first && LAST(*blocks).last == column - 1)
            LAST(*blocks).last = column;
        else
            PUSH(*blocks, (Span){.first = column, .last = column});
    }
}

int matrix_most_blocks(const Matrix *matrix)
{
    Spans blocks = {0};
    int most = 0;
    for (int row = 0; row < matrix->rows.count; row++) {
        blocks.count = 0;
        append_blocks(matrix, row, &blocks);
        most = MAX(most, blocks.count);
    }
    memory_free(blocks.items);
    return most;
}

/*
 * A column that is dearer than the cheapest columns of its rows together has no share in the LP's optimum.
 * Fixing it at 0 keeps a prohibitive cost from drowning the others.
 */
static void add_columns(Model *model, const Matrix *matrix)
{
    double *cheapest = doubles_filled(matrix->rows.count, INFINITY);
    for (int row = 0; row < matrix->rows.count; row++) {
        host_poll();
        FOR_ITEMS (column, &matrix->rows, row)
            cheapest[row] = MIN(cheapest[row], matrix->costs[column]);
    }
    for (int column = 0; column < matrix->columns.count; column++) {
        poll_at(column);
        if (matrix->costs[column] > sum_over(&matrix->columns, column, cheapest))
            model_add_column(model, 0, 0, 0, false);
        else
            model_add_column(model, matrix->costs[column], 0, 1, false);
    }
}

/* After the columns comes one variable per block: at most the block's sum, and at least 1 over a row. */
static Model block_relaxation(const Matrix *matrix, const Spans *blocks, const int *first_block)
{
    Model model = model_new();
    add_columns(&model, matrix);
    for (int block = 0; block < blocks->count; block++) {
        model_add_term(&model, model_add_column(&model, 0, 0, 1, false), -1);
        for (int column = blocks->items[block].first; column <= blocks->items[block].last; column++)
            model_add_term(&model, column, 1);
        model_close_row(&model, 0, INFINITY);
    }
    for (int row = 0; row < matrix->rows.count; row++) {
        for (int block = first_block[row]; block < first_block[row + 1]; block++)
            model_add_term(&model, matrix->columns.count + block, 1);
        model_close_row(&model, 1, INFINITY);
    }
    return model;
}

void cover_by_blocks(const Matrix *matrix, Cover *cover)
{
    Scope scope = scope_open();
    Spans blocks = {0};
    RESERVE(blocks, matrix->rows.count + 1);
    int *first_block = NEW(int, matrix->rows.count + 1);
    for (int row = 0; row < matrix->rows.count; row++) {
        append_blocks(matrix, row, &blocks);
        first_block[row + 1] = blocks.count;
    }
    Model model = block_relaxation(matrix, &blocks, first_block);
    MipResult relaxed = lp_solve(&model, (MipOptions){0});
    if (relaxed.values) {
        /* The blocks' variables follow the columns'. */
        const double *shares = relaxed.values + matrix->columns.count;
        Span *kept = NEW(Span, matrix->rows.count);
        for (int row = 0; row < matrix->rows.count; row++) {
            int heaviest = first_block[row];
            for (int block = heaviest + 1; block < first_block[row + 1]; block++)
                if (shares[block] > shares[heaviest])
                    heaviest = block;
            kept[row] = blocks.items[heaviest];
        }
        Ints columns = {0};
        cover_spans(matrix, ints_identity(matrix->columns.count), kept, matrix->rows.count, &columns);
        cover_offer(cover, matrix, &columns);
        incumbent_bound(&cover->best, relaxed.bound);
        detail_add("lp_bound", relaxed.objective);
    }
    scope_close(scope);
}
