/* Small random problems over given sites, and the value of a choice found independently. */
#ifndef STALOC_TEST_SITE_CASES_H
#define STALOC_TEST_SITE_CASES_H

#include "harness.h"
#include "sites/problem.h"

enum { MOST_SITES = 9, MOST_DEMAND = 14 };

typedef struct {
    SiteProblem problem;
    int sites, demand, required;               /* the last is a mask */
    double distances[MOST_DEMAND][MOST_SITES]; /* found independently */
    bool is_contracted;                        /* its roads are searched in a hierarchy */

    enum { MEDIAN, CENTER, COVER } model;
    SiteMethod method;
    int p, times;
    double radius;
    SitePlan plan;
} SiteCase;

static inline bool has_site(int mask, int site)
{
    return (mask & (1 << site)) != 0;
}

/* With any kind of travel, and without capacities. */
SiteCase *random_site_case(Random *random, int most_sites, int most_demand);

/* `open` is a mask of the sites. INFINITY if they cannot serve the demand. */
double value_of_sites(const SiteCase *instance, int open);

/* Whether all sites together serve the demand, capacities aside. */
bool is_coverable(const SiteCase *instance);

#endif
