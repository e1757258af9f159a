/*
 * Every allowance for rounding, with its reason. Each is a share of a magnitude, and that magnitude must be
 * the one whose rounding is being allowed for: the whole limit and not what is left of it, the coordinates
 * and not their difference, the terms of a sum and not its result.
 */
#ifndef STALOC_BASE_TOLERANCE_H
#define STALOC_BASE_TOLERANCE_H

#include <float.h>
#include <math.h>

/* Objective and bound that agree to this share are reported as optimal. It is part of the interface. */
#define OPTIMALITY_TOLERANCE 1e-9

/* The rounding of a sum computed afresh, as a share of its terms' magnitudes: 450 units in the last place. */
#define SUM_ERROR 1e-13

/* The same for a sum of millions of terms, or one that is kept up to date by adding and subtracting. */
#define RUNNING_SUM_ERROR 1e-11

/* For invariants on running sums that feed each other over any number of moves, and so drift further. */
#define SEARCH_DRIFT 1e-6

/* A solution counts as better if it gains this share, so that a search cannot cycle on rounding alone. */
#define LEAST_GAIN 1e-12

/* Decimals do not add up exactly in binary. A budget, share, range or radius may be passed by this share. */
#define LIMIT_TOLERANCE 1e-12

/* The same for a capacity, whose load a search keeps as a running sum. */
#define LOAD_TOLERANCE RUNNING_SUM_ERROR

/* Widens a filter that an exact test follows, where too wide costs only time. */
#define FILTER_MARGIN 1e-9

/* A final check sums in another order than the solver, so it is more lenient than all of the above limits. */
#define CHECK_TOLERANCE 1e-10

/* A bound is rounded up to the next step only if it passes the last one by this share of a step. */
#define STEP_TOLERANCE 1e-6

/* A cut must be violated by this much, which is more than the simplex method's own tolerance. */
#define CUT_VIOLATION 1e-6

/* In edge covers, a gap of this share of the radius counts as covered. It is part of the interface. */
#define GAP_TOLERANCE 1e-9

/* An offset along a chain of edges is rounded a few times, and a chain may be the whole network. */
#define OFFSET_ERROR (8 * DBL_EPSILON)

/* However coarse the coordinates are, they excuse no gap above this share of the radius. */
#define WIDEST_COORDINATE_GAP 1e-5

/* A corrected chord this near to a radius, in metres, is too close to call. */
#define CHORD_DOUBT 1e-5

/* The error of a geodesic's length and of a position in degrees, as a share of the ellipsoid's radius. */
#define GEODESIC_ERROR 5e-14

/* On a line, a profit is a few operations away from the cumulative weight, whose share this is. */
#define PROFIT_ERROR (8 * DBL_EPSILON)

/* The most that a sum may be while it keeps to `limit`. Take it of the user's limit, then subtract. */
static inline double limit_with_tolerance(double limit)
{
    return limit + LIMIT_TOLERANCE * fabs(limit);
}

/* A lower bound that rounding has not raised. `magnitude` is the sum of its terms' absolute values. */
static inline double less_sum_error(double sum, double magnitude)
{
    return sum - SUM_ERROR * magnitude;
}

/* How far a length between coordinates of this size can be from the one between their decimal forms. */
static inline double coordinate_error(double largest_coordinate)
{
    return 4 * DBL_EPSILON * fabs(largest_coordinate);
}

#endif
