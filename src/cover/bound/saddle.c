/*
 * Seeks a saddle point of c x + y (b - A x), least over the shares x and greatest over the multipliers y.
 * That is an optimum of the linear program in relaxation.c, and of its dual. With the balance w, one step
 * T(x, y) = (x', y') is
 *
 *     x'_j = x_j - (c_j - (A^T y)_j) / (w * entries of column j),     kept from 0 to the largest share,
 *     y'_i = y_i + (b_i - (A (2 x' - x))_i) * w / (entries of row i),   kept at least 0.
 *
 * Dividing by the entries makes the steps short enough for any matrix. The k-th iterate z since a restart is
 * followed by 2 T(z) - z, pulled 1 / (k + 2) of the way back to the anchor, where the restart was.
 *
 * Invariant: the results T(z) keep to their limits, so any of them gives a bound. The iterates need not.
 */
#include "cover/bound/saddle.h"

#include "base/kernel.h"

/* A step's work beyond its two products. */
enum { WORK_PER_VALUE = 3, WORK_PER_STEP = 50 };

static SaddleSide side_new(const Lists *lists, double *values, const double *targets)
{
    int count = lists->count;
    SaddleSide side = {.count = count,
                       .result = values,
                       .current = COPY(values, count),
                       .anchor = COPY(values, count),
                       .sizes = NEW(double, count),
                       .inverse_sizes = NEW(double, count),
                       .targets = targets,
                       .scratch = NEW(double, count)};
    for (int i = 0; i < count; i++) {
        side.sizes[i] = MAX(list_size(lists, i), 1);
        side.inverse_sizes[i] = 1 / side.sizes[i];
    }
    return side;
}

Saddle saddle_new(const Matrix *matrix, const double *needs, double *shares, double *multipliers)
{
    const double *row_targets = needs ? needs : doubles_filled(matrix->rows.count, 1);
    /* Where each row needs one column, a share above 1 is of no use, so it takes no limit. */
    return (Saddle){.products = products_new(matrix),
                    .shares = side_new(&matrix->columns, shares, matrix->costs),
                    .multipliers = side_new(&matrix->rows, multipliers, row_targets),
                    .reflected = NEW(double, MAX(matrix->rows.count, matrix->columns.count)),
                    .largest_share = needs ? 1 : INFINITY};
}

/* Takes from the scratch the sums of the other side's values, and leaves there the squared moves. */
VECTOR_KERNEL static void move_values(const SaddleSide *side, double stride, double most, double pull,
                                      double *restrict reflected)
{
    double *restrict current = side->current;
    double *restrict result = side->result;
    double *restrict scratch = side->scratch;
    const double *anchor = side->anchor, *targets = side->targets;
    const double *sizes = side->sizes, *inverse_sizes = side->inverse_sizes;
    int count = side->count;
#pragma GCC ivdep
    for (int i = 0; i < count; i++) {
        double from = current[i];
        double to = from + (targets[i] - scratch[i]) * inverse_sizes[i] * stride;
        to = MAX(to, 0);
        to = MIN(to, most);
        double mirrored = 2 * to - from;
        result[i] = to;
        reflected[i] = mirrored;
        current[i] = mirrored + pull * (anchor[i] - mirrored);
        scratch[i] = (to - from) * (to - from) * sizes[i];
    }
}

VECTOR_KERNEL static double sum_in_lanes(const double *values, int count)
{
    double lanes[LANES] = {0}, sum = 0;
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += values[i + lane];
    for (; i < count; i++)
        sum += values[i];
    return sum + doubles_sum(lanes, LANES);
}

double saddle_step(Saddle *saddle, double balance, int64_t age)
{
    SaddleSide *x = &saddle->shares, *y = &saddle->multipliers;
    double pull = 1 / ((double)age + 2);
    sum_columns(&saddle->products, y->current, x->scratch);
    move_values(x, -1 / balance, saddle->largest_share, pull, saddle->reflected);
    sum_rows(&saddle->products, saddle->reflected, y->scratch);
    move_values(y, balance, INFINITY, pull, saddle->reflected);
    saddle->products.work += WORK_PER_VALUE * ((int64_t)x->count + y->count) + WORK_PER_STEP;
    return sum_in_lanes(x->scratch, x->count) * balance + sum_in_lanes(y->scratch, y->count) / balance;
}

/* Returns the length of the new anchor. */
static double restart(const SaddleSide *side)
{
    double squared = 0;
    for (int i = 0; i < side->count; i++) {
        squared += side->result[i] * side->result[i] * side->sizes[i];
        side->current[i] = side->result[i];
        side->anchor[i] = side->result[i];
    }
    return sqrt(squared);
}

double saddle_restart(Saddle *saddle)
{
    double primal = restart(&saddle->shares), dual = restart(&saddle->multipliers);
    return primal > 0 ? dual / primal : 0;
}
