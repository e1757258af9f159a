/* The sites that capture the most demand from competitors, or a target share at the least cost. */
#ifndef STALOC_SITES_MARKET_STRATEGY_H
#define STALOC_SITES_MARKET_STRATEGY_H

#include "sites/market/market.h"
#include "sites/problem.h"

MarketPlan solve_market_share(const Market *market, SiteMethod method);

#endif
