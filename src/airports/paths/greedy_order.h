/* A first order of the cities for a tour. */
#ifndef STALOC_AIRPORTS_PATHS_GREEDY_ORDER_H
#define STALOC_AIRPORTS_PATHS_GREEDY_ORDER_H

#include "airports/core/cities.h"

/* The cities along greedy fragments, one after another. The shape must be paths, and the neighbours found. */
const int *greedy_order(const Cities *cities);

#endif
