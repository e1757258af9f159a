/* Improving a choice under a quota. */
#ifndef STALOC_COVER_QUOTA_ANNEALING_H
#define STALOC_COVER_QUOTA_ANNEALING_H

#include "base/random.h"
#include "cover/quota/quota.h"

/* Simulated annealing over swaps, for about `work` visited entries. */
void quota_by_annealing(const Quota *quota, Selection *selection, Random *random, int64_t work);

#endif
