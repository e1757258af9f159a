/* A bound on what free sites can add to open ones, and the fractions of sites that come near it. */
#ifndef STALOC_SITES_MARKET_RELAXATION_H
#define STALOC_SITES_MARKET_RELAXATION_H

#include "sites/market/leader.h"
#include "sites/market/prices.h"

typedef struct {
    int site;
    double fraction;
    double trend;   /* its last change */
    double rate;    /* what the customers' cuts grant the site */
    double surplus; /* that less the price of its room */
} FreeSite;

typedef VECTOR(FreeSite) FreeSites;

typedef struct CustomerCut CustomerCut;
typedef struct CustomerSupply CustomerSupply;

typedef struct {
    const Market *market;
    double open_gain;
    double stride;       /* of the fractions; it adapts */
    double budget_price; /* in their last move, which the next one starts from */
    int64_t work;

    CustomerCut *cuts;
    CustomerSupply *supplies;
    KnapsackItem *items;
    Keyed *scratch;
} MarketRelaxation;

/* No sites gain more than `gain` within `cost`, nor more than gain - x * cost_price within cost - x. */
typedef struct {
    double gain;
    double cost, cost_price;
} GainBound;

MarketRelaxation market_relaxation_new(const Market *market);

/* Takes these sites as open. `levels` has per customer the pull, theirs included, to start the cuts from. */
void relaxation_enter(MarketRelaxation *relaxation, const Ints *open, const double *levels);
void relaxation_save_levels(const MarketRelaxation *relaxation, double *levels);

/*
 * One step toward the least bound, which counts the open sites' gain too. There must be free sites, and each
 * must fit into the room. With a surplus of s, closing a site lowers the bound by s, and opening it by -s.
 */
GainBound relaxation_step(MarketRelaxation *relaxation, FreeSites *sites, SiteRoom room, double cost_step);

#endif
