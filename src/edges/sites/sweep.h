/*
 * Which of some points are within the radius, all along an edge. A point reaches a stretch from each end, so
 * it is missing on one open interval at most. This needs every point to be on a node or on an edge that is no
 * longer than the radius.
 */
#ifndef STALOC_EDGES_SITES_SWEEP_H
#define STALOC_EDGES_SITES_SWEEP_H

#include "edges/streets.h"
#include "graph/balls.h"

/* The offsets, ends excluded, that a point does not reach. */
typedef struct {
    double from, to;
    int point;
} Hole;

typedef struct {
    const Streets *streets;
    Lists near;      /* per node, the points within the radius, ascending */
    double *reaches; /* beside them, how far beyond the node each reaches */

    VECTOR(Hole) holes; /* of the loaded edge: one per point near either end, which may be empty */
    KeyedVector events;
    Doubles extremes;
} EdgeSweep;

/* `margin` widens the radius. */
EdgeSweep sweep_new(const Streets *streets, Balls *balls, const GraphPoints *points, double margin);
void sweep_load(EdgeSweep *sweep, int edge);

typedef enum { FEWEST_POINTS, MOST_POINTS } Extreme;

/* Sets `extremes` to the middles of the stretches between two offsets that have locally the extreme. */
void sweep_find_extremes(EdgeSweep *sweep, double from, double to, Extreme extreme);

static inline bool hole_contains(const Hole *hole, double offset)
{
    return hole->from < offset && offset < hole->to;
}

/* Adds the list of the points in reach of this offset, unless there are none. */
bool sweep_list_points(const EdgeSweep *sweep, double offset, Lists *lists);

#endif
