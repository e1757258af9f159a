/* Any bytes: what the EWKB reader accepts is a sound shape, which survives being written and read again. */
#include "fuzz.h"

enum { COLLECTION = 7 };

static void expect_usable(const Points *points)
{
    for (int i = 0; i < points->count; i++)
        EXPECT(fabs(points->items[i].x) <= LARGEST_NUMBER && fabs(points->items[i].y) <= LARGEST_NUMBER);
}

static void expect_sound(const Shape *shape)
{
    const Lines *lines = &shape->lines;
    int parts = lines->first_vertex.count - 1;
    expect_usable(&shape->points);
    expect_usable(&lines->vertices);
    expect_usable(&shape->rings.vertices);
    EXPECT(!shape->rings.count == !(shape->keeps_rings && (shape->contents & HAS_POLYGONS)));
    EXPECT(LAST(shape->rings.first_part) == shape->rings.first_vertex.count - 1);
    EXPECT(!(shape->contents & HAS_POINTS) == !shape->points.count);
    EXPECT(!(shape->contents & HAS_LINES) == !parts);
    EXPECT(!shape->wraps || (shape->contents & HAS_POLYGONS));
    EXPECT(lines->count == 1);
    EXPECT(lines->first_part.count == 2);
    EXPECT(LAST(lines->first_part) == parts);
    EXPECT(lines->first_vertex.items[0] == 0);
    EXPECT(LAST(lines->first_vertex) == lines->vertices.count);
    for (int part = 0; part < parts; part++)
        EXPECT(lines->first_vertex.items[part] < lines->first_vertex.items[part + 1]);
}

static void expect_round_trip(Shape shape)
{
    const int *first = shape.lines.first_vertex.items;
    int parts = shape.lines.first_vertex.count - 1;
    Bytes written = {0};
    ewkb_write_collection(&written, shape.srid, (WkbType)COLLECTION, 2);
    ewkb_write_collection(&written, 0, WKB_MULTIPOINT, shape.points.count);
    for (int i = 0; i < shape.points.count; i++)
        ewkb_write_point(&written, 0, shape.points.items[i]);
    ewkb_write_collection(&written, 0, WKB_MULTILINE, parts);
    for (int part = 0; part < parts; part++)
        ewkb_write_line(&written, 0, shape.lines.vertices.items + first[part], first[part + 1] - first[part]);

    Shape again = shape_new();
    EXPECT(ewkb_read(written.items, (size_t)written.count, &again) == EWKB_OK);
    shape.contents &= HAS_POINTS | HAS_LINES;
    shape.wraps = false;
    expect_same_shape(&again, &shape);
}

/* From a block of just that size, so that reading past its end is noticed. */
static EwkbStatus read_resized(Input input, size_t size, Shape *shape)
{
    unsigned char *bytes = NEW(unsigned char, size);
    take_bytes(&input, bytes, size);
    return ewkb_read(bytes, size, shape);
}

void check_input(Input input)
{
    Shape shape = shape_new(), reused = shape_new();
    shape.keeps_rings = input.size % 2;
    EwkbStatus status = ewkb_read(input.bytes, input.size, &shape);
    /* A false count must not reserve memory. */
    EXPECT(current_run->memory.peak <= 2048 + 2 * input.size);
    if (status != EWKB_OK)
        return;
    expect_sound(&shape);
    expect_round_trip(shape);

    EXPECT(read_resized(input, input.size + 1, &reused) == EWKB_MALFORMED);
    EXPECT(read_resized(input, input.size - 1, &reused) == EWKB_MALFORMED);
    EXPECT(read_resized(input, input.size / 2, &reused) == EWKB_MALFORMED);
    EXPECT(read_resized(input, input.size, &reused) == EWKB_OK);
    expect_same_shape(&reused, &shape);
}
