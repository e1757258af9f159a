/*
 * Lagrangian bounds under a quota. Each row's weight is split: the multiplier is credited to every chosen
 * column that covers it, and the rest is counted as covered anyway. That leaves a knapsack over the columns.
 */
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

    double *profits;
    KeyedVector ranking;
    double threshold; /* the profit per size at which the knapsack was full */
} QuotaBound;

QuotaBound quota_bound_new(const Quota *quota);

/* Tightens the selection's bound with about `work` visited entries, and decides columns. */
void quota_bound_improve(QuotaBound *bound, Selection *selection, int64_t work);

#endif
