/* Open sites and the demand that each serves, kept up to date through swaps of one site for another. */
#ifndef STALOC_SITES_MEDIAN_SWAPS_H
#define STALOC_SITES_MEDIAN_SWAPS_H

#include "sites/median/medians.h"

/* A demand point's nearest and second nearest open site. */
typedef struct {
    int places[2];   /* in its list; the list's length where there is none */
    int sites[2];    /* or NONE */
    double costs[2]; /* at most the penalty */
    int slots[2];    /* among the members of those sites */
} Service;

/* The demand that a site concerns. */
typedef struct {
    Ints members[2]; /* whose nearest open site it is, and whose second nearest */
    Ints watchers;   /* for which it has ever been nearer than their second nearest */
} Region;

enum { MOST_LEADERS = 16 };

typedef struct {
    const SiteProblem *problem;
    Nearby *nearby; /* also counts the work */
    double penalty; /* see medians_penalty */
    Ints open;
    bool *is_open;
    int *positions;    /* per open site, in `open` */
    double *watched;   /* per demand point: it watches the sites that are nearer than this */
    Service *services; /* per demand point */
    Region *regions;   /* per site, after one for the unserved demand */
    double *gains;     /* per site */

    Keyed leaders[MOST_LEADERS]; /* the closed sites with the largest gains, at the last count */
    int leader_count;
    int64_t next_count; /* the work at which they are counted again */

    Ints queue; /* the sites whose demand has changed since they were last examined */
    bool *is_queued;

    /* Room to work in. */
    double *extras; /* per site; all 0 between calls */
    Ints affected;
} MedianSwaps;

/* With all of `start` queued. If time runs out meanwhile, the result can only be freed. */
MedianSwaps median_swaps_new(const Medians *medians, Nearby *nearby, const Ints *start);
void median_swaps_free(MedianSwaps *swaps);

/* The demand that the open site serves. */
const Ints *median_swaps_members(const MedianSwaps *swaps, int site);

/* What all points pay, summed afresh. */
double median_swaps_cost(const MedianSwaps *swaps);

/* The best site to open if this one closes, keyed by the profit. Of far sites it may try only the leaders. */
Keyed median_swaps_best_replacement(MedianSwaps *swaps, int closed);

/* Returns the change in cost, summed point by point so that penalties cancel exactly. */
double median_swaps_apply(MedianSwaps *swaps, int closed, int opened);

/* Drops all but the first `count` sites of the queue. */
void median_swaps_shorten_queue(MedianSwaps *swaps, int count);

/* The invariant, for assertions. It passes over all lists. */
bool median_swaps_are_consistent(const MedianSwaps *swaps);

#endif
