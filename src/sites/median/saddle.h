/*
 * Steps toward the best multipliers of bound.c that move both sides of the saddle point in turn. Sites open
 * in part, y(j) with a sum of p:
 *
 *     y(j) grows by the factor exp(eagerness * (r(j) / mean r - 1)),
 *     u(i) grows by the share  stride * (1 - sum of y(j) over the sites that i bids on).
 *
 * The second uses y carried one more step ahead, which damps the swing between the two.
 */
#ifndef STALOC_SITES_MEDIAN_SADDLE_H
#define STALOC_SITES_MEDIAN_SADDLE_H

#include "base/base.h"

/* Limits on one step: of the exponent for an opening, and of the excess that a point counts. */
static const double LARGEST_EXPONENT = 1, LARGEST_EXCESS = 2;
/* The latest step's share in the averages. */
static const double BLEND = 0.15;

/* Close to exp, but the same on every machine. */
static inline double growth_by(double exponent)
{
    exponent = clamp(exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT);
    return (2 + exponent) / (2 - exponent);
}

/* Of a point, from the sum of the openings that it bids on. */
static inline double lack_of(double served)
{
    return MAX(1 - served, -LARGEST_EXCESS);
}

#endif
