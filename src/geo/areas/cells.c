/*
 * Each row of the grid is cut into trapezoids, whose share of a cell has a closed form. A first pass over
 * them sums each cell's size and moments, and a second finds a point inside, near the centre of gravity.
 * Only runs of cells that the area meets are held, so distant islands cost nothing.
 */
#include "geo/areas/cells.h"

#include "geo/areas/trapezoids.h"

/* With cells this much wider than rounding, little of them is lost to it. */
static const double FINEST_SPACING_IN_DUST = 1000;

typedef struct {
    double size;
    Point gravity; /* the centre of */
    Point nearest; /* to that, of the points inside so far */
    double gap;    /* between the two, squared; INFINITY before the first */
    bool holds_below_centre, holds_above_centre;
} Cell;

/* Neighbouring cells of one row. */
typedef struct {
    const Space *space;
    double dust;
    GridRow row;
    double first_column;
    VECTOR(Cell) cells;
} CellRun;

/* What a trapezoid has in one column. */
typedef struct {
    double size; /* in the coordinates; 0 if it is thinner than rounding */
    Point inside;
} Slice;

static double between(const double ends[2], double share)
{
    return ends[0] + share * (ends[1] - ends[0]);
}

static double leftmost(const Trapezoid *trapezoid)
{
    return MIN(trapezoid->left[0], trapezoid->left[1]);
}

static double rightmost(const Trapezoid *trapezoid)
{
    return MAX(trapezoid->right[0], trapezoid->right[1]);
}

/* The mean width of what lies between `from` and `to`, and left of the side. */
static double width_left_of(const double side[2], double from, double to)
{
    double low = MIN(side[0], side[1]) - from, high = MAX(side[0], side[1]) - from, width = to - from;
    double first = clamp(low, 0, width), last = clamp(high, 0, width);
    if (first == last)
        return first;
    return ((last - first) * (last + first) / 2 + (high - last) * width) / (high - low);
}

/* Narrows the range of shares to where a value that changes evenly is above 0. */
static void keep_positive(double at_bottom, double at_top, double range[2])
{
    if (at_bottom < 0 && at_top > 0)
        range[0] = MAX(range[0], at_bottom / (at_bottom - at_top));
    if (at_bottom > 0 && at_top < 0)
        range[1] = MIN(range[1], at_bottom / (at_bottom - at_top));
}

static Slice slice_of(const CellRun *run, const Trapezoid *trapezoid, double column)
{
    double from = MAX(column * run->row.cell_width, leftmost(trapezoid));
    double to = MIN((column + 1) * run->row.cell_width, rightmost(trapezoid));
    double range[2] = {0, 1}, height = trapezoid->top - trapezoid->bottom;
    keep_positive(trapezoid->right[0] - from, trapezoid->right[1] - from, range);
    keep_positive(to - trapezoid->left[0], to - trapezoid->left[1], range);
    double share = between(range, 0.5);
    double left = MAX(between(trapezoid->left, share), from),
           right = MIN(between(trapezoid->right, share), to);
    if (right - left <= run->dust || (range[1] - range[0]) * height <= run->dust)
        return (Slice){0};
    return (Slice){.size = height * (width_left_of(trapezoid->right, from, to) -
                                     width_left_of(trapezoid->left, from, to)),
                   .inside = {(left + right) / 2, trapezoid->bottom + share * height}};
}

static bool holds(const Trapezoid *trapezoid, double x, double y, double margin)
{
    if (y < trapezoid->bottom || y > trapezoid->top)
        return false;
    double share = (y - trapezoid->bottom) / (trapezoid->top - trapezoid->bottom);
    return between(trapezoid->left, share) + margin < x && x < between(trapezoid->right, share) - margin;
}

static Point centre_of(const CellRun *run, int cell)
{
    return (Point){(run->first_column + cell + 0.5) * run->row.cell_width,
                   (run->row.bottom + run->row.top) / 2};
}

static double column_at(const CellRun *run, double x)
{
    return floor(x / run->row.cell_width);
}

static double true_scale(const Space *space, const Trapezoid *trapezoid)
{
    Point units = unit_lengths_at(space, (trapezoid->bottom + trapezoid->top) / 2);
    return units.x * units.y;
}

/* The centre is tested from just below and above, as it may lie on a level side. */
static void weigh_cells(CellRun *run, const Trapezoid *trapezoid)
{
    double scale = true_scale(run->space, trapezoid);
    int last = (int)(column_at(run, rightmost(trapezoid)) - run->first_column);
    for (int i = (int)(column_at(run, leftmost(trapezoid)) - run->first_column); i <= last; i++) {
        Slice slice = slice_of(run, trapezoid, run->first_column + i);
        double size = scale * slice.size;
        poll_at(i);
        if (size <= 0)
            continue;
        Cell *cell = &run->cells.items[i];
        cell->size += size;
        cell->gravity = space_between(&(Space){0}, cell->gravity, slice.inside, size / cell->size, false);
        Point centre = centre_of(run, i);
        cell->holds_below_centre |= holds(trapezoid, centre.x, centre.y - run->dust, run->dust);
        cell->holds_above_centre |= holds(trapezoid, centre.x, centre.y + run->dust, run->dust);
    }
}

