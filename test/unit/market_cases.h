/* Small random markets, and what a choice of sites captures, found independently. */
#ifndef STALOC_TEST_MARKET_CASES_H
#define STALOC_TEST_MARKET_CASES_H

#include "site_cases.h"
#include "sites/market/strategy.h"

enum { MOST_MARKET_SITES = 16, MOST_MARKET_DEMAND = 30 };

typedef struct {
    MarketProblem problem;
    int sites, demand;
    int candidates, required, competitors;                   /* masks */
    double distances[MOST_MARKET_DEMAND][MOST_MARKET_SITES]; /* found independently */
    double utilities[MOST_MARKET_DEMAND][MOST_MARKET_SITES];
} MarketCase;

/* With any kind of travel, ties and distances of 0. Neither has limits or a target yet. */
MarketCase *small_market(Random *random);
/* With a table of unrelated distances, on which the relaxation leaves a gap. */
MarketCase *tangled_market(Random *random);

/* Sets max_new, a budget that the required sites keep to, or both. */
void limit_market(Random *random, MarketCase *instance);

/* `open` is a mask of the own sites. Adds their parts to `weights`, if not NULL. */
double captured_by(const MarketCase *instance, int open, double *weights);
double reachable_in_market(const MarketCase *instance);
double market_cost_of(const MarketCase *instance, int open);

/* Solves it, and checks the plan against the distances. */
MarketPlan replayed_market_plan(const MarketCase *instance, SiteMethod method);

#endif
