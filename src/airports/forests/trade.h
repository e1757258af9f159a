/* A step in which up to three small trees pass cities on, and are each spanned anew. */
#ifndef STALOC_AIRPORTS_FORESTS_TRADE_H
#define STALOC_AIRPORTS_FORESTS_TRADE_H

#include "airports/forests/forest.h"

/* Spanning takes quadratic time, so larger trees do not trade. */
enum { LARGEST_TRADING_TREE = 24 };

/* The step is kept if it costs at most `allowance`. */
void trade_cities(Forest *forest, Random *random, double allowance);

#endif
