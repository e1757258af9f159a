/*
 * A linear program over some sites and needs: the most weight, where a group of rows counts as far as the
 * least supplied of their needs is met.
 */
#ifndef STALOC_REFUELLING_BOUND_SADDLE_H
#define STALOC_REFUELLING_BOUND_SADDLE_H

#include "base/lists.h"
#include "refuelling/site_limits.h"

typedef struct {
    Lists needs;       /* the columns of each */
    Lists groups;      /* the need of each row */
    Doubles weights;   /* per group; at most 1, as are the sizes */
    SiteLimits limits; /* with sizes per column */

    Doubles values;             /* per column, from 0 to 1 */
    Doubles blames;             /* per row, its part of the group's weight; a group's add up to at most 1 */
    double prices[MOST_LIMITS]; /* per limit, in weight for a unit of size */
} Saddle;

/* Moves the values, blames and prices towards an optimum. Returns the work done. */
int64_t saddle_improve(Saddle *saddle, int iterations);

#endif
