/*
 * Let u >= 0 be multipliers of the rows whose sum over any column j is at most its cost c_j. A cover S meets
 * every row, so
 *
 *     sum of c_j over S  >=  sum over j in S of (sum of u_i over the rows of j)  >=  sum of all u_i.
 *
 * Invariant: each column's slack, its cost less its rows' multipliers, is at least 0 but for rounding. Each
 * multiplier in turn rises by the least slack among its columns, rarest rows first as they use up the least.
 */
#include "cover/bound/dual_ascent.h"

#include "base/sort.h"

/* Each column shares its cost evenly among its rows, and each row takes the lowest offer. */
static double *even_shares(const Matrix *matrix)
{
    double *multipliers = doubles_filled(matrix->rows.count, INFINITY);
    for (int row = 0; row < matrix->rows.count; row++) {
        FOR_ITEMS (column, &matrix->rows, row)
            multipliers[row] =
                MIN(multipliers[row], matrix->costs[column] / list_size(&matrix->columns, column));
        host_poll();
    }
    return multipliers;
}

/* Returns the multipliers' total. */
static double ascend(const Matrix *matrix, const int *order, double *multipliers)
{
    double *slack = COPY(matrix->costs, matrix->columns.count);
    for (int row = 0; row < matrix->rows.count; row++) {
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
    double *sizes = NEW(double, count);
    for (int row = 0; row < count; row++)
        sizes[row] = list_size(&matrix->rows, row);
    const int *order = order_by(sizes, count);

    /* Neither start always ends higher. */
    double *from_shares = even_shares(matrix), *from_zero = NEW(double, count);
    double shares_total = ascend(matrix, order, from_shares), zero_total = ascend(matrix, order, from_zero);
    double *best = shares_total >= zero_total ? from_shares : from_zero;
    scope_keep(scope, best);
    scope_close(scope);
    return best;
}
