/*
 * Where a path runs inside the circle around each point. In the plane, a piece is cut with the circle by
 * solving a quadratic. On an ellipsoid, that cut of its chord is the first guess of a search for the rim on
 * true distances. Chords decide the pieces that are clearly inside or outside.
 *
 * Invariant: the pieces are taken in order, so a new stretch either extends its point's latest one or
 * lies beyond it.
 */
#include "geo/reach.h"

/* Consecutive pieces share one index query while they stay near their common chord. */
enum { MOST_PIECES_PER_QUERY = 24 };
_Static_assert(MOST_PIECES_PER_QUERY < 31, "cut_pieces has a bit for each end of a piece");

/* Secant steps converge in a few, or not at all. The halvings after them exhaust a double's digits. */
enum { LAST_SECANT_STEP = 20, MOST_RIM_STEPS = 80 };

typedef struct {
    const Path *path;
    double radius, resolution;
    double inner; /* a chord to a piece's chord that is this short is within the radius of the piece */
    double outer; /* and one this long is beyond it */
} Circle;

Reach reach_new(const PointIndex *index)
{
    Reach reach = {.index = index, .latest = NEW(int, index->count), .near = ints_with_room(16)};
    RESERVE(reach.stretches, 16);
    return reach;
}

static void add_stretch(Reach *reach, int point, double from, double to)
{
    int latest = reach->latest[point];
    Stretch *stretches = reach->stretches.items;
    if (latest < reach->stretches.count && stretches[latest].point == point && stretches[latest].to >= from) {
        stretches[latest].to = to;
        return;
    }
    reach->latest[point] = reach->stretches.count;
    PUSH(reach->stretches, (Stretch){.from = from, .to = to, .point = point});
}

bool cut_line(Vec3 a, Vec3 b, Vec3 centre, double radius, double shares[2])
{
    Vec3 along = vec_minus(b, a), offset = vec_minus(centre, a);
    double squared = vec_dot(along, along);
    double foot = squared > 0 ? vec_dot(offset, along) / squared : 0;
    double room = radius * radius - chord_squared(offset, vec_between((Vec3){0}, along, foot));
    double half = squared > 0 ? sqrt(MAX(room, 0) / squared) : 1;
    shares[0] = foot - half;
    shares[1] = foot + half;
    return room >= 0 && shares[0] <= 1 && shares[1] >= 0;
}

/* A share of a piece, and how far beyond the radius it lies. */
typedef struct {
    double share, excess;
} Probe;

static Probe probe(const Circle *circle, int piece, const Place *centre, double share)
{
    Place place = path_on_piece(circle->path, piece, share);
    return (Probe){.share = share,
                   .excess = space_distance(circle->path->space, &place, centre) - circle->radius};
}

/* The rim between two probes: secant steps from a good guess, and halving when they leave the bracket. */
static double find_rim(const Circle *circle, int piece, const Place *centre, Probe inside, Probe outside,
                       double guess)
{
    Probe previous = fabs(inside.share - guess) < fabs(outside.share - guess) ? inside : outside;
    for (int step = 0; step < MOST_RIM_STEPS; step++) {
        bool is_in_bracket = (guess - inside.share) * (guess - outside.share) < 0;
        if (step > LAST_SECANT_STEP || !is_in_bracket)
            guess = (inside.share + outside.share) / 2;
        Probe next = probe(circle, piece, centre, guess);
        if (fabs(next.excess) <= circle->resolution / 4)
            return guess;
        if (next.excess < 0)
            inside = next;
        else
            outside = next;
        if (next.excess != previous.excess)
            guess -= next.excess * (next.share - previous.share) / (next.excess - previous.excess);
        previous = next;
    }
    return outside.share;
}

/* The same as cut_line for a piece on the ellipsoid, which is short enough to enter the circle only once. */
static bool cut_curve(const Circle *circle, int piece, const Place *centre, double shares[2])
{
    const Place *ends = circle->path->places.items + piece;
    if (segment_gap_squared(ends[0].xyz, ends[1].xyz, centre->xyz) > circle->outer * circle->outer)
        return false;
    Probe at[2] = {probe(circle, piece, centre, 0), probe(circle, piece, centre, 1)};
    Probe inside = at[1].excess < at[0].excess ? at[1] : at[0];
    if (inside.excess > 0)
        inside = probe(circle, piece, centre, closest_share(ends[0].xyz, ends[1].xyz, centre->xyz));
    if (inside.excess > 0)
        return false;
    /* An arc of length r on a sphere of radius a has a chord of about r (1 - (r / a)² / 24). */
    double radius = circle->radius, bend = radius / circle->path->space->ellipsoid.a;
    cut_line(ends[0].xyz, ends[1].xyz, centre->xyz, radius * (1 - bend * bend / 24), shares);
    for (int end = 0; end < 2; end++) {
        if (at[end].excess <= 0)
            shares[end] = at[end].share;
        else
            shares[end] = find_rim(circle, piece, centre, inside, at[end], shares[end]);
    }
    return true;
}

