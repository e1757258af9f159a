/* Branch and bound for the p-median problem. */
#ifndef STALOC_SITES_MEDIAN_BRANCHING_H
#define STALOC_SITES_MEDIAN_BRANCHING_H

#include "sites/median/bound.h"

/* Finds better medians, and proves the best optimal if `work` suffices. */
void median_bound_branch(const MedianBound *bound, int64_t work);

#endif
