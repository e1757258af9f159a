/*
 * Every place of the lines starts as a junction of its own. Junctions are merged where vertices coincide,
 * and where an end is within the snap of another part, which may add a junction inside a piece. Each part
 * is then cut at its ends and at the junctions that were joined, and each merged set becomes a node.
 */
#include "graph/noding.h"

#include <stdio.h>

#include "base/id_map.h"
#include "base/run.h"
#include "base/union_find.h"

/* A loose end counts as a near miss within this share of the mean line length. */
static const double NEAR_MISS = 1e-4;

/* Junctions are numbered as the places are, and those inside pieces after them. */
typedef struct {
    MeasuredLines *lines;
    int *part_of; /* per place, the first place of its part; then one NONE, as for a line left out */
    Ints parents;
    bool *is_joined; /* per place */
    VECTOR(Spot) inner;
} Junctions;

static bool is_end(const Junctions *junctions, int place)
{
    const int *part_of = junctions->part_of;
    if (part_of[place] == NONE)
        return false;
    return place == 0 || part_of[place - 1] != part_of[place] || part_of[place + 1] != part_of[place];
}

static int *number_parts(const MeasuredLines *lines)
{
    int *part_of = ints_filled(lines->path.places.count + 1, NONE);
    for (int i = 0; i < lines->pieces.count; i++) {
        int piece = lines->pieces.items[i];
        if (part_of[piece] == NONE)
            part_of[piece] = piece;
        part_of[piece + 1] = part_of[piece];
    }
    return part_of;
}

/* On an ellipsoid, 180 and -180 are one longitude, and a pole has all of them. */
static int64_t hash_of(const Space *space, Point at)
{
    if (space->is_ellipsoid)
        at.x = fabs(at.y) == 90 ? 0 : at.x - 360 * floor((at.x + 180) / 360);
    return point_key(at);
}

static void join_shared_vertices(Junctions *junctions)
{
    const Path *path = &junctions->lines->path;
    IdMap seen = id_map_new(path->places.count);
    Ints first_with_hash = ints_with_room(8);
    for (int place = 0; place < path->places.count; place++) {
        if (junctions->part_of[place] == NONE)
            continue;
        const Place *at = &path->places.items[place];
        int number = id_map_add(&seen, hash_of(path->space, at->at));
        if (number == first_with_hash.count) {
            PUSH(first_with_hash, place);
            continue;
        }
        int first = first_with_hash.items[number];
        if (space_within(path->space, at, &path->places.items[first],
                         space_resolution(path->space, at->at, 0))) {
            join_sets(junctions->parents.items, place, first);
            junctions->is_joined[place] = true;
            junctions->is_joined[first] = true;
        }
    }
    id_map_free(&seen);
}

static void join_to_spot(Junctions *junctions, int end, Spot spot)
{
    int junction = spot.share >= 1 ? spot.piece + 1 : spot.piece;
    if (spot.share > 0 && spot.share < 1) {
        junction = junctions->parents.count;
        PUSH(junctions->parents, junction);
        PUSH(junctions->inner, spot);
    } else {
        junctions->is_joined[junction] = true;
    }
    junctions->is_joined[end] = true;
    join_sets(junctions->parents.items, end, junction);
}

/* Joins an end to the nearest spot of each other part within `snap`. Returns the distance to the nearest. */
static double snap_end(Junctions *junctions, int end, double snap, double reach, Ints *near)
{
    const MeasuredLines *lines = junctions->lines;
    const Space *space = lines->path.space;
    const Place *at = &lines->path.places.items[end];
    double resolution = space_resolution(space, at->at, snap), least = INFINITY, best = INFINITY;
    Spot best_spot = {0};
    index_segments_near(&lines->index, at->xyz, reach + resolution + lines->path.sag, near);
    sort_ints(near->items, near->count);
    for (int i = 0; i < near->count; i++) {
        int part = junctions->part_of[near->items[i]];
        Spot spot = spot_on_piece(lines, near->items[i], at);
        Place place = spot_place(lines, spot);
        double distance = part == junctions->part_of[end] ? INFINITY : space_distance(space, at, &place);
        if (distance < best) {
            best = distance;
            best_spot = spot;
        }
        if (i + 1 < near->count && junctions->part_of[near->items[i + 1]] == part)
            continue;
        if (best <= snap + resolution)
            join_to_spot(junctions, end, best_spot);
        least = MIN(least, best);
        best = INFINITY;
    }
    return least;
}

