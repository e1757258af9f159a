/* How one demand point divides among the sites in its reach. */
#ifndef STALOC_SITES_MARKET_CHOICE_H
#define STALOC_SITES_MARKET_CHOICE_H

#include "sites/market/problem.h"
#include "travel/nearby.h"

/* A site with this utility beside the open ones takes the whole point, as far as a double can tell. */
#define GREATEST_UTILITY 1e18
/* Less counts as none, so that no square of a utility underflows. */
#define LEAST_UTILITY 1e-150

typedef struct {
    const MarketProblem *problem;
    const bool *is_open; /* per site */
    double *log_attractions;
    Nearby nearby;
} Choice;

/* Among the open sites, and with `weighs_closed` the others too. Sites without attraction take no part. */
Choice choice_new(const MarketProblem *problem, const bool *is_open, bool weighs_closed);

/*
 * The point's sites with their utilities, until the next call. Those of the open sites are their shares, and
 * add up to 1. If no open site is in reach, all others have the greatest.
 */
const KeyedVector *choice_of(Choice *choice, int demand);

#endif
