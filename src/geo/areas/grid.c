#include "geo/areas/grid.h"

Point unit_lengths_at(const Space *space, double y)
{
    if (!space->is_ellipsoid)
        return (Point){1, 1};
    double radians = M_PI / 180, sine = sin(y * radians), squeeze = 1 - space->eccentricity2 * sine * sine;
    double across = radians * space->ellipsoid.a / sqrt(squeeze);
    return (Point){across * cos(y * radians), across * (1 - space->eccentricity2) / squeeze};
}

static double northing_of(const Space *space, double y)
{
    if (!space->is_ellipsoid)
        return y;
    double length;
    geod_inverse(&space->ellipsoid, 0, 0, y, 0, &length, NULL, NULL);
    return copysign(length, y);
}

static double y_at_northing(const Space *space, double northing)
{
    if (!space->is_ellipsoid)
        return northing;
    double latitude, arc = geod_gendirect(&space->ellipsoid, 0, 0, 0, 0, fabs(northing), &latitude, NULL,
                                          NULL, NULL, NULL, NULL, NULL, NULL);
    return copysign(arc < 90 ? latitude : 90, northing);
}

GridRow grid_row_at(const SquareGrid *grid, double y)
{
    const Space *space = grid->space;
    double number = floor(northing_of(space, y) / grid->spacing);
    GridRow row = {.bottom = y_at_northing(space, number * grid->spacing),
                   .top = y_at_northing(space, (number + 1) * grid->spacing)};
    /* Rounding may have picked a neighbour. */
    if (row.top <= y)
        row = (GridRow){.bottom = row.top, .top = y_at_northing(space, (number + 2) * grid->spacing)};
    else if (row.bottom > y)
        row = (GridRow){.bottom = y_at_northing(space, (number - 1) * grid->spacing), .top = row.bottom};
    verify(y < row.top, "a row of the grid holds its point");
    row.cell_width = grid->spacing / unit_lengths_at(space, (row.bottom + row.top) / 2).x;
    if (space->is_ellipsoid)
        row.cell_width = MIN(row.cell_width, 360);
    return row;
}
