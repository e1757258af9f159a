/* Which techniques each method runs under a quota, and with how much effort. */
#ifndef STALOC_COVER_QUOTA_STRATEGY_H
#define STALOC_COVER_QUOTA_STRATEGY_H

#include "cover/cover.h"
#include "cover/quota/quota.h"

/* Every row must have a column. `fixed_weight` is covered outside the matrix, and counts for the user's gap.
 */
Selection quota_search(const Quota *quota, CoverMethod method, double fixed_weight);

/* For a part of another problem: improves the selection and its bound by the bound and the integer program.
 */
void quota_improve(const Quota *quota, Selection *selection, int64_t work);

/* How many rounds of the driver a method takes. */
int quota_rounds_of(CoverMethod method, int local_search_rounds);

#endif
