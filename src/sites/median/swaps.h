/* Open sites and the demand that each serves, kept up to date through swaps of one site for another. */
#ifndef STALOC_SITES_MEDIAN_SWAPS_H
#define STALOC_SITES_MEDIAN_SWAPS_H

#include "sites/median/medians.h"

/* A demand point's nearest and second nearest open site. */
typedef struct {
    int places[2];   /* in its list; the list's length where there is none */
    int sites[2];    /* or NONE */
    double costs[2]; /* at most the penalty */
    int slot;        /* among the members of its nearest site */
} Service;

/* The demand that an open site serves. */
typedef struct {
    Ints members;
    double span; /* no member has a longer way from its first site to its second */
} Region;

typedef struct {
    const SiteProblem *problem;
    Nearby *nearby; /* also counts the work */
    double penalty; /* see medians_penalty */
    Ints open;
    bool *is_open;
    Service *services; /* per demand point */
    Region *regions;   /* per site, after one for the unserved demand */
    double *gains;     /* per site */

    Ints queue; /* the sites whose demand has changed since they were last examined */
    bool *is_queued;

    /* Room to work in. */
    double *extras;    /* per site; all 0 between calls */
    double *to_opened; /* per demand point */
    Ints affected;
} MedianSwaps;

/* With all of `start` queued. If time runs out meanwhile, the result can only be freed. */
MedianSwaps median_swaps_new(const Medians *medians, Nearby *nearby, const Ints *start);
void median_swaps_free(MedianSwaps *swaps);

/* What all points pay, summed afresh. */
double median_swaps_cost(const MedianSwaps *swaps);

/* The best site to open if this one closes, keyed by the profit of that swap. */
Keyed median_swaps_best_replacement(MedianSwaps *swaps, int closed);

/* Returns the change in cost, summed point by point so that penalties cancel exactly. */
double median_swaps_apply(MedianSwaps *swaps, int closed, int opened);

/* Drops all but the first `count` sites of the queue. */
void median_swaps_shorten_queue(MedianSwaps *swaps, int count);

/* The invariant, for assertions. It passes over all lists. */
bool median_swaps_are_consistent(const MedianSwaps *swaps);

#endif
