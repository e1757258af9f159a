/* Open sites, each point served by its cheapest, and what every add, drop and swap would change. */
#ifndef STALOC_SITES_PLANNER_SEARCH_SITES_GAINS_H
#define STALOC_SITES_PLANNER_SEARCH_SITES_GAINS_H

#include "sites/planner/search/customers.h"

/* What closing an open site adds to the cost of service. */
typedef struct {
    double loss;
    KeyedVector reliefs; /* closed sites, with how much less the loss is if they open in its place */
    bool is_stale;
} Closing;

typedef struct {
    const FacilityModel *model;
    const int *depths; /* per point, how many of its options it may use; they must not move meanwhile */
    Customers customers;
    double *fallbacks; /* per point, what it pays if no open site is cheaper; finite */

    RuleTally tally;
    Ints open;
    Keyed *first, *second; /* per point, its cheapest two costs and sites; NONE for the fallback */
    double *gains;         /* per site, what opening it saves in service */
    Closing *closings;     /* per site; see site_gains_closing */

    double value; /* opening costs, service and fallbacks */
    double unserved_weight;
    double unpaid;     /* what the penalties of unserved points add to their fallbacks, failures aside */
    int failure_count; /* unserved points whose fallback is below their penalty */

    double *scratch;
    int64_t work;
} SiteGains;

SiteGains site_gains_new(FacilityModel *model, const int *depths, double *fallbacks, const Ints *open);

/* Opens the site, or closes it, whatever the rules. */
void site_gains_flip(SiteGains *gains, int site);

void site_gains_set_fallback(SiteGains *gains, int demand, double fallback);

const Closing *site_gains_closing(SiteGains *gains, int site);

/* Sums the totals afresh, which rounding makes drift. */
void site_gains_recount(SiteGains *gains);

#endif
