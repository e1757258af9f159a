/* Covering only some rows: the most weight within limits, or a given weight at the least cost. */
#ifndef STALOC_COVER_QUOTA_QUOTA_H
#define STALOC_COVER_QUOTA_QUOTA_H

#include "cover/matrix.h"
#include "search/incumbent.h"

/* What a choice of columns must keep to. It has either limits or a needed weight, never both. */
typedef struct {
    const Matrix *matrix;
    const double *weights; /* per row */
    int most_columns;      /* INT_MAX for no limit */
    double budget;         /* INFINITY for no limit */
    double needed;         /* the least weight that a choice must cover */
    double spent;          /* of the budget, on columns outside the matrix */
} Quota;

typedef enum { GOAL_MOST_WEIGHT, GOAL_LEAST_COST } QuotaGoal;

/* What is not constrained is the objective. */
static inline QuotaGoal quota_goal(const Quota *quota)
{
    return quota->needed > 0 ? GOAL_LEAST_COST : GOAL_MOST_WEIGHT;
}

static inline bool quota_limits_count(const Quota *quota)
{
    return quota->most_columns < INT_MAX;
}

static inline bool quota_counts_cost(const Quota *quota)
{
    return quota_goal(quota) == GOAL_LEAST_COST || isfinite(quota->budget);
}

/* The best choice so far. Its objective is its weight or its cost, by the goal. */
typedef struct {
    Ints columns;
    Incumbent best;
    double weight_step, cost_step; /* every weight or cost is a multiple of this, or it is 0 */
} Selection;

/* For the most weight, it starts with the empty choice. */
Selection selection_new(const Quota *quota);

/* What a choice must weigh at least, and may cost at most, to be better. */
double selection_weight_to_beat(const Quota *quota, const Selection *selection);
double selection_cost_to_beat(const Quota *quota, const Selection *selection);
/* The latter, rounded down to what costs can add up to. */
double selection_usable_budget(const Quota *quota, const Selection *selection);

/* Keeps the columns, less those that add nothing, if they are better. False if they are not allowed. */
bool selection_offer(const Quota *quota, Selection *selection, const Ints *columns);

/* The most that the columns may cost, with the allowance for rounding that the whole budget has. */
double quota_most_cost(const Quota *quota);
bool quota_allows(const Quota *quota, int count, double cost, double weight);
double quota_weight_of(const Quota *quota, const Ints *columns);

/* The final check of a choice of `count` columns, whose cost and weight were summed afresh. */
void quota_verify(const Quota *quota, int count, double cost, double weight, double objective);

#endif
