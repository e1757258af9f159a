/* A choice under a quota while a search changes it. It may pass the limits for a time. */
#ifndef STALOC_COVER_QUOTA_DRAFT_H
#define STALOC_COVER_QUOTA_DRAFT_H

#include "cover/quota/quota.h"
#include "cover/search/swaps.h"

typedef struct {
    const Quota *quota;
    Swaps swaps;
    double weight; /* of the covered rows, as a running sum */
    Ints journal;  /* the columns flipped since the caller last emptied it */
} Draft;

/* What makes a column useful: the weight that it adds or alone holds, or that for its cost. */
typedef enum { BY_WEIGHT, BY_WEIGHT_PER_COST } Usefulness;

Draft draft_new(const Quota *quota, const Ints *start, Random *random, Usefulness usefulness);

/* Adds the column, or removes it if it is chosen. */
void draft_flip(Draft *draft, int column);

/* Whether the running weight is the true one, but for rounding. For assertions. */
bool draft_weight_is_right(const Draft *draft);

static inline bool draft_has(const Draft *draft, int column)
{
    return draft->swaps.sites[column].slot != NONE;
}

static inline double draft_usefulness(const Draft *draft, int column)
{
    return draft->swaps.sites[column].score * draft->swaps.sites[column].inverse_cost;
}

/* The empty choice always fits, whatever rounding has left of its running cost. */
static inline bool draft_exceeds(const Draft *draft, double budget)
{
    int count = draft->swaps.chosen.count;
    return count > 0 && (count > draft->quota->most_columns || draft->swaps.cost > budget);
}

/* Whether one more column of this cost would fit. */
static inline bool draft_has_room(const Draft *draft, double cost, double budget)
{
    return draft->swaps.chosen.count < draft->quota->most_columns && draft->swaps.cost + cost <= budget;
}

#endif