static bool holds_centre(const Cell *cell)
{
    return cell->holds_below_centre && cell->holds_above_centre;
}

static void offer_points(CellRun *run, const Trapezoid *trapezoid)
{
    int last = (int)(column_at(run, rightmost(trapezoid)) - run->first_column);
    for (int i = (int)(column_at(run, leftmost(trapezoid)) - run->first_column); i <= last; i++) {
        Cell *cell = &run->cells.items[i];
        poll_at(i);
        if (holds_centre(cell))
            continue;
        Slice slice = slice_of(run, trapezoid, run->first_column + i);
        double dx = slice.inside.x - cell->gravity.x, dy = slice.inside.y - cell->gravity.y;
        if (slice.size > 0 && dx * dx + dy * dy < cell->gap) {
            cell->gap = dx * dx + dy * dy;
            cell->nearest = slice.inside;
        }
    }
}

/* `members` are the trapezoids of one run, keyed by their first column. */
static void add_run(CellRun *run, const Trapezoid *trapezoids, const Keyed *members, int count,
                    double last_column, CellParts *parts)
{
    run->first_column = members[0].key;
    run->cells.count = 0;
    do
        PUSH(run->cells, (Cell){.gap = INFINITY});
    while (run->first_column + run->cells.count <= last_column);
    for (int i = 0; i < count; i++) {
        host_poll();
        weigh_cells(run, &trapezoids[members[i].index]);
    }
    for (int i = 0; i < count; i++) {
        host_poll();
        offer_points(run, &trapezoids[members[i].index]);
    }
    for (int i = 0; i < run->cells.count; i++) {
        const Cell *cell = &run->cells.items[i];
        if (cell->size > 0)
            PUSH(*parts, (CellPart){.at = holds_centre(cell) ? centre_of(run, i) : cell->nearest,
                                    .size = cell->size});
    }
}

static void add_row(CellRun *run, const Trapezoids *trapezoids, KeyedVector *order, CellParts *parts)
{
    order->count = 0;
    for (int i = 0; i < trapezoids->count; i++)
        PUSH(*order, (Keyed){.key = column_at(run, leftmost(&trapezoids->items[i])), .index = i});
    sort_keyed(order->items, order->count);
    for (int first = 0, end = 0; first < order->count; first = end) {
        double last_column = order->items[first].key;
        for (; end < order->count && order->items[end].key <= last_column; end++)
            last_column =
                MAX(last_column, column_at(run, rightmost(&trapezoids->items[order->items[end].index])));
        add_run(run, trapezoids->items, order->items + first, end - first, last_column, parts);
    }
}

CellParts cell_parts_of(const SquareGrid *grid, const Outline *outline)
{
    CellParts parts = {0};
    KeyedVector order = {0};
    AreaSweep sweep = area_sweep_new(outline);
    CellRun run = {.space = grid->space, .dust = outline->dust};
    while (isfinite(area_sweep_bottom(&sweep))) {
        run.row = grid_row_at(grid, area_sweep_bottom(&sweep));
        area_sweep_to(&sweep, run.row.top);
        add_row(&run, &sweep.found, &order, &parts);
    }
    return parts;
}

void bulk_add(AreaBulk *bulk, const Space *space, const Outline *outline)
{
    AreaSweep sweep = area_sweep_new(outline);
    area_sweep_to(&sweep, INFINITY);
    for (int i = 0; i < sweep.found.count; i++) {
        const Trapezoid *trapezoid = &sweep.found.items[i];
        double width = between(trapezoid->right, 0.5) - between(trapezoid->left, 0.5);
        bulk->size += true_scale(space, trapezoid) * MAX(width, 0) * (trapezoid->top - trapezoid->bottom);
        poll_at(i);
    }
    for (int i = 0; i < outline->sides.count; i++) {
        const OutlineSide *side = &outline->sides.items[i];
        Point units = unit_lengths_at(space, side->low.y);
        bulk->extent +=
            (units.x * fabs(side->high.x - side->low.x) + units.y * (side->high.y - side->low.y)) / 2;
        poll_at(i);
    }
    double dust = space->is_ellipsoid ? GEODESIC_ERROR * space->ellipsoid.a : outline->dust;
    bulk->finest_spacing = MAX(bulk->finest_spacing, FINEST_SPACING_IN_DUST * dust);
}

double bulk_cells(const AreaBulk *bulk, double spacing)
{
    return (bulk->size / spacing + bulk->extent) / spacing;
}

double bulk_spacing_for(const AreaBulk *bulk, double cells)
{
    return (bulk->extent + sqrt(bulk->extent * bulk->extent + 4 * cells * bulk->size)) / (2 * cells);
}
