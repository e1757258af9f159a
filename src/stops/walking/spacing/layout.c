#include "stops/walking/spacing/layout.h"

#include "base/random.h"

/* Beyond the stretches that they visit. */
enum { WORK_PER_STRETCH = 4, WORK_PER_STOP = 100, WORK_PER_SQUARE = 10, WORK_PER_CUT = 20 };
enum { SIZE_PROBES = 64 };

/* A look around a stretch of ordinary length then takes about two squares each way. */
static double square_size_for(const Spaced *spaced)
{
    int probes = MIN(SIZE_PROBES, spaced->stretches.count);
    double size = 2 * spaced->spacing.rim;
    for (int64_t probe = 0; probe < probes; probe++) {
        int64_t index = probe * spaced->stretches.count / probes;
        Stretch stretch = spaced->stretches.items[index];
        int kerb = spaced->kerb_of.items[index];
        Place from = stand_place(spaced->kerbs, (Stand){kerb, stretch.from});
        Place to = stand_place(spaced->kerbs, (Stand){kerb, stretch.to});
        size += sqrt(chord_squared(from.xyz, to.xyz)) / probes;
    }
    return size;
}

static void open_row(StopLayout *layout, int row)
{
    layout->open_scores[row] = layout->scores[row];
    layout->open_slots[row] = layout->open.count;
    PUSH(layout->open, row);
}

StopLayout layout_for(const Spaced *spaced)
{
    int rows = spaced->row_count;
    StopLayout layout = {.spaced = spaced,
                         .live = ints_with_room(1),
                         .spare = ints_with_room(1),
                         .scores = NEW(double, rows),
                         .open_scores = NEW(double, rows),
                         .coverage = NEW(int, rows),
                         .holders = NEW(int, rows),
                         .open = ints_with_room(rows),
                         .open_slots = NEW(int, rows),
                         .square_size = square_size_for(spaced),
                         .buckets = ints_filled(rows + 1, NONE),
                         .bucket_count = rows + 1,
                         .freed = ints_with_room(1),
                         .near = ints_with_room(1)};
    RESERVE(layout.stops, 1);
    RESERVE(layout.journal, 1);
    RESERVE(layout.outline, 1);
    RESERVE(layout.blocked, 1);
    RESERVE(layout.clear, 1);
    for (int row = 0; row < rows; row++) {
        if (spaced->quota.weights[row] == 0)
            continue;
        layout.scores[row] = spaced->needs_all ? 1 : spaced->quota.weights[row];
        open_row(&layout, row);
    }
    return layout;
}

/* The plane lies in the middle of a layer. */
static int64_t square_on_axis(const StopLayout *layout, double coordinate)
{
    return (int64_t)floor(coordinate / layout->square_size + 0.5);
}

static uint64_t square_key(int64_t x, int64_t y, int64_t z)
{
    return scramble(scramble(scramble((uint64_t)z) + (uint64_t)y) + (uint64_t)x);
}

static int *bucket_of(const StopLayout *layout, uint64_t square)
{
    return &layout->buckets[(square >> 32) * (uint64_t)layout->bucket_count >> 32];
}

static void hold(PlacedStop *stop, double score, int sign)
{
    stop->held += sign * score;
    stop->held_rows += sign;
}

static void serve_row(StopLayout *layout, int stop, int row)
{
    if (layout->coverage[row] == 0) {
        int slot = layout->open_slots[row];
        layout->open_slots[ints_remove_at(&layout->open, slot)] = slot;
        layout->open_scores[row] = 0;
        layout->score += layout->scores[row];
        layout->weight += layout->spaced->quota.weights[row];
        hold(&layout->stops.items[stop], layout->scores[row], 1);
    } else if (layout->coverage[row] == 1) {
        hold(&layout->stops.items[layout->holders[row]], layout->scores[row], -1);
    }
    layout->coverage[row]++;
    layout->holders[row] ^= stop;
}

