/*
 * The price at a point is that of its nearest route, and of equally near ones the cheapest. Beyond the
 * corridor it is infinite. Along a straight piece of street, the squared distance to a straight piece of
 * route follows one of three parabolas: those of the distances to its two ends and to its line. So the price
 * can only change where a parabola meets the corridor's width or one of another price. Those shares of the
 * street are listed, with the turning points, where parabolas may touch without crossing. The price is then
 * measured at each, and once between each two. On an ellipsoid, both kinds of piece are short chords.
 *
 * Invariant: a kerb's ends are no dearer than its inside, by the rule for ties. So kerbs may be closed, and a
 * point that is cheaper than both its sides is a kerb of its own.
 */
#include "stops/walking/core/clipping.h"

#include "geo/reach.h"

/* Pairs of more chords than this take longer than halving the street, which leaves fewer near each half. */
enum { FEW_CHORDS = 6 };

/* A straight piece of street. */
typedef struct {
    int edge, piece;
    Corner ends[2];
} Leg;

/* The distance at the share t of a leg is the length of the vector that is t of the way between these. */
typedef struct {
    Vec3 ends[2];
    double cost;
} Offset;

typedef struct {
    const Corridor *corridor;
    Kerbs kerbs;
    Ints near; /* the chords that may be nearest somewhere on the leg at hand */
    VECTOR(Offset) offsets;
    Doubles shares;
} Clipping;

static double error_on(const Corridor *corridor, const Leg *leg)
{
    double size = 0;
    for (int end = 0; end < 2; end++)
        size = MAX(size, fabs(leg->ends[end].xyz.x) + fabs(leg->ends[end].xyz.y));
    return corridor->error + CHORD_ROUNDINGS * coordinate_error(size);
}

static Corner corner_at(const Leg *leg, double share)
{
    const Corner *ends = leg->ends;
    if (share >= 1)
        return ends[1];
    return (Corner){.at = MIN(ends[0].at + share * (ends[1].at - ends[0].at), ends[1].at),
                    .xyz = vec_between(ends[0].xyz, ends[1].xyz, share)};
}

static double price_at(const Clipping *clipping, const Leg *leg, double share)
{
    const Corridor *corridor = clipping->corridor;
    const Ints *near = &clipping->near;
    Vec3 at = corner_at(leg, share).xyz;
    double nearest = corridor->width, price = INFINITY, error = error_on(corridor, leg);
    host_poll();
    for (int i = 0; i < near->count; i++)
        nearest = MIN(nearest, chord_gap(corridor, near->items[i], at));
    for (int i = 0; i < near->count; i++)
        if (chord_cost(corridor, near->items[i]) < price &&
            chord_gap(corridor, near->items[i], at) <= nearest + error)
            price = chord_cost(corridor, near->items[i]);
    return price;
}

static const Kerb *kerb_that_meets(const Kerbs *kerbs, const Kerb *next)
{
    if (kerbs->list.count == 0)
        return NULL;
    const Kerb *last = &LAST(kerbs->list);
    bool meets = last->line == next->line && last->last_place >= next->first_place &&
                 last->extent.to >= next->extent.from;
    return meets ? last : NULL;
}

static bool is_point(const Kerb *kerb)
{
    return kerb->extent.from == kerb->extent.to;
}

static void add_kerb(Kerbs *kerbs, const Leg *leg, Extent shares, double cost)
{
    if (isinf(cost))
        return;
    Kerb kerb = {.line = leg->edge,
                 .first_place = leg->piece,
                 .last_place = leg->piece + 1,
                 .extent = {corner_at(leg, shares.from).at, corner_at(leg, shares.to).at},
                 .cost = cost};
    const Kerb *last = kerb_that_meets(kerbs, &kerb);
    if (last && is_point(last) && last->cost >= cost) {
        kerbs->list.count--;
        last = kerb_that_meets(kerbs, &kerb);
    }
    if (last && last->cost == cost) {
        LAST(kerbs->list).last_place = kerb.last_place;
        LAST(kerbs->list).extent.to = kerb.extent.to;
    } else if (!last || !is_point(&kerb) || cost < last->cost) {
        PUSH(kerbs->list, kerb);
    }
}

static void add_share(Clipping *clipping, double share)
{
    if (share > 0 && share < 1)
        PUSH(clipping->shares, share);
}

