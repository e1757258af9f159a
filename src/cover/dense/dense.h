/* The solver for the most weight within limits, where the matrix may be too large to list. */
#ifndef STALOC_COVER_DENSE_DENSE_H
#define STALOC_COVER_DENSE_DENSE_H

#include "cover/dense/problem.h"
#include "cover/quota/partial.h"

/* As partial_cover_solve. It changes the spans in place, which are of no use afterwards. */
Choice dense_cover_solve(DenseQuota dense, const bool *required, CoverMethod method);

/*
 * A choice for each count from 0 to most_columns, which here is beside the required columns. There must be no
 * budget. Objectives and bounds never fall. It uses up the spans too.
 */
Choice *dense_cover_curve(DenseQuota dense, const bool *required);

/* A bound on the weight from about this much work, without a choice. It uses up the spans too. */
double dense_cover_bound(DenseQuota dense, int64_t work);

/* For columns that are a sample of the user's, and a `bound` that holds for all. Not for the method 'mip'. */
Choice dense_cover_sample(DenseQuota dense, CoverMethod method, double bound);

#endif
