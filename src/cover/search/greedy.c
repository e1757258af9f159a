/*
 * The greedy cover. With g the cost of a column less the multipliers of its k uncovered rows, its score is
 * g / k if g > 0, and g * k otherwise, so that more rows are better on either side of 0. The lowest wins.
 *
 * Invariant: a column's key in the heap is at most its score, because covering a row lowers no score. So a
 * column is scored again only when it reaches the top, and is the best if its key still holds.
 */
#include "cover/search/greedy.h"

#include "base/heap.h"
#include "cover/bound/dual_ascent.h"

static double score_of(const Matrix *matrix, const double *multipliers, const int *coverage, int column)
{
    double cost = matrix->costs[column];
    int fresh = 0;
    FOR_ITEMS (row, &matrix->columns, column) {
        if (coverage[row] > 0)
            continue;
        fresh++;
        if (multipliers)
            cost -= multipliers[row];
    }
    if (fresh == 0)
        return INFINITY;
    return cost > 0 ? cost / fresh : cost * fresh;
}

/* Returns how many of the column's rows were uncovered. */
static int cover_rows_of(const Matrix *matrix, int column, int *coverage)
{
    int fresh = 0;
    FOR_ITEMS (row, &matrix->columns, column) {
        if (coverage[row] == 0)
            fresh++;
        coverage[row]++;
    }
    return fresh;
}

void greedy_complete(const Matrix *matrix, const double *multipliers, Ints *columns)
{
    RESERVE(*columns, 1); /* so that it belongs to the caller's scope */
    Scope scope = scope_open();
    int *coverage = matrix_coverage(matrix, columns);
    int uncovered = 0;
    for (int row = 0; row < matrix->rows.count; row++)
        if (coverage[row] == 0)
            uncovered++;
    Heap heap = heap_new();
    for (int column = 0; uncovered > 0 && column < matrix->columns.count; column++) {
        double score = score_of(matrix, multipliers, coverage, column);
        host_poll();
        if (isfinite(score))
            heap_push(&heap, score, column);
    }
    while (uncovered > 0 && heap.count > 0) {
        Keyed best = heap_pop(&heap);
        double score = score_of(matrix, multipliers, coverage, best.index);
        host_poll();
        if (score <= best.key) {
            PUSH(*columns, best.index);
            uncovered -= cover_rows_of(matrix, best.index, coverage);
        } else if (isfinite(score)) {
            heap_push(&heap, score, best.index);
        }
    }
    scope_close(scope);
}

Cover greedy_inherit(const Submatrix *cut, const bool *chosen)
{
    Cover cover = cover_new(&cut->matrix);
    Ints columns = ints_with_room(8);
    for (int column = 0; column < cut->matrix.columns.count; column++)
        if (chosen[cut->column_origins[column]])
            PUSH(columns, column);
    greedy_complete(&cut->matrix, NULL, &columns);
    cover_offer(&cover, &cut->matrix, &columns);
    memory_free(columns.items);
    return cover;
}

void cover_by_greedy(const Matrix *matrix, Cover *cover)
{
    Scope scope = scope_open();
    Ints columns = {0};
    greedy_complete(matrix, NULL, &columns);
    cover_offer(cover, matrix, &columns);
    cover_raise_bound(cover, doubles_sum(dual_ascent(matrix), matrix->rows.count));
    scope_close(scope);
}
