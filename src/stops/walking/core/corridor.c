#include "stops/walking/core/corridor.h"

#include "base/id_map.h"

/* About 50 m on Earth. Such a chord strays from its line by at most this share of the ellipsoid's radius. */
static const double LONGEST_CHORD_DEGREES = 0.00045, CHORD_SAG = 2.5e-11;

int chords_in(const MeasuredLines *lines, int piece)
{
    if (!lines->path.space->is_ellipsoid)
        return 1;
    const double *positions = lines->path.positions.items + piece;
    return 1 + (int)((positions[1] - positions[0]) / LONGEST_CHORD_DEGREES);
}

static bool are_same(Point a, Point b)
{
    return a.x == b.x && a.y == b.y;
}

/* Routes often share their streets. `first_of_key` is per entry of `keys`. */
static void add_chord(Corridor *corridor, IdMap *keys, Ints *first_of_key, Chord chord, const Place ends[2])
{
    int key = id_map_add(keys, point_key(ends[0].at) ^ point_key(ends[1].at));
    if (key == first_of_key->count) {
        PUSH(*first_of_key, corridor->chords.count);
    } else {
        int first = first_of_key->items[key];
        const Place *known = corridor->ends.items + 2 * (size_t)first;
        int turn = are_same(known[0].at, ends[0].at) ? 0 : 1;
        if (are_same(known[turn].at, ends[0].at) && are_same(known[1 - turn].at, ends[1].at)) {
            if (chord.cost < corridor->chords.items[first].cost)
                corridor->chords.items[first] = chord;
            return;
        }
    }
    PUSH(corridor->chords, chord);
    APPEND(corridor->ends, ends, 2);
}

Corridor corridor_new(const MeasuredLines *routes, const double *costs, double width)
{
    const Space *space = routes->path.space;
    Corridor corridor = {.routes = routes, .width = width};
    RESERVE(corridor.chords, 1);
    RESERVE(corridor.ends, 2);
    IdMap keys = id_map_new(routes->pieces.count);
    Ints first_of_key = ints_with_room(routes->pieces.count), starts = {0};
    for (int i = 0; i < routes->pieces.count; i++) {
        int piece = routes->pieces.items[i], count = chords_in(routes, piece);
        Chord chord = {.piece = piece, .cost = costs[routes->line_of.items[piece]]};
        host_poll();
        for (int part = 0; part < count; part++) {
            const Place ends[2] = {path_on_piece(&routes->path, piece, (double)part / count),
                                   path_on_piece(&routes->path, piece, (part + 1.0) / count)};
            add_chord(&corridor, &keys, &first_of_key, chord, ends);
        }
    }
    for (int end = 0; end < corridor.ends.count; end++) {
        double resolution = space_resolution(space, corridor.ends.items[end].at, 0);
        corridor.error = MAX(corridor.error, CHORD_ROUNDINGS * resolution);
        if (end % 2 == 0)
            PUSH(starts, end);
    }
    if (space->is_ellipsoid)
        corridor.error += 2 * CHORD_SAG * space->ellipsoid.a;
    corridor.index = index_build_segments(space, corridor.ends.items, &starts);
    return corridor;
}

double corridor_gap(const Corridor *corridor, const Place *place)
{
    return chord_gap(corridor, index_nearest_segment(&corridor->index, place->xyz), place->xyz);
}

Stop corridor_stop(const Corridor *corridor, const Place *place, double cost)
{
    double least = corridor_gap(corridor, place);
    Ints near = {0};
    int best = NONE;
    /* Where two prices meet, the place is as far from that spot as the rounding of a double root leaves it.
     */
    for (double margin = MAX(corridor->error, DBL_MIN); best == NONE; margin *= 2) {
        verify(isfinite(margin), "a stop has the price of a route");
        index_segments_near(&corridor->index, place->xyz, least + margin, &near);
        sort_ints(near.items, near.count);
        for (int i = 0; i < near.count && best == NONE; i++)
            if (chord_cost(corridor, near.items[i]) == cost)
                best = near.items[i];
    }
    memory_free(near.items);
    Spot spot = spot_on_piece(corridor->routes, corridor->chords.items[best / 2].piece, place);
    return (Stop){.track = spot_line(corridor->routes, spot),
                  .fraction = spot_fraction(corridor->routes, spot),
                  .at = place->at};
}
