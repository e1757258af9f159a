/* Which techniques each method runs on a matrix of spans, and with how much effort. */
#ifndef STALOC_COVER_DENSE_STRATEGY_H
#define STALOC_COVER_DENSE_STRATEGY_H

#include "cover/cover.h"
#include "cover/dense/problem.h"

typedef struct {
    CoverMethod method;  /* 'auto', 'greedy' or 'local_search' */
    double fixed_weight; /* covered outside the matrix; it counts for the user's gap */
    double outer_bound;  /* if the columns are a sample, the user's bound in place of theirs; else 0 */
} DenseOptions;

/* For both, every column must fit the limits by itself, and every row have a column and weight. */
Selection dense_greedy(const DenseQuota *dense);
Selection dense_search(const DenseQuota *dense, DenseOptions options);

#endif
