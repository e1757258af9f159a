/* Finding good choices under a quota. */
#ifndef STALOC_COVER_QUOTA_SEARCH_H
#define STALOC_COVER_QUOTA_SEARCH_H

#include "base/random.h"
#include "cover/quota/quota.h"

/* Drops the least useful columns of `start` until it fits, then adds the most useful while they do. */
void quota_by_greedy(const Quota *quota, const Ints *start, Selection *selection);

/* Simulated annealing over swaps, for about `work` visited entries. */
void quota_by_annealing(const Quota *quota, Selection *selection, Random *random, int64_t work);

#endif
