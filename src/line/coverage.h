/* What some intervals cover, worked out row by row of the demand and so independently of the solvers. */
#ifndef STALOC_LINE_COVERAGE_H
#define STALOC_LINE_COVERAGE_H

#include "line/measure.h"

typedef enum { CLOSED_INTERVALS, OPEN_AT_LO } Ends;

/* A union, as ascending pieces that do not touch. On a ring they lie within the first lap. */
typedef struct {
    VECTOR(Interval) pieces;
    Doubles starts;         /* of the pieces, for searching */
    Doubles lengths_before; /* per piece, and after the last */
    Ends ends;
    double circumference;
} Coverage;

/* The intervals are as a user sees them: on a ring, hi below lo wraps. */
Coverage coverage_of(const Interval *intervals, int count, Ends ends, double circumference);

/* The share of a demand row's weight that is covered. */
double covered_share(const Coverage *coverage, double lo, double hi);

/* The final check: the intervals hold this much of the demand, or without demand have this length. */
void verify_coverage(const Coverage *coverage, const LineDemand *demand, double objective);

/* The final check: this is the least radius at which the centres serve `least_weight`; NaN means all. */
void verify_centres(const Doubles *centres, double radius, const LineDemand *demand, double least_weight,
                    double circumference);

#endif