static void add_offsets(Clipping *clipping, const Leg *leg, int start)
{
    const Place *ends = clipping->corridor->ends.items + start;
    Vec3 along = vec_minus(ends[1].xyz, ends[0].xyz);
    double squared = vec_dot(along, along), cost = chord_cost(clipping->corridor, start);
    Offset to_first = {.cost = cost}, to_last = {.cost = cost}, to_line = {.cost = cost};
    for (int end = 0; end < 2; end++) {
        to_first.ends[end] = vec_minus(leg->ends[end].xyz, ends[0].xyz);
        to_last.ends[end] = vec_minus(leg->ends[end].xyz, ends[1].xyz);
        double foot = squared > 0 ? vec_dot(to_first.ends[end], along) / squared : 0;
        to_line.ends[end] = vec_between(to_first.ends[end], to_last.ends[end], foot);
    }
    PUSH(clipping->offsets, to_first);
    PUSH(clipping->offsets, to_last);
    PUSH(clipping->offsets, to_line);
}

/* A little beyond the width, as a door on the rim of a one-way street has no other allowance. */
static void add_rim_shares(Clipping *clipping, const Offset *offset, double error)
{
    double shares[2];
    cut_line(offset->ends[0], offset->ends[1], (Vec3){0}, clipping->corridor->width + error / 2, shares);
    add_share(clipping, shares[0]);
    add_share(clipping, shares[1]);
    add_share(clipping, (shares[0] + shares[1]) / 2);
}

/* The squares of the two distances differ by a t² + 2 b t + c. */
static void add_tie_shares(Clipping *clipping, const Offset *one, const Offset *other)
{
    Vec3 step = vec_minus(one->ends[1], one->ends[0]), other_step = vec_minus(other->ends[1], other->ends[0]);
    double a = vec_dot(step, step) - vec_dot(other_step, other_step);
    double b = vec_dot(one->ends[0], step) - vec_dot(other->ends[0], other_step);
    double c = vec_dot(one->ends[0], one->ends[0]) - vec_dot(other->ends[0], other->ends[0]);
    /* This form of the roots loses no digits, and holds for a of 0 too. */
    double larger = -b - copysign(sqrt(MAX(b * b - a * c, 0)), b);
    if (a != 0) {
        add_share(clipping, -b / a);
        add_share(clipping, larger / a);
    }
    if (larger != 0)
        add_share(clipping, c / larger);
}

static void clip_at_shares(Clipping *clipping, const Leg *leg)
{
    Doubles *shares = &clipping->shares;
    clipping->offsets.count = 0;
    for (int i = 0; i < clipping->near.count; i++)
        add_offsets(clipping, leg, clipping->near.items[i]);
    shares->count = 0;
    PUSH(*shares, 0);
    PUSH(*shares, 1);
    const Offset *offsets = clipping->offsets.items;
    for (int i = 0; i < clipping->offsets.count; i++) {
        host_poll();
        add_rim_shares(clipping, &offsets[i], error_on(clipping->corridor, leg));
        for (int j = 0; j < i; j++)
            if (offsets[i].cost != offsets[j].cost)
                add_tie_shares(clipping, &offsets[i], &offsets[j]);
    }
    shares->count = sort_distinct(shares->items, shares->count);
    for (int i = 0; i < shares->count; i++) {
        double share = shares->items[i];
        if (i > 0) {
            Extent between = {shares->items[i - 1], share};
            add_kerb(&clipping->kerbs, leg, between, price_at(clipping, leg, extent_middle(between)));
        }
        add_kerb(&clipping->kerbs, leg, (Extent){share, share}, price_at(clipping, leg, share));
    }
}

/* Fills `near`, and returns a distance within which every point of the leg has a route. */
static double find_near(Clipping *clipping, const Leg *leg)
{
    const Corridor *corridor = clipping->corridor;
    Vec3 first = leg->ends[0].xyz, last = leg->ends[1].xyz, middle = vec_between(first, last, 0.5);
    int nearest = index_nearest_segment(&corridor->index, middle);
    /* The distance to a chord is convex along the leg. */
    double furthest = MAX(chord_gap(corridor, nearest, first), chord_gap(corridor, nearest, last));
    double reach =
        MIN(furthest, corridor->width) + sqrt(chord_squared(first, middle)) + 2 * error_on(corridor, leg);
    clipping->near.count = 0;
    if (chord_gap(corridor, nearest, middle) <= reach)
        index_segments_near(&corridor->index, middle, reach, &clipping->near);
    return furthest;
}

