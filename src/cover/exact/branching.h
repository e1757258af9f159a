/* Branch and reduce: a depth-first search that reduces, bounds and fixes columns at every node. */
#ifndef STALOC_COVER_EXACT_BRANCHING_H
#define STALOC_COVER_EXACT_BRANCHING_H

#include "cover/bound/relaxation.h"
#include "cover/solution.h"

/* Offers the cheapest cover that costs at most `limit`. True if the search was complete within `work`. */
bool cover_by_branching(const Matrix *matrix, const Relaxation *relaxation, double limit, int64_t work,
                        Cover *cover);

#endif
