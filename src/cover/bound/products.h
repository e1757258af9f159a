/*
 * A matrix times a vector, from either side. Most of a vector is often zero, and where sites lie along lines
 * a row is a few blocks of consecutive columns. Each product takes the way that is cheapest for its vector.
 */
#ifndef STALOC_COVER_BOUND_PRODUCTS_H
#define STALOC_COVER_BOUND_PRODUCTS_H

#include "cover/matrix.h"

typedef struct {
    const Matrix *matrix;
    Lists steps;     /* per row, in pairs: where a block starts, and one past where a block ends */
    bool has_blocks; /* if not, they would save nothing and `steps` is not complete */
    double *running; /* scratch: per column, and one more */
    int *nonzeros;   /* scratch: where the vector is not 0 */
    int64_t work;    /* of all products so far */
} Products;

Products products_new(const Matrix *matrix);
/* Their rounding errors are relative to the sum of all values, so a bound must not rest on them. */
void sum_rows(Products *products, const double *column_values, double *sums);
void sum_columns(Products *products, const double *row_values, double *sums);

/* Two sums, so that an addition need not wait for the one before. */
static inline double sum_over(const Lists *lists, int list, const double *values)
{
    const int *items = list_items(lists, list);
    int count = list_size(lists, list), i = 0;
    double even = 0, odd = 0;
    for (; i + 1 < count; i += 2) {
        even += values[items[i]];
        odd += values[items[i + 1]];
    }
    double sum = even + odd;
    if (i < count)
        sum += values[items[i]];
    return sum;
}

#endif