static bool has_one_price(const Clipping *clipping)
{
    const Ints *near = &clipping->near;
    for (int i = 1; i < near->count; i++)
        if (chord_cost(clipping->corridor, near->items[i]) != chord_cost(clipping->corridor, near->items[0]))
            return false;
    return true;
}

/* It halves a leg only while that leaves a third fewer chords, so the recursion is shallow. */
static void clip_leg(Clipping *clipping, const Leg *leg, double most_worth_halving)
{
    host_poll();
    double furthest = find_near(clipping, leg);
    int count = clipping->near.count;
    if (count == 0)
        return;
    if (furthest <= clipping->corridor->width && has_one_price(clipping)) {
        add_kerb(&clipping->kerbs, leg, (Extent){0, 1},
                 chord_cost(clipping->corridor, clipping->near.items[0]));
    } else if (count <= FEW_CHORDS || count > most_worth_halving) {
        clip_at_shares(clipping, leg);
    } else {
        for (int end = 0; end < 2; end++) {
            Leg half = *leg;
            half.ends[1 - end] = corner_at(leg, 0.5);
            clip_leg(clipping, &half, count * 2.0 / 3);
        }
    }
}

static Corner corner_on(const Path *path, int piece, double share)
{
    return (Corner){.at = path_position(path, piece, share), .xyz = path_on_piece(path, piece, share).xyz};
}

static void clip_edge(Clipping *clipping, const Network *network, int edge, const bool *starts_piece)
{
    const EdgeOrigin *origin = &network->origins[edge];
    const Path *path = &clipping->kerbs.path;
    for (int piece = origin->first_place; piece < origin->last_place; piece++) {
        if (!starts_piece[piece])
            continue;
        double from = piece == origin->first_place ? origin->shares[0] : 0;
        double to = piece + 1 == origin->last_place ? origin->shares[1] : 1;
        int count = chords_in(&network->lines, piece);
        Leg leg = {.edge = edge, .piece = piece, .ends[1] = corner_on(path, piece, from)};
        for (int part = 1; part <= count; part++) {
            leg.ends[0] = leg.ends[1];
            leg.ends[1] = corner_on(path, piece, part == count ? to : from + (to - from) * part / count);
            clip_leg(clipping, &leg, INFINITY);
        }
    }
}

/* Most edges of a town are far from every route, which one look from their start shows. */
static bool may_be_near(Clipping *clipping, const Network *network, int edge)
{
    const Corridor *corridor = clipping->corridor;
    const EdgeOrigin *origin = &network->origins[edge];
    const Place *places = network->lines.path.places.items;
    Vec3 start = places[origin->first_place].xyz;
    double squared = 0;
    for (int place = origin->first_place + 1; place <= origin->last_place; place++)
        squared = MAX(squared, chord_squared(start, places[place].xyz));
    double reach = sqrt(squared) + network->lines.path.sag + corridor->width + 2 * corridor->error;
    return corridor_gap(corridor, &places[origin->first_place]) <= reach * (1 + FILTER_MARGIN);
}

Kerbs corridor_kerbs(const Corridor *corridor, const Network *network)
{
    const MeasuredLines *lines = &network->lines;
    Clipping clipping = {.corridor = corridor, .kerbs.path = lines->path};
    /* A length that the user gives is spread by fractions, which on geometry count the coordinates. */
    if (network->is_measured || lines->path.great_circles)
        clipping.kerbs.path.positions = lines->distances;
    bool *starts_piece = flags_of(&lines->pieces, lines->path.places.count);
    for (int edge = 0; edge < network->graph.edges.count && corridor->chords.count > 0; edge++) {
        if (may_be_near(&clipping, network, edge))
            clip_edge(&clipping, network, edge, starts_piece);
        poll_at(edge);
    }
    memory_free(starts_piece);
    return clipping.kerbs;
}

Extent edge_extent(const Kerbs *kerbs, const Network *network, int edge)
{
    const EdgeOrigin *origin = &network->origins[edge];
    return (Extent){path_position(&kerbs->path, origin->first_place, origin->shares[0]),
                    path_position(&kerbs->path, origin->last_place - 1, origin->shares[1])};
}
