#include "cover/search/greedy.h"

#include "base/heap.h"

/* Lower is better, and covering a row never lowers a score, so stale heap entries are safe. */
static double score_of(const Matrix *matrix, const double *multipliers, const int *coverage, int column)
{
    double cost = matrix->costs[column];
    int fresh = 0;
    FOR_ITEMS (row, &matrix->columns, column) {
        fresh += !coverage[row];
        if (multipliers && !coverage[row])
            cost -= multipliers[row];
    }
    return !fresh ? INFINITY : cost > 0 ? cost / fresh : cost * fresh;
}

void greedy_complete(const Matrix *matrix, const double *multipliers, Ints *columns)
{
    RESERVE(*columns, 1);
    Scope scope = scope_open();
    int *coverage = matrix_coverage(matrix, columns), open = 0;
    for (int row = 0; row < matrix->rows.count; row++)
        open += !coverage[row];
    Heap heap = heap_new();
    for (int column = 0; open && column < matrix->columns.count; column++) {
        double score = score_of(matrix, multipliers, coverage, column);
        host_poll();
        if (isfinite(score))
            heap_push(&heap, score, column);
    }
    while (open && heap.count) {
        Keyed best = heap_pop(&heap);
        double score = score_of(matrix, multipliers, coverage, best.index);
        host_poll();
        if (score <= best.key) {
            PUSH(*columns, best.index);
            FOR_ITEMS (row, &matrix->columns, best.index)
                open -= coverage[row]++ == 0;
        } else if (isfinite(score)) {
            heap_push(&heap, score, best.index);
        }
    }
    scope_close(scope);
}

/* Raises each row's multiplier, rarest rows first, by what its columns have left to give. */
static double ascend(const Matrix *matrix, const int *order, bool share_evenly, double *multipliers)
{
    double *slack = COPY(matrix->costs, matrix->columns.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        multipliers[row] = share_evenly ? INFINITY : 0;
        FOR_ITEMS (column, &matrix->rows, row)
            multipliers[row] =
                MIN(multipliers[row], matrix->costs[column] / list_size(&matrix->columns, column));
        FOR_ITEMS (column, &matrix->rows, row)
            slack[column] -= multipliers[row];
        host_poll();
    }
    for (int i = 0; i < matrix->rows.count; i++) {
        double room = INFINITY;
        FOR_ITEMS (column, &matrix->rows, order[i])
            room = MIN(room, MAX(slack[column], 0));
        FOR_ITEMS (column, &matrix->rows, order[i])
            slack[column] -= room;
        multipliers[order[i]] += room;
        host_poll();
    }
    return doubles_sum(multipliers, matrix->rows.count);
}

double *dual_ascent(const Matrix *matrix)
{
    Scope scope = scope_open();
    int count = matrix->rows.count;
    double *sizes = NEW(double, count), *shared = NEW(double, count), *packed = NEW(double, count);
    for (int row = 0; row < count; row++)
        sizes[row] = list_size(&matrix->rows, row);
    int *order = order_by(sizes, count);
    double *best =
        ascend(matrix, order, true, shared) >= ascend(matrix, order, false, packed) ? shared : packed;
    scope_keep(scope, best);
    scope_close(scope);
    return best;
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
