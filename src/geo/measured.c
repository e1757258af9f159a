#include "geo/measured.h"

#include "base/sort.h"

/* The tangent of a piece is taken as its chord over this share to either side. */
static const double TANGENT_SHARE = 0.05;

static void append_part(MeasuredLines *lines, const Path *part, int line)
{
    Path *path = &lines->path;
    bool continues = path->places.count > LAST(lines->first_place);
    double start = 0, distance = 0;
    if (continues) {
        start = LAST(path->positions);
        distance = LAST(lines->distances);
    }
    for (int i = 0; i < part->places.count; i++) {
        if (i > 0) {
            distance += space_distance(path->space, &part->places.items[i - 1], &part->places.items[i]);
            PUSH(lines->pieces, path->places.count - 1);
        }
        PUSH(path->places, part->places.items[i]);
        PUSH(path->positions, start + part->positions.items[i]);
        PUSH(lines->distances, distance);
        PUSH(lines->line_of, line);
    }
    path->sag = MAX(path->sag, part->sag);
}

MeasuredLines measure_lines(const Space *space, const Lines *lines)
{
    MeasuredLines measured = {.path = path_new(space)};
    Path part = path_new(space);
    measured.path.great_circles = lines->great_circles;
    PUSH(measured.first_place, 0);
    for (int line = 0; line < lines->count; line++) {
        host_poll();
        for (int i = lines->first_part.items[line]; i < lines->first_part.items[line + 1]; i++) {
            path_load(&part, lines, i);
            append_part(&measured, &part, line);
        }
        PUSH(measured.first_place, measured.path.places.count);
    }
    return measured;
}

void measured_index(MeasuredLines *lines)
{
    if (!lines->index.entries)
        lines->index = index_build_segments(lines->path.space, lines->path.places.items, &lines->pieces);
}

double measured_length(const MeasuredLines *lines, int line)
{
    return lines->distances.items[lines->first_place.items[line + 1] - 1];
}

Spot spot_on_piece(const MeasuredLines *lines, int piece, const Place *to)
{
    const Place *ends = lines->path.places.items + piece;
    Spot spot = {.piece = piece, .share = closest_share(ends[0].xyz, ends[1].xyz, to->xyz)};
    if (lines->path.space->is_ellipsoid && spot.share > 0 && spot.share < 1) {
        /* The piece bends away from its chord, so project once more, on its tangent. */
        double low = MAX(spot.share - TANGENT_SHARE, 0), high = MIN(spot.share + TANGENT_SHARE, 1);
        spot.share =
            low + (high - low) * closest_share(path_on_piece(&lines->path, piece, low).xyz,
                                               path_on_piece(&lines->path, piece, high).xyz, to->xyz);
    }
    return spot;
}

Spot nearest_spot(const MeasuredLines *lines, const Place *to)
{
    return spot_on_piece(lines, index_nearest_segment(&lines->index, to->xyz), to);
}

/* The first piece that reaches the value. It is never the step between two parts, which has no length. */
static Spot spot_at(const double *values, int first, int last, double value)
{
    int piece = first + count_below(values + first + 1, last - first - 1, value);
    double length = values[piece + 1] - values[piece];
    return (Spot){.piece = piece, .share = length > 0 ? clamp((value - values[piece]) / length, 0, 1) : 0};
}

Spot spot_at_distance(const MeasuredLines *lines, int first, int last, double distance)
{
    return spot_at(lines->distances.items, first, last, distance);
}

/* `values` are per place, and grow along each line from 0. */
static double value_at_end(const MeasuredLines *lines, const double *values, int place)
{
    return values[lines->first_place.items[lines->line_of.items[place] + 1] - 1];
}

/* What fractions are shares of: metres on geography, else lengths in the coordinates. */
static const double *fraction_scale(const MeasuredLines *lines)
{
    return lines->path.great_circles ? lines->distances.items : lines->path.positions.items;
}

Spot spot_at_fraction(const MeasuredLines *lines, int first, int last, double fraction)
{
    const double *scale = fraction_scale(lines);
    return spot_at(scale, first, last, fraction * value_at_end(lines, scale, first));
}

Spot spot_at_coordinate_share(const MeasuredLines *lines, int line, double share)
{
    const double *positions = lines->path.positions.items;
    int first = lines->first_place.items[line], last = lines->first_place.items[line + 1] - 1;
    return spot_at(positions, first, last, share * positions[last]);
}

static double value_at(const double *values, Spot spot)
{
    const double *ends = values + spot.piece;
    return spot.share >= 1 ? ends[1] : MIN(ends[0] + spot.share * (ends[1] - ends[0]), ends[1]);
}

double spot_distance(const MeasuredLines *lines, Spot spot)
{
    return value_at(lines->distances.items, spot);
}

double spot_fraction(const MeasuredLines *lines, Spot spot)
{
    const double *scale = fraction_scale(lines);
    double length = value_at_end(lines, scale, spot.piece);
    return length > 0 ? value_at(scale, spot) / length : 0;
}

void measured_trace(const MeasuredLines *lines, Spot start, Spot end, Points *vertices)
{
    const Place *places = lines->path.places.items;
    append_vertex(vertices, spot_place(lines, start).at);
    for (int place = start.piece + 1; place <= end.piece; place++)
        append_vertex(vertices, places[place].at);
    for (int place = start.piece; place > end.piece; place--)
        append_vertex(vertices, places[place].at);
    append_vertex(vertices, spot_place(lines, end).at);
}
