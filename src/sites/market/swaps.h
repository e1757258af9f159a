/* Local search over a market's candidates. */
#ifndef STALOC_SITES_MARKET_SWAPS_H
#define STALOC_SITES_MARKET_SWAPS_H

#include "base/random.h"
#include "search/driver.h"
#include "sites/market/leader.h"

typedef struct {
    Leader *leader;
    Random random;
    int64_t work;
    double followed; /* the leader's objective when the search last stood on its sites */

    SiteRoom room; /* for all open sites */
    Ints open;
    bool *is_open;
    double gain;   /* of the open sites, as a running sum */
    double *pulls; /* per customer */
    double *gains; /* per site: what it would add to the open ones, as a running sum */
    double *trial_gains;

    Ints unsettled; /* the open sites near a change, which may have a better place now */
    bool *is_unsettled;
    Ints toggled;     /* since the last sites that were kept */
    double kept_gain; /* of those */
} MarketSwaps;

MarketSwaps market_swaps_new(Leader *leader);

TurnResult market_swaps_improve(MarketSwaps *swaps, int64_t work);

/* Raises the weight of the leader's sites at no more than their cost, as time allows. */
void market_swaps_polish(MarketSwaps *swaps);

/* Takes from the leader's sites those that add nothing to the others. */
void market_swaps_close_idle(MarketSwaps *swaps);

#endif
