/* Lagrangian bounds under a quota, and the columns that they decide. */
#ifndef STALOC_COVER_QUOTA_BOUND_H
#define STALOC_COVER_QUOTA_BOUND_H

#include "base/sort.h"
#include "cover/quota/quota.h"
#include "cover/reduce/reduce.h"
#include "search/ascent.h"

typedef struct {
    const Quota *quota;
    Ascent ascent;
    Decision *decisions; /* per column, true of every better choice */
    Ints live;           /* the columns that are not barred */
    double *shares;      /* per column, averaged over the knapsacks */
    double cost_share;   /* the budget's part in the knapsack's one constraint, beside the count's */

    /* The latest knapsack. */
    double *profits;     /* per live column */
    KeyedVector ranking; /* columns, keyed by minus their profit per size */
    Doubles packed;      /* the shares of the first of those */
    double threshold;    /* the profit per size at which it was full, or 0 */
} QuotaBound;

QuotaBound quota_bound_new(const Quota *quota);

/* Tightens the selection's bound with about `work` visited entries, and decides columns. */
void quota_bound_improve(QuotaBound *bound, Selection *selection, int64_t work);

#endif
