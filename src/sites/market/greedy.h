/* The first sites for a market. */
#ifndef STALOC_SITES_MARKET_GREEDY_H
#define STALOC_SITES_MARKET_GREEDY_H

#include "sites/market/leader.h"

/* Offers them, whatever the time limit. Under max_new or a budget they may miss a target. */
void open_greedily(Leader *leader);

#endif
