/* The Lagrangian bound of the p-median problem, and the fixing of sites that rests on it. */
#ifndef STALOC_SITES_MEDIAN_BOUND_H
#define STALOC_SITES_MEDIAN_BOUND_H

#include "search/ascent.h"
#include "sites/median/offers.h"

typedef struct {
    Medians *medians;
    Offers offers;  /* its decisions hold for all better solutions */
    Ascent ascent;  /* a multiplier per demand point: what it is willing to pay */
    double *shares; /* per site, averaged over the steps */
    int *ends;      /* per demand point, where the offers that it last bid on end */
    int64_t work;
    bool keeps_all_sites; /* so that the multipliers also suit a similar problem */
} MedianBound;

/* `start` has the first multipliers, or is NULL. */
MedianBound median_bound_new(Medians *medians, Offers offers, const double *start);

/* Raises the bound of the medians, with about `work`. */
void median_bound_improve(MedianBound *bound, int64_t work);

/* Takes up to so many steps. False once the bound leaves no room for a better solution. */
bool median_bound_ascend(MedianBound *bound, int steps);

/* Gives the medians the bound at the best multipliers. */
void median_bound_report(MedianBound *bound);

/* The undecided sites, keyed by minus what they collect at the best multipliers, in that order. */
Keyed *median_bound_ranking(MedianBound *bound);

/* Per number below `count`, the demand that bids on the site that has it. `numbers` may hold NONE. */
Lists median_bound_bidders(const MedianBound *bound, const int *numbers, int count);

/* Decides the sites on which all better solutions agree, and returns how many those are. */
int median_bound_fix(MedianBound *bound, Decision *decisions);

/* What is left of the offers after these decisions, less those that no better solution takes. */
Offers median_bound_offers(const MedianBound *bound, Decision *decisions);

/* Goes on from the best multipliers, lowered to the new caps. */
void median_bound_set_offers(MedianBound *bound, Offers offers);

/* First multipliers. `seconds` is per demand point: what it would pay if its median closed. */
double *balanced_prices(const Medians *medians, const double *seconds);

static inline int site_count_of(const MedianBound *bound)
{
    return bound->medians->problem->travel->site_count;
}

#endif
