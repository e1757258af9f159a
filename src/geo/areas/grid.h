/*
 * One grid of square cells for all areas, with a corner at the origin. On an ellipsoid its rows are `spacing`
 * metres high, and each is cut from the prime meridian into cells that are as wide at their middle.
 */
#ifndef STALOC_GEO_AREAS_GRID_H
#define STALOC_GEO_AREAS_GRID_H

#include "geo/space.h"

typedef struct {
    const Space *space;
    double spacing;
} SquareGrid;

/* In the coordinates. */
typedef struct {
    double bottom, top, cell_width;
} GridRow;

/* The row with bottom <= y < top. The spacing must be well above the rounding of y, and y below the pole. */
GridRow grid_row_at(const SquareGrid *grid, double y);

/* The true lengths of one unit of x and of y there. */
Point unit_lengths_at(const Space *space, double y);

#endif
