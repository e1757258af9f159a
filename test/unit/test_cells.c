/* The cells of an area against thin strips, on random rings that cross, touch and retrace each other. */
#include "base/sort.h"
#include "geo/areas/cells.h"
#include "harness.h"

enum { SIDE = 8, MOST_POLYGONS = 3, STRIPS_PER_UNIT = 64, SAMPLES = SIDE * STRIPS_PER_UNIT };

static const Space PLANE = {0};

static Lines random_rings(Random *random)
{
    Lines rings = lines_new();
    bool on_grid = random_below(random, 2);
    for (int polygons = random_between(random, 1, MOST_POLYGONS); polygons > 0; polygons--) {
        for (int parts = random_between(random, 1, 2); parts > 0; parts--) {
            for (int vertices = random_between(random, 1, 7); vertices > 0; vertices--) {
                Point at = {.x = SIDE * random_share(random)};
                at.y = SIDE * random_share(random);
                PUSH(rings.vertices, on_grid ? (Point){round(at.x), round(at.y)} : at);
            }
            lines_close_part(&rings);
        }
        lines_close_line(&rings);
    }
    return rings;
}

/* Where the rings cross the level, each with its polygon, from left to right. */
static KeyedVector crossings_at(const Lines *rings, double y)
{
    KeyedVector crossings = {0};
    for (int polygon = 0; polygon < rings->count; polygon++)
        for (int ring = rings->first_part.items[polygon]; ring < rings->first_part.items[polygon + 1];
             ring++) {
            int first = rings->first_vertex.items[ring], count = rings->first_vertex.items[ring + 1] - first;
            for (int i = 0; i < count; i++) {
                Point a = rings->vertices.items[first + i],
                      b = rings->vertices.items[first + (i + 1) % count];
                if ((a.y > y) != (b.y > y))
                    PUSH(crossings, (Keyed){a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), polygon});
            }
        }
    sort_keyed(crossings.items, crossings.count);
    return crossings;
}

static double length_inside(const KeyedVector *crossings, double from, double to)
{
    unsigned inside = 0;
    double length = 0;
    for (int i = 0; i + 1 < crossings->count; i++) {
        inside ^= 1U << crossings->items[i].index;
        if (inside)
            length += clamp(crossings->items[i + 1].key, from, to) - clamp(crossings->items[i].key, from, to);
    }
    return length;
}

static void cells_agree_with_strips(Random *random)
{
    Lines rings = random_rings(random);
    SquareGrid grid = {.space = &PLANE, .spacing = 1 << random_below(random, 4)};
    Outline outline = outline_of(&PLANE, &rings, 0, rings.count);
    CellParts parts = cell_parts_of(&grid, &outline);
    double sizes[SIDE][SIDE] = {0}, total = 0;
    for (int i = 0; i < parts.count; i++) {
        Point at = parts.items[i].at;
        KeyedVector crossings = crossings_at(&rings, at.y);
        EXPECT(length_inside(&crossings, at.x - 1e-9, at.x + 1e-9) > 0);
        double *size = &sizes[(int)(at.y / grid.spacing)][(int)(at.x / grid.spacing)];
        EXPECT(*size == 0 && parts.items[i].size > 0);
        *size = parts.items[i].size;
        total += *size;
    }
    for (int strip = 0; strip < SAMPLES; strip++) {
        double y = (strip + 0.5) / STRIPS_PER_UNIT;
        KeyedVector crossings = crossings_at(&rings, y);
        for (int column = 0; column * grid.spacing < SIDE; column++)
            sizes[(int)(y / grid.spacing)][column] -=
                length_inside(&crossings, column * grid.spacing, (column + 1) * grid.spacing) /
                STRIPS_PER_UNIT;
    }
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            EXPECT_NEAR(sizes[row][column], 0, grid.spacing / STRIPS_PER_UNIT);
    AreaBulk bulk = {0};
    bulk_add(&bulk, &PLANE, &outline);
    EXPECT_EQUAL(bulk.size, total);
}

static void rows_are_as_high_as_the_spacing(Random *random)
{
    Space earth = space_on_ellipsoid(6378137, 1 / 298.257223563);
    SquareGrid grid = {.space = &earth, .spacing = pow(10, random_between(random, -2, 5))};
    double y = 170 * random_share(random) - 85;
    GridRow row = grid_row_at(&grid, y);
    EXPECT(row.bottom <= y && y < row.top);
    EXPECT(grid_row_at(&grid, row.top).bottom == row.top);
    double middle = (row.bottom + row.top) / 2;
    const Place *ends =
        places_of(&earth, (Point[]){{0, row.bottom}, {0, row.top}, {0, middle}, {row.cell_width, middle}}, 4);
    EXPECT_NEAR(space_distance(&earth, &ends[0], &ends[1]), grid.spacing, 1e-5 * grid.spacing);
    EXPECT_NEAR(space_distance(&earth, &ends[2], &ends[3]), grid.spacing, 2e-3 * grid.spacing);
}

int main(void)
{
    TRIALS(cells_agree_with_strips, 400);
    TRIALS(rows_are_as_high_as_the_spacing, 300);
    return finish_tests();
}
