#include "geo/areas/outline.h"

#include "base/sort.h"

/* Over this much latitude, the size of a square degree can be taken as constant. */
static const double TALLEST_SIDE_DEGREES = 0.05;
/* A great circle of this length strays about a centimetre from the straight line in degrees. */
static const double LONGEST_ARC_DEGREES = 0.005;
/* A position on a side is a few operations away from the coordinates. */
static const double DUST_IN_ROUNDINGS = 4;

typedef struct {
    const Space *space;
    Outline outline;
    Doubles crossings; /* the latitudes at which the present polygon crosses the date line */
} Tracer;

static void add_side(Outline *outline, Point a, Point b)
{
    if (a.y > b.y)
        SWAP(Point, a, b);
    poll_at(outline->sides.count);
    PUSH(outline->sides, (OutlineSide){.low = a, .high = b, .polygon = outline->polygon_count});
    double largest = MAX(MAX(fabs(a.x), fabs(a.y)), MAX(fabs(b.x), fabs(b.y)));
    outline->dust = MAX(outline->dust, DUST_IN_ROUNDINGS * coordinate_error(largest));
}

/* As in PostGIS, a polygon of type geometry does not take the short way round the Earth. */
static void add_straight(Tracer *tracer, Point a, Point b)
{
    int pieces = tracer->space->is_ellipsoid ? (int)(fabs(b.y - a.y) / TALLEST_SIDE_DEGREES) + 1 : 1;
    Point from = a;
    for (int piece = 1; piece <= pieces; piece++) {
        Point to = space_between(&(Space){0}, a, b, (double)piece / pieces, false);
        add_side(&tracer->outline, from, to);
        from = to;
    }
}

static void add_short_arc(Tracer *tracer, Point a, Point b)
{
    a.x = remainder(a.x, 360);
    b.x = remainder(b.x, 360);
    if (fabs(b.x - a.x) <= 180) {
        add_side(&tracer->outline, a, b);
        return;
    }
    double before = 180 - fabs(a.x), after = 180 - fabs(b.x);
    double latitude = before > 0 ? a.y + (b.y - a.y) * (before / (before + after)) : a.y;
    add_side(&tracer->outline, a, (Point){copysign(180, a.x), latitude});
    add_side(&tracer->outline, (Point){copysign(180, b.x), latitude}, b);
    PUSH(tracer->crossings, latitude);
}

static void add_arc(Tracer *tracer, Point a, Point b)
{
    int pieces = (int)(space_coordinate_length(tracer->space, a, b) / LONGEST_ARC_DEGREES) + 1;
    Point from = a;
    for (int piece = 1; piece <= pieces; piece++) {
        Point to = space_between(tracer->space, a, b, (double)piece / pieces, true);
        add_short_arc(tracer, from, to);
        from = to;
    }
}

/* The date line is inside between every other pair of crossings. */
static void close_at_date_line(Tracer *tracer)
{
    Doubles *crossings = &tracer->crossings;
    if (crossings->count % 2) {
        double pole = copysign(90, doubles_sum(crossings->items, crossings->count));
        PUSH(*crossings, pole);
    }
    int *order = order_by(crossings->items, crossings->count);
    for (int i = 0; i < crossings->count; i += 2) {
        double south = crossings->items[order[i]], north = crossings->items[order[i + 1]];
        add_straight(tracer, (Point){-180, south}, (Point){-180, north});
        add_straight(tracer, (Point){180, south}, (Point){180, north});
    }
    memory_free(order);
    crossings->count = 0;
}

static void add_ring(Tracer *tracer, const Lines *rings, int ring)
{
    int first = rings->first_vertex.items[ring], end = rings->first_vertex.items[ring + 1];
    for (int vertex = first; vertex < end; vertex++) {
        Point from = rings->vertices.items[vertex],
              to = rings->vertices.items[vertex + 1 < end ? vertex + 1 : first];
        if (rings->great_circles && tracer->space->is_ellipsoid)
            add_arc(tracer, from, to);
        else
            add_straight(tracer, from, to);
    }
}

Outline outline_of(const Space *space, const Lines *rings, int first, int end)
{
    Tracer tracer = {.space = space};
    for (int polygon = first; polygon < end; polygon++) {
        for (int ring = rings->first_part.items[polygon]; ring < rings->first_part.items[polygon + 1]; ring++)
            add_ring(&tracer, rings, ring);
        if (tracer.crossings.count > 0)
            close_at_date_line(&tracer);
        tracer.outline.polygon_count++;
    }
    return tracer.outline;
}
