/* Row-weighting local search, for single and multiple covers. */
#ifndef STALOC_COVER_SEARCH_WEIGHTING_H
#define STALOC_COVER_SEARCH_WEIGHTING_H

#include "base/random.h"
#include "cover/solution.h"

/*
 * Searches from the cover, which must exist, for about `work` visited entries. `weights`, one per row and all
 * 1 at first, carry what one search has learnt to the next.
 */
void cover_by_weighting(const Matrix *matrix, Cover *cover, double *weights, Random *random, int64_t work);

/* The same where each row needs so many columns. */
void multicover_by_weighting(const Matrix *matrix, const double *needs, Cover *cover, double *weights,
                             Random *random, int64_t work);

#endif
