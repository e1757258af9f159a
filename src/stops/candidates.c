/*
 * A demand point is in reach from some closed stretches of a track. Along the track, the set in reach grows
 * where a stretch starts and shrinks where one ends. So it is locally maximal exactly between a start and an
 * end that follows it directly: a peak. Any stop can slide to a peak of its track without losing a point or
 * changing its cost, so one candidate for each peak is enough for an optimal choice.
 *
 * Invariant: a candidate lists only points that are within the radius of its coordinates, as they are
 * returned. The ends of stretches are rounded, so each candidate is measured before it is emitted.
 */
#include "stops/candidates.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "geo/measured.h"
#include "geo/reach.h"

enum {
    FEWEST_DECIMALS = 6, /* rounding to these also finds every coordinate that has fewer */
    MOST_DECIMALS = 14,  /* a double holds hardly more */
    RESOLUTIONS_OFF = 4  /* how far a few roundings may move a spot, in units of the space's resolution */
};

typedef struct {
    const PointIndex *demand;
    double radius;
    Path path;
    Reach reach;
    KeyedVector starts, ends;
    Ints active; /* the points in reach of the sweep */
    int *slot;   /* per active point, where it is in `active` */
    Ints found;  /* scratch */

    bool emits_spans;
    Ints edges;     /* if so, those of the points that were active at the latest stop */
    bool *is_stale; /* per point, whether it has come or gone since */
    Ints changed;   /* those points, and others */

    int track;
    double cost, length;    /* of the track */
    double part_start;      /* the length of its parts before `path` */
    double full_cover_cost; /* of the cheapest stop so far that reaches everything */
    VECTOR(Stop) stops;
    Doubles costs;
    Lists covers; /* per stop, its points or their edges */
} Sweep;

static void append_cover(Sweep *sweep, const Ints *points)
{
    if (!sweep->emits_spans) {
        lists_append(&sweep->covers, points->items, points->count);
    } else if (points == &sweep->active) {
        /* Most points that left with one track have come back with the next, and need no change. */
        while (sweep->changed.count > 0) {
            int point = POP(sweep->changed);
            if (sweep->is_stale[point])
                edges_toggle_row(&sweep->edges, point);
            sweep->is_stale[point] = false;
        }
        lists_append(&sweep->covers, sweep->edges.items, sweep->edges.count);
    } else {
        Ints edges = {0};
        for (int i = 0; i < points->count; i++)
            edges_toggle_row(&edges, points->items[i]);
        lists_append(&sweep->covers, edges.items, edges.count);
        memory_free(edges.items);
    }
}

static void emit(Sweep *sweep, double position, Point at, const Ints *points)
{
    if (points->count == 0)
        return;
    double fraction = 0;
    if (sweep->length > 0)
        fraction = clamp((sweep->part_start + position) / sweep->length, 0, 1);
    PUSH(sweep->stops, (Stop){.track = sweep->track, .fraction = fraction, .at = at});
    PUSH(sweep->costs, sweep->cost);
    append_cover(sweep, points);
    if (points->count == sweep->demand->count)
        sweep->full_cover_cost = sweep->cost;
}

/* Emits the place if it reaches all active points. */
static bool try_emit(Sweep *sweep, double position, Place place)
{
    const PointIndex *demand = sweep->demand;
    double safe = space_safe_chord(demand->space, sweep->radius) * (1 - FILTER_MARGIN);
    host_poll();
    for (int i = 0; i < sweep->active.count; i++) {
        const Place *point = &demand->places[sweep->active.items[i]];
        if (chord_squared(place.xyz, point->xyz) >= safe * safe &&
            !space_within(demand->space, &place, point, sweep->radius))
            return false;
    }
    emit(sweep, position, place.at, &sweep->active);
    return true;
}

static Place rounded(const Space *space, Point at, double scale)
{
    return place_of(space, (Point){rint(at.x * scale) / scale, rint(at.y * scale) / scale});
}

/*
 * Circles that only touch leave one spot, which rounding may hide. Tries the coordinates that it is likely
 * to have, all within the rounding error of the track.
 */
