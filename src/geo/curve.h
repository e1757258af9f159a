/* An order of points in which those that are close in the order are close on the map. */
#ifndef STALOC_GEO_CURVE_H
#define STALOC_GEO_CURVE_H

#include "geo/space.h"

/* The indices of the points along a Hilbert curve through their bounding square. */
int *order_along_curve(const Point *points, int count);

#endif
