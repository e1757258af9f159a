/* The best medians so far, and what is proven about them. */
#ifndef STALOC_SITES_MEDIAN_MEDIANS_H
#define STALOC_SITES_MEDIAN_MEDIANS_H

#include "search/incumbent.h"
#include "sites/problem.h"

typedef struct {
    const SiteProblem *problem;
    int p;
    Ints sites;
    Keyed *nearest; /* of those, per demand point */
    Incumbent best;
    bool is_coarse; /* then its figures are not those of the user's problem, and are not reported */
} Medians;

/* The sum of weight times distance; INFINITY if some demand is not served. */
double service_cost(const SiteProblem *problem, const Keyed *nearest);
double medians_cost(const SiteProblem *problem, const Ints *sites);

/* As nearest_sites, but ties do not depend on the order of the sites. */
Keyed *nearest_medians(Travel *travel, const Ints *sites);

Medians medians_new(const SiteProblem *problem, const Ints *sites);

/* Keeps the sites if they serve all demand at less cost. */
void medians_offer(Medians *medians, const Ints *sites);
/* The same, given their nearest_medians. */
void medians_offer_served(Medians *medians, const Ints *sites, const Keyed *nearest);

/* What a point pays at most in searches and bounds, also if it is unserved: more than a better solution can.
 */
double medians_penalty(const Medians *medians);

/* Reports progress, and tells whether the search should stop. */
bool medians_are_final(const Medians *medians);

#endif
