/* The rows of a market's plan, found from the distances again, and checked. */
#ifndef STALOC_SITES_MARKET_CHECK_H
#define STALOC_SITES_MARKET_CHECK_H

#include "sites/market/problem.h"

/* Fails if the sites break a limit, miss the target, or have another objective than the outcome's. */
MarketPlan checked_market_plan(const MarketProblem *problem, const Ints *new_sites, const bool *is_reachable,
                               Outcome outcome);

#endif
