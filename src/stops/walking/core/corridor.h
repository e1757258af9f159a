/* The parts of a network that lie near routes, each at the price of its nearest route. */
#ifndef STALOC_STOPS_WALKING_CORE_CORRIDOR_H
#define STALOC_STOPS_WALKING_CORE_CORRIDOR_H

#include "graph/network.h"
#include "stops/candidates.h"
#include "stops/walking/core/kerbs.h"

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

/* In the order of the edges. */
Kerbs corridor_kerbs(const Corridor *corridor, const Network *network);

/* How far the nearest route is. There must be one. */
double corridor_gap(const Corridor *corridor, const Place *place);

/* The stop at a place on a kerb of this cost, with the nearest point of its route. */
Stop corridor_stop(const Corridor *corridor, const Place *place, double cost);

/* The positions at which an edge starts and ends, on kerbs from corridor_kerbs. */
Extent edge_extent(const Kerbs *kerbs, const Network *network, int edge);

#endif
