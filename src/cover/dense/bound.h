/* The bound that any split of the weights gives, and the columns that it bars. */
#ifndef STALOC_COVER_DENSE_BOUND_H
#define STALOC_COVER_DENSE_BOUND_H

#include "base/sort.h"
#include "cover/dense/problem.h"

typedef struct {
    const DenseQuota *dense;
    Ints live; /* ascending: the columns that a better choice may have */
    double
        *slack; /* per live column, how far the latest bound falls if it is chosen; below 0 if it is packed */
    double value;     /* the latest bound */
    double threshold; /* the profit per size at which its knapsack was full */

    int64_t *units_before; /* per row and one more */
    double unit;
    KeyedVector ranking;
    int packed; /* how many of the ranking that knapsack took */
} DenseBound;

DenseBound dense_bound_new(const DenseQuota *dense);
void dense_bound_free(DenseBound *bound);

/*
 * `splits` is per row, from 0 to 1, and `cost_share` the budget's part in the knapsack, also from 0 to 1.
 * Returns its work.
 */
int64_t dense_bound_review(DenseBound *bound, const float *splits, double cost_share, Selection *selection);

/* What the splits say of each count from 0 to most_columns. No column is barred, and no budget counts. */
double *dense_bounds_by_count(const DenseQuota *dense, const float *splits);

#endif