static bool emit_tight(Sweep *sweep, double position, double slack)
{
    const Space *space = sweep->demand->space;
    Place spot = path_at(&sweep->path, position);
    for (int digits = FEWEST_DECIMALS; digits <= MOST_DECIMALS; digits++) {
        Place near = rounded(space, spot.at, pow(10, digits));
        if (space_distance(space, &near, &spot) <= slack && try_emit(sweep, position, near))
            return true;
    }
    if (try_emit(sweep, position, spot))
        return true;
    /* With a radius of 0, only the point itself will do. */
    const Place *point = &sweep->demand->places[sweep->active.items[0]];
    return space_distance(space, point, &spot) <= slack && try_emit(sweep, position, *point);
}

/* The active points are all in reach from `from` to `to`, and nowhere next to that. */
static void emit_peak(Sweep *sweep, double from, double to)
{
    double middle = (from + to) / 2, end = LAST(sweep->path.positions);
    Place centre = path_at(&sweep->path, middle);
    if (try_emit(sweep, middle, centre))
        return;
    const Space *space = sweep->demand->space;
    double slack = RESOLUTIONS_OFF * space_resolution(space, centre.at, sweep->radius + end);
    if (emit_tight(sweep, middle, slack) || emit_tight(sweep, from, slack) || emit_tight(sweep, to, slack))
        return;

    /* No representable spot reaches them all, so offer what each side really reaches. */
    double margin = slack;
    if (space->is_ellipsoid)
        margin /= space->ellipsoid.a * M_PI / 180; /* positions are in degrees */
    const double positions[] = {MAX(from - margin, 0), (from + middle) / 2, middle, MIN(to + margin, end)};
    for (int i = 0; i < LENGTH_OF(positions); i++) {
        Place place = path_at(&sweep->path, positions[i]);
        index_within(sweep->demand, &place, sweep->radius, &sweep->found);
        emit(sweep, positions[i], place.at, &sweep->found);
    }
}

/* With a wide radius, most stretches start and end with the path, and need no sorting. */
static void sort_events(Sweep *sweep)
{
    const Stretch *stretches = sweep->reach.stretches.items;
    int count = sweep->reach.stretches.count;
    double end = LAST(sweep->path.positions);
    sweep->starts.count = 0;
    sweep->ends.count = 0;
    for (int i = 0; i < count; i++) {
        if (stretches[i].from == 0)
            PUSH(sweep->starts, (Keyed){0, stretches[i].point});
        if (stretches[i].to != end)
            PUSH(sweep->ends, (Keyed){stretches[i].to, stretches[i].point});
    }
    int first_starts = sweep->starts.count, early_ends = sweep->ends.count;
    for (int i = 0; i < count; i++) {
        if (stretches[i].from != 0)
            PUSH(sweep->starts, (Keyed){stretches[i].from, stretches[i].point});
        if (stretches[i].to == end)
            PUSH(sweep->ends, (Keyed){end, stretches[i].point});
    }
    if (first_starts < count)
        sort_keyed(sweep->starts.items + first_starts, count - first_starts);
    sort_keyed(sweep->ends.items, early_ends);
}

static void note_change(Sweep *sweep, int point)
{
    if (!sweep->emits_spans)
        return;
    sweep->is_stale[point] = !sweep->is_stale[point];
    if (sweep->is_stale[point])
        PUSH(sweep->changed, point);
}

static void activate(Sweep *sweep, int point)
{
    sweep->slot[point] = sweep->active.count;
    PUSH(sweep->active, point);
    note_change(sweep, point);
}

static void deactivate(Sweep *sweep, int point)
{
    int slot = sweep->slot[point];
    INVARIANT(sweep->active.items[slot] == point);
    int moved = ints_remove_at(&sweep->active, slot);
    sweep->slot[moved] = slot;
    note_change(sweep, point);
}

static void sweep_path(Sweep *sweep)
{
    reach_find(&sweep->reach, &sweep->path, sweep->radius);
    sort_events(sweep);
    const Keyed *starts = sweep->starts.items;
    int started = 0;
    for (int ended = 0; ended < sweep->ends.count; ended++) {
        Keyed end = sweep->ends.items[ended];
        int before = started;
        for (; started < sweep->starts.count && starts[started].key <= end.key; started++)
            activate(sweep, starts[started].index);
        if (started > before)
            emit_peak(sweep, starts[started - 1].key, end.key);
        deactivate(sweep, end.index);
    }
    INVARIANT(sweep->active.count == 0);
}

