/* Requests that are plainly impossible. Both fail with the numbers. `capacity` allows for rounding. */
#ifndef STALOC_AIRPORTS_CORE_REFUSALS_H
#define STALOC_AIRPORTS_CORE_REFUSALS_H

#include "airports/core/problem.h"

void check_loads(const AirportProblem *problem, double capacity);

/* `forest` spans the railways. Returns the fewest components that a solution can have. */
int check_parts(const AirportProblem *problem, double capacity, const Edges *forest);

#endif
