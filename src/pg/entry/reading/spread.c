/* SQL entry point: polygons as weighted points on a grid. */
#include "pg/entry/entry.h"

#include "geo/areas/cells.h"
#include "pg/io/rows.h"
#include "pg/io/source.h"

/* Writing more takes minutes, so a spacing in the wrong unit would look like a hang. */
static const double MOST_POINTS = 2e7;

typedef struct {
    Column id, geom, weight;
    int count;
} Areas;

static Outline outline_of_row(const Space *space, const Areas *areas, int row)
{
    const int *first = areas->geom.first_polygon.items;
    return outline_of(space, &areas->geom.lines, first[row], first[row + 1]);
}

/* The next 1, 2 or 5 times a power of ten. */
static double round_number_above(double value)
{
    double power = pow(10, floor(log10(value)));
    if (value < 2 * power)
        return 2 * power;
    return value < 5 * power ? 5 * power : 10 * power;
}

static void check_spacing(const SquareGrid *grid, const Areas *areas)
{
    AreaBulk bulk = {0};
    for (int row = 0; row < areas->count; row++) {
        Scope scope = scope_open();
        Outline outline = outline_of_row(grid->space, areas, row);
        bulk_add(&bulk, grid->space, &outline);
        scope_close(scope);
        poll_at(row);
    }
    double least = MAX(bulk_spacing_for(&bulk, MOST_POINTS), bulk.finest_spacing);
    if (grid->spacing >= least)
        return;
    const char *hint = psprintf("Pass spacing => %g or more. It is in %s.", round_number_above(least),
                                grid->space->is_ellipsoid ? "metres" : "the unit of the coordinates");
    double cells = bulk_cells(&bulk, grid->spacing);
    if (cells > MOST_POINTS && isfinite(cells))
        fail(FAILURE_LIMIT, hint, "spacing %g would make about %.2g points, and the limit is %.0f",
             grid->spacing, cells, MOST_POINTS);
    fail(FAILURE_INPUT, hint, "spacing %g is finer than the coordinates of areas can resolve", grid->spacing);
}

/* A side from -180 to 180 means to go all the way round. */
static bool has_side_over_half_the_world(const Column *geom, int row)
{
    const Lines *rings = &geom->lines;
    const int *polygons = geom->first_polygon.items + row;
    const Point *vertices = rings->vertices.items;
    for (int ring = rings->first_part.items[polygons[0]]; ring < rings->first_part.items[polygons[1]];
         ring++) {
        for (int i = rings->first_vertex.items[ring] + 1; i < rings->first_vertex.items[ring + 1]; i++) {
            double degrees = fabs(vertices[i].x - vertices[i - 1].x);
            if (degrees > 180 && degrees < 360 * (1 - FILTER_MARGIN))
                return true;
            poll_at(i);
        }
    }
    return false;
}

static void warn_of_long_ways(const Space *space, const Areas *areas)
{
    if (!space->is_ellipsoid || areas->geom.lines.great_circles)
        return;
    Ints rows = {0};
    for (int row = 0; row < areas->count; row++)
        if (has_side_over_half_the_world(&areas->geom, row))
            PUSH(rows, row);
    if (rows.count > 0)
        ereport(
            WARNING,
            errmsg("areas: the polygon of %d %s goes the long way round the Earth, starting with %s",
                   rows.count, rows.count == 1 ? "row" : "rows", row_name(&areas->id, rows.items[0])),
            errhint("If it crosses the date line, cast column \"%s\" to geography.", areas->geom.found_name));
}

/* A row of points keeps them, and a polygon without area becomes its first vertex. */
static CellParts parts_without_area(const Column *geom, int row)
{
    CellParts parts = {0};
    for (int point = geom->starts.items[row]; point < geom->starts.items[row + 1]; point++)
        PUSH(parts, (CellPart){.at = geom->points.items[point], .size = 1});
    if (parts.count == 0) {
        const Lines *rings = &geom->lines;
        int ring = rings->first_part.items[geom->first_polygon.items[row]];
        PUSH(parts, (CellPart){.at = rings->vertices.items[rings->first_vertex.items[ring]], .size = 1});
    }
    return parts;
}

static void put_parts(Call *call, const Areas *areas, int row, const CellParts *parts, int64_t *last_id)
{
    double total = 0;
    for (int i = 0; i < parts->count; i++)
        total += parts->items[i].size;
    for (int i = 0; i < parts->count; i++) {
        put_datum(call, Int64GetDatum(++*last_id));
        put_id(call, areas->id.ids.items[row]);
        put_number(call, areas->weight.numbers.items[row] * (parts->items[i].size / total));
        put_point(call, parts->items[i].at);
    }
}

SQL_FUNCTION(spread_demand)
{
    SquareGrid grid = {.space = &call->frame.space, .spacing = argument_number(call, "spacing", 0)};
    if (grid.spacing == 0)
        fail(FAILURE_INPUT, NULL, "argument \"spacing\" is 0, but must be above 0");
    Areas areas = {.id = KEY_COLUMN,
                   .geom = {.name = "geom", .kind = COLUMN_AREAS},
                   .weight = DEFAULT_ONE_COLUMN("weight")};
    areas.count = READ_SOURCE(call, "areas", &areas.id, &areas.geom, &areas.weight);
    frame_check_distance(&call->frame, "spacing", grid.spacing);
    warn_of_long_ways(grid.space, &areas);
    check_spacing(&grid, &areas);
    int64_t last_id = 0;
    Ints flat = ints_with_room(1);
    for (int row = 0; row < areas.count; row++) {
        Scope scope = scope_open();
        Outline outline = outline_of_row(grid.space, &areas, row);
        CellParts parts = cell_parts_of(&grid, &outline);
        if (parts.count == 0 && outline.polygon_count > 0)
            PUSH(flat, row);
        if (parts.count == 0)
            parts = parts_without_area(&areas.geom, row);
        put_parts(call, &areas, row, &parts, &last_id);
        scope_close(scope);
    }
    if (flat.count > 0)
        host_notice(psprintf("areas: a vertex stands for the polygon without area in column \"%s\" of %d %s, "
                             "starting with %s",
                             areas.geom.found_name, flat.count, flat.count == 1 ? "row" : "rows",
                             row_name(&areas.id, flat.items[0])),
                    NULL);
}