static bool cut_piece(const Circle *circle, int piece, const Place *centre, double shares[2])
{
    if (circle->path->space->is_ellipsoid)
        return cut_curve(circle, piece, centre, shares);
    const Place *places = circle->path->places.items;
    return cut_line(places[piece].xyz, places[piece + 1].xyz, centre->xyz, circle->radius, shares);
}

/*
 * A piece with both ends further than `beyond` misses the circle. The pieces are sorted into kinds by a bit
 * each, as no branch could predict where a path crosses the rim.
 */
static void cut_pieces(Reach *reach, const Circle *circle, int first, int end, double beyond, int point)
{
    const Path *path = circle->path;
    const Place *places = path->places.items, *centre = &reach->index->places[point];
    const double *positions = path->positions.items;
    double inner_squared = circle->inner * fabs(circle->inner);
    uint32_t inside_ends = 0, near_ends = 0;
    for (int vertex = end; vertex >= first; vertex--) {
        double squared = chord_squared(places[vertex].xyz, centre->xyz);
        inside_ends = inside_ends << 1 | (squared <= inner_squared);
        near_ends = near_ends << 1 | (squared <= beyond * beyond);
    }
    uint32_t inside = inside_ends & inside_ends >> 1;
    uint32_t left = (near_ends | near_ends >> 1) & ((UINT32_C(1) << (end - first)) - 1);
    while (left) {
        int bit = __builtin_ctz(left), piece = first + bit;
        int inside_count = __builtin_ctz(~(inside >> bit));
        double shares[2];
        if (inside_count > 0)
            add_stretch(reach, point, positions[piece], positions[piece + inside_count]);
        else if (cut_piece(circle, piece, centre, shares))
            add_stretch(reach, point, path_position(path, piece, MAX(shares[0], 0)),
                        path_position(path, piece, shares[1]));
        left &= UINT32_MAX << (bit + MAX(inside_count, 1));
    }
}

static void scan_run(Reach *reach, const Circle *circle, int first, int end)
{
    const Place *places = circle->path->places.items;
    Vec3 a = places[first].xyz, b = places[end].xyz;
    double thickness = 0;
    for (int i = first + 1; i < end; i++) {
        double gap = segment_gap_squared(a, b, places[i].xyz);
        thickness = MAX(thickness, gap);
    }
    thickness = sqrt(thickness);
    index_near_segment(reach->index, a, b, circle->outer + thickness, &reach->near);

    double longest = 0;
    for (int i = first; i < end; i++)
        longest = MAX(longest, chord_squared(places[i].xyz, places[i + 1].xyz));
    /* The chord's nearest point is within half its length of an end, and at a right angle or at that end. */
    double beyond = sqrt(circle->outer * circle->outer + longest / 4) * (1 + FILTER_MARGIN);
    double core = circle->inner - thickness;
    for (int i = 0; i < reach->near.count; i++) {
        int point = reach->near.items[i];
        Vec3 centre = reach->index->places[point].xyz;
        poll_at(i);
        if (core > 0 && MAX(chord_squared(a, centre), chord_squared(b, centre)) <= core * core)
            add_stretch(reach, point, circle->path->positions.items[first],
                        circle->path->positions.items[end]);
        else
            cut_pieces(reach, circle, first, end, beyond, point);
    }
}

/* A run of several pieces stays within a diameter of its start. */
static int end_of_run(const Path *path, int first, double radius)
{
    const Place *places = path->places.items;
    int end = first + 1, furthest = MIN(path->places.count - 1, first + MOST_PIECES_PER_QUERY);
    while (end < furthest && chord_squared(places[first].xyz, places[end + 1].xyz) <= 4 * radius * radius)
        end++;
    return end;
}

void reach_find(Reach *reach, const Path *path, double radius)
{
    const Place *places = path->places.items;
    double resolution = space_resolution(path->space, places[0].at, radius + LAST(path->positions));
    Circle circle = {.path = path,
                     .radius = radius + resolution,
                     .resolution = resolution,
                     .inner = space_safe_chord(path->space, radius) - path->sag,
                     .outer = radius + 2 * resolution + path->sag};
    int pieces = path->places.count - 1;
    reach->stretches.count = 0;
    for (int first = 0; first < pieces;) {
        int end = end_of_run(path, first, radius);
        scan_run(reach, &circle, first, end);
        first = end;
    }
}