static void sweep_track(Sweep *sweep, const Lines *tracks, int track, double cost)
{
    sweep->track = track;
    sweep->cost = cost;
    sweep->length = lines_coordinate_length(sweep->demand->space, tracks, track);
    sweep->part_start = 0;
    for (int part = tracks->first_part.items[track]; part < tracks->first_part.items[track + 1]; part++) {
        path_load(&sweep->path, tracks, part);
        sweep_path(sweep);
        sweep->part_start += LAST(sweep->path.positions);
    }
}

void stops_measure_fractions(const Space *space, const Lines *tracks, Stop *stops, int count)
{
    if (!tracks->great_circles)
        return;
    Keyed *by_track = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        by_track[i] = (Keyed){stops[i].track, i};
    sort_keyed(by_track, count);
    for (int next = 0; next < count;) {
        int track = stops[by_track[next].index].track;
        Scope scope = scope_open();
        Lines alone = lines_only(tracks, track);
        MeasuredLines measured = measure_lines(space, &alone);
        for (; next < count && stops[by_track[next].index].track == track; next++) {
            Stop *stop = &stops[by_track[next].index];
            stop->fraction = spot_fraction(&measured, spot_at_coordinate_share(&measured, 0, stop->fraction));
            poll_at(next);
        }
        scope_close(scope);
    }
    memory_free(by_track);
}

static Sweep sweep_tracks(const Lines *tracks, const double *costs, const PointIndex *demand, double radius,
                          bool emits_spans)
{
    Sweep sweep = {.demand = demand,
                   .radius = radius,
                   .path = path_new(demand->space),
                   .reach = reach_new(demand),
                   .slot = NEW(int, demand->count),
                   .emits_spans = emits_spans,
                   .is_stale = NEW(bool, emits_spans ? demand->count : 0),
                   .full_cover_cost = INFINITY,
                   .covers = lists_new()};
    for (int track = 0; track < tracks->count && demand->count > 0; track++)
        if (costs[track] < sweep.full_cover_cost)
            sweep_track(&sweep, tracks, track, costs[track]);
    return sweep;
}

/* Numbers the points that some stop reaches, in the lists too. Returns the points. */
static Ints number_reached_points(Lists *covers, int point_count)
{
    Ints reached = flagged_indices(flags_of(&covers->entries, point_count), point_count);
    int *row_of = NEW(int, point_count);
    for (int row = 0; row < reached.count; row++)
        row_of[reached.items[row]] = row;
    for (int i = 0; i < covers->entries.count; i++) {
        covers->entries.items[i] = row_of[covers->entries.items[i]];
        poll_at(i);
    }
    return reached;
}

Candidates candidates_find(const Lines *tracks, const double *costs, const PointIndex *demand, double radius)
{
    Scope scope = scope_open();
    Sweep sweep = sweep_tracks(tracks, costs, demand, radius, false);
    Ints reached = number_reached_points(&sweep.covers, demand->count);
    Candidates candidates = {.stops = sweep.stops.items,
                             .matrix = matrix_from_columns(&sweep.covers, reached.count, sweep.costs.items),
                             .row_points = reached.items};
    scope_keep(scope, candidates.stops);
    submatrix_keep(scope, &(Submatrix){.matrix = candidates.matrix, .row_origins = candidates.row_points});
    scope_close(scope);
    return candidates;
}

SpanCandidates candidates_find_spans(const Lines *tracks, const double *costs, const PointIndex *demand,
                                     double radius)
{
    Sweep sweep = sweep_tracks(tracks, costs, demand, radius, true);
    return (SpanCandidates){.stops = sweep.stops.items,
                            .costs = sweep.costs.items,
                            .spans = {.row_count = demand->count, .edges = sweep.covers}};
}

void candidates_drop_dominated(Candidates *candidates)
{
    bool *keep = cover_undominated_columns(&candidates->matrix, false);
    Submatrix kept = matrix_select(&candidates->matrix, NULL, keep);
    for (int column = 0; column < kept.matrix.columns.count; column++)
        candidates->stops[column] = candidates->stops[kept.column_origins[column]];
    submatrix_free(&(Submatrix){.matrix = candidates->matrix});
    candidates->matrix = kept.matrix;
}