static void leave_row(StopLayout *layout, int stop, int row)
{
    layout->coverage[row]--;
    layout->holders[row] ^= stop;
    if (layout->coverage[row] == 0) {
        open_row(layout, row);
        PUSH(layout->freed, row);
        layout->score -= layout->scores[row];
        layout->weight -= layout->spaced->quota.weights[row];
    } else if (layout->coverage[row] == 1) {
        hold(&layout->stops.items[layout->holders[row]], layout->scores[row], 1);
    }
}

int layout_add_stop(StopLayout *layout, Stand stand)
{
    int stop = layout->spare.count ? POP(layout->spare) : layout->stops.count;
    if (stop == layout->stops.count)
        PUSH(layout->stops, (PlacedStop){0});
    Place place = stand_place(layout->spaced->kerbs, stand);
    uint64_t square = square_key(square_on_axis(layout, place.xyz.x), square_on_axis(layout, place.xyz.y),
                                 square_on_axis(layout, place.xyz.z));
    int *bucket = bucket_of(layout, square);
    layout->stops.items[stop] = (PlacedStop){
        .stand = stand, .place = place, .slot = layout->live.count, .square = square, .next = *bucket};
    *bucket = stop;
    PUSH(layout->live, stop);
    PUSH(layout->journal, (LayoutChange){.stop = stop});
    layout->cost += stand_cost(layout->spaced, stand);
    Frontage near = frontage_at(layout->spaced, stand);
    for (int i = 0; i < near.count; i++)
        if (stretch_holds(near.stretches[i], stand.at))
            serve_row(layout, stop, near.stretches[i].point);
    layout->work += WORK_PER_STOP + WORK_PER_STRETCH * (int64_t)near.count;
    return stop;
}

void layout_remove_stop(StopLayout *layout, int stop)
{
    PlacedStop *own = &layout->stops.items[stop];
    int *link = bucket_of(layout, own->square);
    while (*link != stop)
        link = &layout->stops.items[*link].next;
    *link = own->next;
    layout->stops.items[ints_remove_at(&layout->live, own->slot)].slot = own->slot;
    own->slot = NONE;
    PUSH(layout->spare, stop);
    PUSH(layout->journal, (LayoutChange){.stop = NONE, .stand = own->stand});
    layout->cost = layout->live.count ? layout->cost - stand_cost(layout->spaced, own->stand) : 0;
    Frontage near = frontage_at(layout->spaced, own->stand);
    for (int i = 0; i < near.count; i++)
        if (stretch_holds(near.stretches[i], own->stand.at))
            leave_row(layout, stop, near.stretches[i].point);
    layout->work += WORK_PER_STOP + WORK_PER_STRETCH * (int64_t)near.count;
}

void layout_undo_changes(StopLayout *layout)
{
    for (int i = layout->journal.count - 1; i >= 0; i--) {
        LayoutChange change = layout->journal.items[i];
        if (change.stop == NONE)
            layout_add_stop(layout, change.stand);
        else
            layout_remove_stop(layout, change.stop);
    }
    layout->journal.count = 0;
}

void layout_set_stands(StopLayout *layout, const Stands *stands)
{
    while (layout->live.count) {
        poll_at(layout->live.count);
        layout_remove_stop(layout, LAST(layout->live));
    }
    layout->weight = 0;
    layout->score = 0;
    for (int i = 0; i < stands->count; i++) {
        poll_at(i);
        layout_add_stop(layout, stands->items[i]);
    }
}

void layout_get_stands(const StopLayout *layout, Stands *stands)
{
    stands->count = 0;
    for (int i = 0; i < layout->live.count; i++)
        PUSH(*stands, layout->stops.items[layout->live.items[i]].stand);
}

void layout_raise_score(StopLayout *layout, int row, double by)
{
    INVARIANT(layout->coverage[row] == 0);
    layout->scores[row] += by;
    layout->open_scores[row] = layout->scores[row];
}

