/* A bound beyond the linear relaxation, from districts that each open whole sites. */
#ifndef STALOC_SITES_MEDIAN_DISTRICTS_H
#define STALOC_SITES_MEDIAN_DISTRICTS_H

#include "base/random.h"
#include "sites/median/bound.h"

/*
 * Raises the bound of the medians with about `work`, by districts of about `size` sites. Some undecided sites
 * must be wanted. True if no district needed more work.
 */
bool bound_by_districts(MedianBound *bound, int size, Random *random, int64_t work);

#endif
