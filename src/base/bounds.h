/* Comparing bounds with costs, where costs are multiples of a step or carry rounding errors. */
#ifndef STALOC_BASE_BOUNDS_H
#define STALOC_BASE_BOUNDS_H

#include "base/base.h"

/* The largest step of which all finite values are whole multiples, or 0 if there is no useful one. */
double common_step(const double *values, int count);
/* Rounds a lower bound up to a multiple of `step`, allowing for the error in its computation. */
double round_bound_up(double bound, double step);
/* The most that loads which are multiples of `step` can fill of a capacity. Relaxations gain from it. */
double round_capacity_down(double capacity, double step);
/* Whether a lower bound leaves no room for a solution cheaper than `cost`. */
bool bound_meets(double bound, double cost, double step);
/* The most that a solution may cost and still count as cheaper than `cost`. */
double improvement_limit(double cost, double step);

#endif
