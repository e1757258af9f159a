/* What each demand point would pay at its nearest sites: the part of the problem that bounds work on. */
#ifndef STALOC_SITES_MEDIAN_OFFERS_H
#define STALOC_SITES_MEDIAN_OFFERS_H

#include "cover/reduce/reduce.h"
#include "sites/median/medians.h"

/* A point may bid on thousands of sites, so poll_at would poll too seldom. */
enum { DEMAND_PER_POLL = 16 };

typedef struct {
    Lists sites;         /* per demand point, cheapest first; only undecided sites */
    Doubles costs;       /* beside them */
    double *caps;        /* per demand point: at most what it pays if none of those opens */
    Decision *decisions; /* per site */
    Ints undecided;
    int wanted; /* of those */
} Offers;

/*
 * From lists of at most `longest` sites. Where they can, they reach past each point's second nearest median,
 * and well past its multiplier unless those are NULL.
 */
Offers offers_new(const Medians *medians, Nearby *nearby, int longest, const double *multipliers);

/*
 * What is left after more decisions, which become the result's. `ceilings` is NULL, or per demand point: its
 * first offer above that becomes its cap.
 */
Offers offers_decide(const Offers *offers, Decision *decisions, const double *ceilings);

/* Frees the bulk of it: the sites and costs. */
void offers_free_lists(Offers *offers);

/* The point's cheapest offer among the open sites, or else its cap. */
double offers_payment(const Offers *offers, int demand, const bool *is_open);

/* The taken sites, with these. */
Ints offers_sites_with(const Offers *offers, int site_count, const Ints *chosen);

#endif