static void add_square(StopLayout *layout, uint64_t square)
{
    for (int stop = *bucket_of(layout, square); stop != NONE; stop = layout->stops.items[stop].next)
        if (layout->stops.items[stop].square == square)
            PUSH(layout->near, stop);
}

/* Fills `near` with at least the stops whose chord to the box is within the spacing. */
static void find_near(StopLayout *layout, Box box)
{
    double rim = layout->spaced->spacing.rim;
    const double lows[] = {box.low.x, box.low.y, box.low.z}, highs[] = {box.high.x, box.high.y, box.high.z};
    int64_t first[3], last[3];
    double squares = 1;
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = square_on_axis(layout, lows[axis] - rim);
        last[axis] = square_on_axis(layout, highs[axis] + rim);
        squares *= (double)(last[axis] - first[axis] + 1);
    }
    layout->near.count = 0;
    if (squares >= layout->live.count) {
        ASSIGN(layout->near, layout->live);
    } else {
        for (int64_t z = first[2]; z <= last[2]; z++)
            for (int64_t y = first[1]; y <= last[1]; y++)
                for (int64_t x = first[0]; x <= last[0]; x++)
                    add_square(layout, square_key(x, y, z));
    }
    layout->work += WORK_PER_STOP + WORK_PER_SQUARE * (int64_t)MIN(squares, (double)layout->live.count);
}

const Ints *layout_stops_too_near(StopLayout *layout, const Place *place)
{
    Ints *near = &layout->near;
    find_near(layout, (Box){.low = place->xyz, .high = place->xyz});
    for (int i = near->count - 1; i >= 0; i--)
        if (!are_too_near(layout->spaced, place, &layout->stops.items[near->items[i]].place))
            ints_remove_at(near, i);
    return near;
}

static Box box_of(const Outline *outline)
{
    Box box = {.low = outline->items[0].xyz, .high = outline->items[0].xyz};
    for (int i = 1; i < outline->count; i++) {
        Vec3 at = outline->items[i].xyz;
        box.low = (Vec3){MIN(box.low.x, at.x), MIN(box.low.y, at.y), MIN(box.low.z, at.z)};
        box.high = (Vec3){MAX(box.high.x, at.x), MAX(box.high.y, at.y), MAX(box.high.z, at.z)};
    }
    return box;
}

static void block_around(StopLayout *layout, Vec3 centre, double chord)
{
    for (int i = 0; i + 1 < layout->outline.count; i++) {
        const Corner *ends = layout->outline.items + i;
        double shares[2], length = ends[1].at - ends[0].at;
        if (!cut_line(ends[0].xyz, ends[1].xyz, centre, chord, shares))
            continue;
        Extent block = {ends[0].at + MAX(shares[0], 0) * length,
                        shares[1] >= 1 ? ends[1].at : ends[0].at + shares[1] * length};
        if (layout->blocked.count && LAST(layout->blocked).to == block.from)
            LAST(layout->blocked).to = block.to;
        else
            PUSH(layout->blocked, block);
    }
    layout->work += WORK_PER_CUT * (int64_t)layout->outline.count;
}

const Extents *layout_clear_parts(StopLayout *layout, int kerb, Extent extent)
{
    const Spaced *spaced = layout->spaced;
    double chord = space_safe_chord(spaced->kerbs->path.space, spaced->spacing.rim);
    kerb_outline(spaced->kerbs, kerb, extent, &layout->outline);
    Box box = box_of(&layout->outline);
    find_near(layout, box);
    layout->blocked.count = 0;
    for (int i = 0; i < layout->near.count; i++) {
        Vec3 centre = layout->stops.items[layout->near.items[i]].place.xyz;
        if (box_gap_squared(&box, centre) <= chord * chord)
            block_around(layout, centre, chord);
    }
    extents_between(extent, &layout->blocked, &layout->clear);
    return &layout->clear;
}