static double mean_line_length(const Junctions *junctions)
{
    const MeasuredLines *lines = junctions->lines;
    int count = 0;
    double total = 0;
    for (int line = 0; line + 1 < lines->first_place.count; line++) {
        if (junctions->part_of[lines->first_place.items[line]] == NONE)
            continue;
        total += measured_length(lines, line);
        count++;
    }
    return total / MAX(count, 1);
}

static void snap_ends(Junctions *junctions, double snap, NearMisses *near_misses)
{
    const MeasuredLines *lines = junctions->lines;
    double widest = 0;
    double reach = snap > 0 ? snap : NEAR_MISS * mean_line_length(junctions);
    Ints near = {0};
    for (int place = 0; place < lines->path.places.count; place++) {
        if (!is_end(junctions, place))
            continue;
        double distance = snap_end(junctions, place, snap, reach, &near);
        if (distance <= reach && !junctions->is_joined[place]) {
            PUSH(*near_misses, (NearMiss){.row = lines->line_of.items[place],
                                          .at = lines->path.places.items[place].at,
                                          .distance = distance});
            widest = MAX(widest, distance);
        }
    }
    int misses = near_misses->count;
    detail_set("near_misses", misses);
    if (misses) {
        char message[120];
        snprintf(message, sizeof message, "edges: %d line %s another line by at most %.2g", misses,
                 misses == 1 ? "end misses" : "ends miss", widest);
        host_notice(message, "Pass a snap of more than that to join them.");
    }
}

static void add_cut(Noding *noding, Section *open, Spot spot, int node, bool starts_part)
{
    open->spots[1] = spot;
    open->nodes[1] = node;
    if (!starts_part)
        PUSH(noding->sections, *open);
    *open = (Section){.spots = {spot}, .nodes = {node}};
}

/* The inner junctions in order along the lines, keyed by their pieces. The sort is stable. */
static Keyed *order_inner(const Junctions *junctions)
{
    int count = junctions->inner.count;
    Keyed *order = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){junctions->inner.items[i].share, i};
    sort_keyed(order, count);
    for (int i = 0; i < count; i++)
        order[i].key = junctions->inner.items[order[i].index].piece;
    sort_keyed(order, count);
    return order;
}

static int node_of(Junctions *junctions, IdMap *nodes, int junction)
{
    return id_map_add(nodes, find_root(junctions->parents.items, junction));
}

static void cut_into_sections(Junctions *junctions, Noding *noding)
{
    int places = junctions->lines->path.places.count, next = 0;
    const Keyed *order = order_inner(junctions);
    IdMap nodes = id_map_new(0);
    Section open = {0};
    for (int place = 0; place < places; place++) {
        poll_at(place);
        if (is_end(junctions, place) || junctions->is_joined[place]) {
            bool starts_part = junctions->part_of[place] == place;
            Spot spot = {.piece = place - 1, .share = 1};
            if (starts_part)
                spot = (Spot){.piece = place, .share = 0};
            add_cut(noding, &open, spot, node_of(junctions, &nodes, place), starts_part);
        }
        for (; next < junctions->inner.count && order[next].key == place; next++) {
            int inner = order[next].index;
            add_cut(noding, &open, junctions->inner.items[inner], node_of(junctions, &nodes, places + inner),
                    false);
        }
    }
    INVARIANT(next == junctions->inner.count);
    noding->node_count = nodes.ids.count;
}

Noding node_lines(MeasuredLines *lines, double snap)
{
    Noding noding = {0};
    RESERVE(noding.sections, 8);
    RESERVE(noding.near_misses, 1);
    measured_index(lines);
    Scope scope = scope_open();
    int count = lines->path.places.count;
    Junctions junctions = {.lines = lines,
                           .part_of = number_parts(lines),
                           .parents = {.items = ints_identity(count), .count = count, .capacity = count},
                           .is_joined = NEW(bool, count)};
    RESERVE(junctions.inner, 1);
    join_shared_vertices(&junctions);
    snap_ends(&junctions, snap, &noding.near_misses);
    cut_into_sections(&junctions, &noding);
    scope_close(scope);
    return noding;
}
