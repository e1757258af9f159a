/* A choice of columns while a search changes it, and what another column would do to it. */
#ifndef STALOC_COVER_DENSE_TILING_H
#define STALOC_COVER_DENSE_TILING_H

#include "cover/dense/problem.h"

typedef struct {
    uint32_t count;  /* of the chosen columns that cover the row */
    uint32_t owners; /* the exclusive or of their numbers, which names a single one */
} RowState;

typedef struct {
    const DenseQuota *dense;
    Ints chosen;
    int *slots;   /* per column, in `chosen`, or NONE */
    double *held; /* per chosen column, the weight that it alone covers */
    double cost;  /* a running sum */
    int64_t work;

    /* Of the latest probe: the chosen columns that alone cover some of its rows, and per column that weight.
     */
    Ints overlapping;
    double *shared;

    const double *weight_before;
    RowState *rows;
    int *edge_counts;    /* per row and one more, the chosen columns with an edge there */
    uint64_t *edge_bits; /* where those are above 0 */
} Tiling;

Tiling tiling_new(const DenseQuota *dense);

/* The weight that a column which is not chosen would add. */
double tiling_probe(Tiling *tiling, int column);
void tiling_add(Tiling *tiling, int column);
void tiling_remove(Tiling *tiling, int column);

static inline bool tiling_has_room(const Tiling *tiling, int column)
{
    const DenseQuota *dense = tiling->dense;
    return tiling->chosen.count < dense->most_columns &&
           tiling->cost + dense->costs[column] <= dense_most_cost(dense);
}

/* Adds the columns with the most weight, or the most for their cost, while any fits. */
void tiling_fill(Tiling *tiling, bool is_per_cost);

#endif
