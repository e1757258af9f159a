/* The points' lists of options, turned round: per site, the points that list it. */
#ifndef STALOC_SITES_PLANNER_SEARCH_CUSTOMERS_H
#define STALOC_SITES_PLANNER_SEARCH_CUSTOMERS_H

#include "sites/planner/core/model.h"

typedef struct {
    Lists points;   /* per site, ascending */
    double *costs;  /* beside points.entries */
    double *beyond; /* per point, as in Options, for the sites that do not have it */
    bool is_complete;
} Customers;

/* From each point's first `depth` options, or from all if they cost the same. */
Customers customers_new(FacilityModel *model, int depth);

/* From so many of each point's options, which must be listed. */
Customers customers_within(const FacilityModel *model, const int *depths);

#endif
