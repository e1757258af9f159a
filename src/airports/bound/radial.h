/* A bound for small capacities and distant airports. */
#ifndef STALOC_AIRPORTS_BOUND_RADIAL_H
#define STALOC_AIRPORTS_BOUND_RADIAL_H

#include "airports/core/cities.h"

double radial_bound(const Cities *cities);

#endif
