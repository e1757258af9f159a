/* The routes as straight chords, indexed for finding the nearest. */
#ifndef STALOC_STOPS_WALKING_CORE_CORRIDOR_H
#define STALOC_STOPS_WALKING_CORE_CORRIDOR_H

#include "geo/measured.h"
#include "stops/candidates.h"

/* A distance to a chord is a few roundings away from the coordinates. */
enum { CHORD_ROUNDINGS = 4 };

typedef struct {
    int piece; /* of the routes */
    double cost;
} Chord;

typedef struct {
    const MeasuredLines *routes;
    double width;
    VECTOR(Chord) chords; /* of those that coincide, only the cheapest */
    VECTOR(Place) ends;   /* two for each */
    PointIndex index;
    double error; /* distances that differ by no more count as equal */
} Corridor;

Corridor corridor_new(const MeasuredLines *routes, const double *costs, double width);

/* How far the nearest route is. There must be one. */
double corridor_gap(const Corridor *corridor, const Place *place);

/* The stop at a place on a kerb of this cost, with the nearest point of its route. */
Stop corridor_stop(const Corridor *corridor, const Place *place, double cost);

/* Into how many equal chords a piece is cut. More than one only on an ellipsoid. */
int chords_in(const MeasuredLines *lines, int piece);

/* Like the index, these two name a chord by its first end. */
static inline double chord_gap(const Corridor *corridor, int start, Vec3 to)
{
    const Place *ends = corridor->ends.items + start;
    return sqrt(segment_gap_squared(ends[0].xyz, ends[1].xyz, to));
}

static inline double chord_cost(const Corridor *corridor, int start)
{
    return corridor->chords.items[start / 2].cost;
}

#endif
