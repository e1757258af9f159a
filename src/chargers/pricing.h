/*
 * The Lagrangian bound. Each site's cost is shared out among the trips as prices, and each trip takes its
 * cheapest route at its own prices. The sum is a lower bound for any such sharing.
 */
#ifndef STALOC_CHARGERS_PRICING_H
#define STALOC_CHARGERS_PRICING_H

#include "chargers/fleet.h"

typedef struct {
    Stays stays;    /* all whose detour is within `width` */
    Doubles wishes; /* beside them, the price that the trip would like; read at the first of twins only */
    double width;   /* above the trip's floor */
    double value;   /* of its cheapest route at the latest prices */
} Corridor;

typedef struct {
    Router *router;
    const Ints *trips;
    Corridor *corridors; /* per trip */
    double *levels;      /* per site, what is added to the wishes so that its prices sum to its cost */
    double *usage;       /* per site, the recent share of steps in which some route used it */
    double bound;
    double excess; /* of the prices over the costs, from inexact projection */
    int steps;
} Pricing;

/* `cheapest` has the routes with all sites free. */
Pricing pricing_new(Router *router, const Fleet *cheapest);

/* Moves the prices for about `work`, or until the bound that they give the incumbent suffices. */
void pricing_improve(Pricing *pricing, Incumbent *incumbent, int64_t work);

#endif
