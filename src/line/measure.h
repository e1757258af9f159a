/* Weight on a line or ring: at points, or spread evenly over stretches. */
#ifndef STALOC_LINE_MEASURE_H
#define STALOC_LINE_MEASURE_H

#include "base/base.h"

/* Where lo equals hi, the weight is at a point. On a ring, hi below lo wraps. */
typedef struct {
    int count;
    const double *lo, *hi, *weights;
} LineDemand;

typedef struct {
    int count;
    double *positions;     /* ascending */
    double *cumulative;    /* the weight up to each position, and at it */
    double *densities;     /* from each position to the next */
    double *point_weights; /* at each position, or NULL if no point has weight */
    double point_extent;   /* the largest magnitude of such a point, as it was given */
    double total;
    double circumference; /* INFINITY on a line */
} Measure;

Measure measure_of(const LineDemand *demand, double circumference);

/* The weight up to a position and at it. On a ring the position may be in later laps. */
double measure_up_to(const Measure *measure, double position);

/* A ring as a line that holds these positions, which are not negative. */
Measure measure_unrolled(const Measure *ring, double from, double to);

/* A segment goes from a position to the next. NONE is the one before the first. */
static inline double segment_end(const Measure *measure, int segment)
{
    return segment + 1 < measure->count ? measure->positions[segment + 1] : INFINITY;
}

static inline double segment_density(const Measure *measure, int segment)
{
    return segment == NONE ? 0 : measure->densities[segment];
}

/* The weight up to a position of the segment, without a point at the segment's end. */
static inline double segment_weight_at(const Measure *measure, int segment, double position)
{
    if (segment == NONE)
        return 0;
    return measure->cumulative[segment] +
           measure->densities[segment] * (position - measure->positions[segment]);
}

/* The rounding of a position on a ring, as the solvers work in up to three laps. */
static inline double ring_error(double circumference)
{
    return coordinate_error(3 * circumference);
}

/* Intervals that miss a point by no more than this reach it. It is 0 without points. */
double point_error(const Measure *measure);

typedef enum { LOWER_END = -1, UPPER_END = 1 } IntervalEnd;

/* An end of a closed interval. */
typedef struct {
    double position;
    double weight; /* up to there; that of a point there counts only at an upper end */
} Rim;

/* Moves to the outermost point within rounding, if there is one, and then takes its position in the first
 * lap. */
Rim measure_rim(const Measure *measure, double position, IntervalEnd end);

/* The position within the first lap. */
double ring_position(double position, double circumference);

/* Below, at or above 0 as the way from lo up to hi is under a lap, one lap but for rounding, or more. */
int compare_with_lap(double lo, double hi, double circumference);

/* An interval whose start is in the first lap, and whose end is at most one lap later. */
typedef struct {
    double lo, hi;
} Interval;

Interval ring_interval(double lo, double hi, double circumference);

#endif
