/* Row-weighting local search: swaps columns below the best cost, and makes rows that stay uncovered heavier.
 */
#ifndef STALOC_COVER_SEARCH_WEIGHTING_H
#define STALOC_COVER_SEARCH_WEIGHTING_H

#include "base/random.h"
#include "cover/solution.h"

/*
 * Searches from the cover, which must exist, for about `work` visited entries. `weights`, one per row and
 * zeroed at first, carry the row weights from one search to the next; they may be NULL.
 */
void cover_by_weighting(const Matrix *matrix, Cover *cover, double *weights, Random *random, int64_t work);

#endif
