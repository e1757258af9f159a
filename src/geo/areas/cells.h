/* What an area has in each cell of a grid. */
#ifndef STALOC_GEO_AREAS_CELLS_H
#define STALOC_GEO_AREAS_CELLS_H

#include "geo/areas/grid.h"
#include "geo/areas/outline.h"

typedef struct {
    Point at;    /* the cell's centre if that is inside the area, else a point of the cell that is */
    double size; /* in true units */
} CellPart;

typedef VECTOR(CellPart) CellParts;

/* Row by row from the bottom left. Parts that are thinner than rounding are left out, so there may be none.
 */
CellParts cell_parts_of(const SquareGrid *grid, const Outline *outline);

/* What decides the number of cells at any spacing. It adds up over areas. */
typedef struct {
    double size;
    double extent;         /* half of how far the outline runs along x and along y */
    double finest_spacing; /* that the coordinates can resolve */
} AreaBulk;

void bulk_add(AreaBulk *bulk, const Space *space, const Outline *outline);

/* The mean, over all shifts of the grid, of the cells that the areas meet beyond one for each. */
double bulk_cells(const AreaBulk *bulk, double spacing);
double bulk_spacing_for(const AreaBulk *bulk, double cells);

#endif
