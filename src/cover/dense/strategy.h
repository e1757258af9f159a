/* Which techniques each method runs on a matrix of spans, and with how much effort. */
#ifndef STALOC_COVER_DENSE_STRATEGY_H
#define STALOC_COVER_DENSE_STRATEGY_H

#include "cover/cover.h"
#include "cover/dense/problem.h"

/*
 * For the methods 'auto', 'greedy' and 'local_search'. Every column must fit the limits by itself, and every
 * row have a column and weight. `fixed_weight` is covered outside the matrix, and counts for the user's gap.
 */
Selection dense_search(const DenseQuota *dense, CoverMethod method, double fixed_weight);

#endif
