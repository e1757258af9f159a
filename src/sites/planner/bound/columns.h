/*
 * Per site, the points that it might serve under a restriction, at about their present prices. One more
 * column, after the sites', holds the points that may stay unserved: its costs are their penalties, and its
 * room is the weight that need not be served.
 */
#ifndef STALOC_SITES_PLANNER_BOUND_COLUMNS_H
#define STALOC_SITES_PLANNER_BOUND_COLUMNS_H

#include "sites/planner/bound/restriction.h"

/* So many are quickly listed in full. */
enum { SMALL_MODEL_PAIRS = 100000 };

typedef struct {
    FacilityModel *model;
    double *capacities; /* per column, the most that fits, with the allowance for rounding */
    bool has_min_loads;
    int64_t most_pairs;

    int *starts; /* per column and one more, into the pairs */
    Ints demands;
    Doubles costs;
    double *reaches; /* per point: none of its pairs that were left out costs less */
    double *highest; /* per point, the most that its price may be */
    bool *can_grow;  /* per point, whether listing anew would raise that */

    int *servers; /* per point, the column that it is decided for, or NONE */
    double decided_cost;
    double *rooms, *shortfalls; /* per column, what the decisions leave of its capacity and least load */

    int *lengths, *first_bans, *banned_for;
    Ints next_bans;
    int64_t work;
} Columns;

/* `highest` is the caller's array. */
Columns columns_new(FacilityModel *model, double *highest);

/* Lists the pairs up to a little above the prices. False if the restriction plainly leaves no plan. */
bool columns_list(Columns *columns, const Restriction *restriction, const double *prices);

/* Extends every list to its end, unless they grow past so many pairs. */
void list_all_options(FacilityModel *model, int64_t most_pairs);

/* Per point, what it takes of this column's room. */
static inline const double *column_sizes(const Columns *columns, int column)
{
    return column < columns->model->site_count ? columns->model->loads : columns->model->weights;
}

#endif
