#include "geo/lines.h"

#include "base/sort.h"

/* About 5.6 km on Earth. Longer pieces would be fewer, but stray further from their chords. */
static const double LONGEST_PIECE_DEGREES = 0.05;
/* A piece that turns through the angle t accelerates by less than 3 a t², and strays an eighth of that. */
static const double SAG_PER_SQUARED_ANGLE = 0.4;

Lines lines_new(void)
{
    Lines lines = {0};
    PUSH(lines.first_part, 0);
    PUSH(lines.first_vertex, 0);
    RESERVE(lines.vertices, 8);
    return lines;
}

void lines_close_part(Lines *lines)
{
    if (lines->vertices.count > LAST(lines->first_vertex))
        PUSH(lines->first_vertex, lines->vertices.count);
}

void lines_close_line(Lines *lines)
{
    PUSH(lines->first_part, lines->first_vertex.count - 1);
    lines->count++;
}

void lines_clear(Lines *lines)
{
    lines->count = 0;
    lines->vertices.count = 0;
    lines->first_part.count = 1;
    lines->first_vertex.count = 1;
}

Lines lines_only(const Lines *lines, int line)
{
    Lines alone = *lines;
    alone.count = 1;
    alone.first_part = (Ints){.items = lines->first_part.items + line, .count = 2};
    return alone;
}

double lines_coordinate_length(const Space *space, const Lines *lines, int line)
{
    const Point *vertices = lines->vertices.items;
    double total = 0;
    for (int part = lines->first_part.items[line]; part < lines->first_part.items[line + 1]; part++) {
        double length = 0;
        for (int v = lines->first_vertex.items[part] + 1; v < lines->first_vertex.items[part + 1]; v++)
            length += space_coordinate_length(space, vertices[v - 1], vertices[v]);
        total += length;
    }
    return total;
}

Path path_new(const Space *space)
{
    Path path = {.space = space};
    RESERVE(path.places, 8);
    RESERVE(path.positions, 8);
    return path;
}

static void extend(Path *path, Point to, double position)
{
    poll_at(path->places.count);
    PUSH(path->places, place_of(path->space, to));
    PUSH(path->positions, position);
}

void path_load(Path *path, const Lines *lines, int part)
{
    const Space *space = path->space;
    const Point *vertices = lines->vertices.items;
    int first = lines->first_vertex.items[part], last = lines->first_vertex.items[part + 1] - 1;
    double longest = 0;
    path->great_circles = lines->great_circles;
    path->places.count = 0;
    path->positions.count = 0;
    extend(path, vertices[first], 0);
    for (int vertex = first; vertex < last; vertex++) {
        Point from = vertices[vertex], to = vertices[vertex + 1];
        double start = LAST(path->positions), length = space_coordinate_length(space, from, to);
        if (length == 0)
            continue;
        int pieces = space->is_ellipsoid ? (int)(length / LONGEST_PIECE_DEGREES) + 1 : 1;
        for (int piece = 1; piece < pieces; piece++) {
            double share = (double)piece / pieces;
            extend(path, space_between(space, from, to, share, path->great_circles), start + share * length);
        }
        extend(path, to, start + length);
        longest = MAX(longest, length / pieces);
    }
    if (path->places.count == 1)
        extend(path, vertices[last], 0);

    double angle = longest * M_PI / 180;
    path->sag = space->is_ellipsoid ? SAG_PER_SQUARED_ANGLE * space->ellipsoid.a * angle * angle : 0;
}

Place path_on_piece(const Path *path, int piece, double share)
{
    const Place *ends = path->places.items + piece;
    if (share <= 0)
        return ends[0];
    if (share >= 1)
        return ends[1];
    return place_of(path->space,
                    space_between(path->space, ends[0].at, ends[1].at, share, path->great_circles));
}

double path_position(const Path *path, int piece, double share)
{
    const double *ends = path->positions.items + piece;
    return share >= 1 ? ends[1] : MIN(ends[0] + share * (ends[1] - ends[0]), ends[1]);
}

Place path_at(const Path *path, double position)
{
    const double *positions = path->positions.items;
    int piece = count_below(positions + 1, path->positions.count - 2, position);
    double length = positions[piece + 1] - positions[piece];
    return path_on_piece(path, piece, length > 0 ? (position - positions[piece]) / length : 0);
}

void append_vertex(Points *vertices, Point at)
{
    if (vertices->count == 0 || LAST(*vertices).x != at.x || LAST(*vertices).y != at.y)
        PUSH(*vertices, at);
}
