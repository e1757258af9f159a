/* The kerbs and the open demand of a problem, on streets or on the routes themselves. */
#ifndef STALOC_STOPS_WALKING_CORE_GROUND_H
#define STALOC_STOPS_WALKING_CORE_GROUND_H

#include "stops/walking/core/clipping.h"
#include "stops/walking/core/frontage.h"
#include "stops/walking/core/walker.h"

typedef struct {
    const WalkProblem *problem;
    MeasuredLines routes;
    Kerbs kerbs; /* clear of the existing stops */
    Spacing spacing;
    int row_count;
    int *row_demand; /* per row: the open demand, along a space-filling curve */

    Corridor corridor; /* these two on streets */
    Walker *walker;
    PointIndex index; /* of the rows, without streets */

    Reach reach;
    KeyedVector order;
    VECTOR(Stretch) sorted;
} Ground;

Ground *ground_new(const WalkProblem *problem);

/* It holds until the next call. */
Frontage ground_frontage(Ground *ground, int kerb);

Stop ground_stop(const Ground *ground, Stand stand);

/* Measures afresh how far a stop is from each row, and verifies that it is within the radius. */
void ground_measure(Ground *ground, Stand stand, const int *rows, int count, double *distances);

#endif
