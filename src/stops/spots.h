/* Evenly spaced stops, for where the candidates would take too long to find. */
#ifndef STALOC_STOPS_SPOTS_H
#define STALOC_STOPS_SPOTS_H

#include "stops/candidates.h"

/* The most that a position should lie from a spot, for this time limit; 0 if the candidates are affordable.
 */
double spots_leeway_for(const Lines *tracks, const PointIndex *demand, double radius, double seconds);

typedef struct {
    int count;
    Stop *stops; /* in track order */
    double *costs;
    double leeway; /* every position on a track is this near to a spot of that track */
} Spots;

Spots spots_along(const Space *space, const Lines *tracks, const double *costs, double leeway);

/* A column per spot, and a row per indexed point. Those should be numbered along a space-filling curve. */
Spans spots_reach(const Spots *spots, const PointIndex *demand, double radius);

#endif
