/* The most weight within limits, on a matrix of spans. */
#ifndef STALOC_COVER_DENSE_PROBLEM_H
#define STALOC_COVER_DENSE_PROBLEM_H

#include "cover/quota/quota.h"
#include "cover/spans.h"

typedef struct {
    Spans spans;
    double *weights; /* per row */
    double *costs;   /* per column */
    int most_columns;
    double budget, spent; /* as in Quota */
} DenseQuota;

/* The same limits and weights. `matrix` lists the spans, or is NULL to ask only about the limits. */
static inline Quota dense_as_quota(const DenseQuota *dense, const Matrix *matrix)
{
    return (Quota){.matrix = matrix,
                   .weights = dense->weights,
                   .most_columns = dense->most_columns,
                   .budget = dense->budget,
                   .spent = dense->spent};
}

static inline double dense_most_cost(const DenseQuota *dense)
{
    Quota limits = dense_as_quota(dense, NULL);
    return quota_most_cost(&limits);
}

/* Only these columns, with the rows merged that they do not tell apart. For `row_map`, see spans.h. */
DenseQuota dense_among(const DenseQuota *dense, const Ints *columns, int *row_map);

double dense_cost_of(const DenseQuota *dense, const Ints *columns);
double dense_weight_of(const DenseQuota *dense, const Ints *columns);

/* It starts with the empty choice. */
Selection dense_selection_new(const DenseQuota *dense);
/* Keeps the columns if they are allowed and better. */
void dense_offer(const DenseQuota *dense, Selection *selection, const Ints *columns);

#endif
