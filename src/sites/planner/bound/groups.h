/* Groups of sites that can stand in for each other. Any two are nested or apart. */
#ifndef STALOC_SITES_PLANNER_BOUND_GROUPS_H
#define STALOC_SITES_PLANNER_BOUND_GROUPS_H

#include "sites/planner/bound/dual.h"

typedef struct {
    const int *sites;
    int size;
    double isolation; /* the inverse of how much the sites outside can stand in for its own */

    /* What the branching has seen. Per side, the rises of the bound, and the changes of count behind them. */
    double rises[2], changes[2];
} SiteGroup;

typedef VECTOR(SiteGroup) SiteGroups;

/* From the dual's present prices, shares and columns. */
SiteGroups site_groups_new(FacilityDual *dual);

/* The shares are averages over some steps, so a count this near to a whole number may well be one. */
#define COUNT_NOISE 0.1

/* How many of its sites are open on average, under the dual's restriction. */
double relaxed_count(const FacilityDual *dual, const SiteGroup *group);

#endif
