/* The boundary of an area, as sides that are straight in its coordinates. */
#ifndef STALOC_GEO_AREAS_OUTLINE_H
#define STALOC_GEO_AREAS_OUTLINE_H

#include "geo/lines.h"

typedef struct {
    Point low, high; /* by y */
    int polygon;     /* from 0 */
} OutlineSide;

typedef struct {
    VECTOR(OutlineSide) sides;
    int polygon_count;
    double dust; /* a width or height up to this may be rounding alone */
} Outline;

/*
 * Of the polygons from `first` to before `end`. Each is a line of `rings`, whose parts need not be closed.
 * On an ellipsoid all sides are short. Great circles are cut at the date line, and a ring of them around a
 * pole encloses the nearer one.
 */
Outline outline_of(const Space *space, const Lines *rings, int first, int end);

#endif
