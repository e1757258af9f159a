#include "cover/bound/saddle.h"

#include "base/kernel.h"

enum { WORK_PER_VALUE = 3 };

static Iterate iterate_new(const Lists *lists, double *values, const double *targets)
{
    int count = lists->count;
    Iterate iterate = {count,
                       values,
                       COPY(values, count),
                       COPY(values, count),
                       NEW(double, count),
                       NEW(double, count),
                       targets,
                       NEW(double, count)};
    for (int i = 0; i < count; i++) {
        iterate.sizes[i] = MAX(list_size(lists, i), 1);
        iterate.inverse_sizes[i] = 1 / iterate.sizes[i];
    }
    return iterate;
}

Saddle saddle_new(const Matrix *matrix, const double *needs, double *shares, double *multipliers)
{
    return (Saddle){
        products_new(matrix), iterate_new(&matrix->columns, shares, matrix->costs),
        iterate_new(&matrix->rows, multipliers, needs ? needs : doubles_filled(matrix->rows.count, 1)),
        NEW(double, MAX(matrix->rows.count, matrix->columns.count)), needs ? 1 : INFINITY};
}

/* Leaves each value's squared move in `sums`. */
VECTOR_KERNEL static void move_values(const Iterate *side, double stride, double most, double pull,
                                      double *restrict reflected)
{
    double *restrict current = side->current, *restrict result = side->result, *restrict sums = side->sums;
    const double *anchor = side->anchor, *targets = side->targets, *sizes = side->sizes,
                 *inverse_sizes = side->inverse_sizes;
#pragma GCC ivdep
    for (int i = 0, count = side->count; i < count; i++) {
        double from = current[i], to = from + (targets[i] - sums[i]) * inverse_sizes[i] * stride;
        to = MAX(to, 0);
        result[i] = to = MIN(to, most);
        double mirrored = reflected[i] = 2 * to - from;
        current[i] = mirrored + pull * (anchor[i] - mirrored);
        sums[i] = (to - from) * (to - from) * sizes[i];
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
    Iterate *x = &saddle->shares, *y = &saddle->multipliers;
    double pull = 1 / ((double)age + 2);
    sum_columns(&saddle->products, y->current, x->sums);
    move_values(x, -1 / balance, saddle->largest_share, pull, saddle->reflected);
    sum_rows(&saddle->products, saddle->reflected, y->sums);
    move_values(y, balance, INFINITY, pull, saddle->reflected);
    saddle->products.work += WORK_PER_VALUE * ((int64_t)x->count + y->count) + 50;
    return sum_in_lanes(x->sums, x->count) * balance + sum_in_lanes(y->sums, y->count) / balance;
}

static double restart(const Iterate *side)
{
    double squared = 0;
    for (int i = 0; i < side->count; i++) {
        squared += side->result[i] * side->result[i] * side->sizes[i];
        side->current[i] = side->anchor[i] = side->result[i];
    }
    return sqrt(squared);
}

double saddle_restart(Saddle *saddle)
{
    double primal = restart(&saddle->shares), dual = restart(&saddle->multipliers);
    return primal > 0 ? dual / primal : 0;
}
