/*
 * A bound for small capacities and distant airports. A component costs at least as much as the way from any
 * of its cities to an airport and into the air, and twice that on a path. Far cities alone fill some
 * components.
 */
#ifndef STALOC_AIRPORTS_BOUND_RADIAL_H
#define STALOC_AIRPORTS_BOUND_RADIAL_H

#include "airports/cities.h"

double radial_bound(const Cities *cities);

#endif
