/* The best medians so far, and what is proven about them. */
#ifndef STALOC_SITES_MEDIANS_H
#define STALOC_SITES_MEDIANS_H

#include "sites/problem.h"

typedef struct {
    const SiteProblem *problem;
    int p;
    double step;    /* see common_step */
    double penalty; /* of an unserved demand point in a search: more than any solution */
    Ints sites;
    double cost, bound;
    bool is_coarse; /* then its figures are not those of the user's problem, and are not reported */
} Medians;

/* The sum of weight times distance; INFINITY if some demand is not served. */
double service_cost(const SiteProblem *problem, const Keyed *nearest);
double medians_cost(const SiteProblem *problem, const Ints *sites);

Medians medians_new(const SiteProblem *problem, const Ints *sites);

/* Keeps the sites if they serve all demand at less cost. */
void medians_offer(Medians *medians, const Ints *sites);
void medians_raise_bound(Medians *medians, double bound);

/* Reports progress, and tells whether the search should stop. */
bool medians_are_final(const Medians *medians);

#endif
