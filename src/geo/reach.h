/* The stretches of a path from which points are within a radius. */
#ifndef STALOC_GEO_REACH_H
#define STALOC_GEO_REACH_H

#include "geo/index.h"
#include "geo/lines.h"

typedef struct {
    double from, to; /* positions on the path, both included */
    int point;
} Stretch;

typedef struct {
    const PointIndex *index;
    VECTOR(Stretch) stretches;
    int *latest; /* per point: its latest stretch, if that still names it */
    Ints near;
} Reach;

Reach reach_new(const PointIndex *index);

/*
 * Replaces the stretches by the maximal ones of this path. The radius is widened by the rounding error, so
 * that they contain the true stretches and circles that touch on the path overlap.
 */
void reach_find(Reach *reach, const Path *path, double radius);

/*
 * Where the straight line through a and b enters and leaves the ball, as shares of the way from a to b. False
 * if the segment misses it. If the line does too, both are the share at which it comes nearest.
 */
bool cut_line(Vec3 a, Vec3 b, Vec3 centre, double radius, double shares[2]);

#endif
