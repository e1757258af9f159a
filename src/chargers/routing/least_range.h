/* Why a trip cannot be served. */
#ifndef STALOC_CHARGERS_ROUTING_LEAST_RANGE_H
#define STALOC_CHARGERS_ROUTING_LEAST_RANGE_H

#include "chargers/routing/hops.h"

/* Per listed trip, the least range with which all sites together would serve it; INFINITY if none would. */
double *least_ranges(const Hops *hops, const Ints *trips);

#endif
