/* A quick choice under a quota. */
#ifndef STALOC_COVER_QUOTA_GREEDY_H
#define STALOC_COVER_QUOTA_GREEDY_H

#include "cover/quota/quota.h"

/* Drops the least useful columns of `start` until it fits, then adds the most useful while they do. */
void quota_by_greedy(const Quota *quota, const Ints *start, Selection *selection);

#endif
