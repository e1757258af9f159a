/* Choosing among given sites: what the four models share. */
#ifndef STALOC_SITES_PROBLEM_H
#define STALOC_SITES_PROBLEM_H

#include "travel/nearby.h"

typedef struct {
    Travel *travel; /* every demand point can be served by some site */
    const double *weights;
    const int64_t *demand_ids; /* for messages */
    double *costs;
    const bool *required;
    const double *capacities; /* NULL if none is finite */
} SiteProblem;

typedef enum { SITES_AUTO, SITES_GREEDY, SITES_LOCAL_SEARCH, SITES_MIP } SiteMethod;

/* By SiteMethod, ending in NULL. */
extern const char *const SITE_METHODS[];

typedef struct {
    Ints sites;   /* ascending */
    Lists covers; /* beside them, the demand assigned to each, ascending */
    Outcome outcome;
} SitePlan;

/* Each demand point goes to its `times` nearest chosen sites within the radius. */
SitePlan plan_by_nearest(const SiteProblem *problem, Ints sites, double radius, int times, Outcome outcome);
/* `site_of` is per demand point, and may hold NONE. */
SitePlan plan_by_assignment(const SiteProblem *problem, Ints sites, const int *site_of, Outcome outcome);

#endif
