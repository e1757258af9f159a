/* Placing intervals of one length over stretches of a line or ring, and any points among them. */
#ifndef STALOC_LINE_OVER_STRETCHES_H
#define STALOC_LINE_OVER_STRETCHES_H

#include "line/measure.h"

typedef struct {
    Interval ends; /* on a ring, each may be in a later lap */
    double weight; /* not counting what an earlier interval covers */
} PlacedInterval;

typedef VECTOR(PlacedInterval) PlacedIntervals;

/* At most k closed intervals with the most weight. None if the length is 0. */
PlacedIntervals heaviest_intervals(const Measure *measure, double length, int k);

#endif
