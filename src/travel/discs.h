/* The demand within a radius of every site, without listing the pairs. */
#ifndef STALOC_TRAVEL_DISCS_H
#define STALOC_TRAVEL_DISCS_H

#include "base/spans.h"
#include "travel/travel.h"

typedef struct {
    Spans spans;     /* a column per site, and a row per demand point */
    int *row_demand; /* per row */
} Discs;

/* It agrees with all_sites_within. `points` tells where the demand is, which saves room; it may be NULL. */
Discs discs_within(Travel *travel, const Point *points, double radius);

#endif
