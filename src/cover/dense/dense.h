/* The solver for the most weight within limits, where the matrix may be too large to list. */
#ifndef STALOC_COVER_DENSE_DENSE_H
#define STALOC_COVER_DENSE_DENSE_H

#include "cover/dense/problem.h"
#include "cover/quota/partial.h"

/* As partial_cover_solve. It changes the spans in place, which are of no use afterwards. */
Choice dense_cover_solve(DenseQuota dense, const bool *required, CoverMethod method);

#endif
