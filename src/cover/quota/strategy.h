/* Which techniques each method runs under a quota, and with how much effort. */
#ifndef STALOC_COVER_QUOTA_STRATEGY_H
#define STALOC_COVER_QUOTA_STRATEGY_H

#include "cover/cover.h"
#include "cover/quota/quota.h"

/* Every row must have a column. `fixed_weight` is covered outside the matrix, and counts for the user's gap.
 */
Selection quota_search(const Quota *quota, CoverMethod method, double fixed_weight);

#endif
