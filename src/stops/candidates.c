#include "stops/candidates.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "geo/reach.h"

typedef struct {
    const PointIndex *demand;
    double radius;
    Path path;
    Reach reach;
    KeyedVector starts, ends;
    Ints active; /* the points in reach of the sweep */
    int *slot;   /* per active point, where it is in `active` */
    Ints found;

    int track;
    double cost, length, part_start;
    double full_cover_cost; /* of the cheapest stop so far that reaches everything */
    VECTOR(Stop) stops;
    Doubles costs;
    Lists covers;
} Sweep;

static void emit(Sweep *sweep, double position, Point at, const Ints *points)
{
    if (points->count == 0)
        return;
    double fraction = sweep->length > 0 ? clamp((sweep->part_start + position) / sweep->length, 0, 1) : 0;
    PUSH(sweep->stops, (Stop){sweep->track, fraction, at});
    PUSH(sweep->costs, sweep->cost);
    lists_append(&sweep->covers, points->items, points->count);
    if (points->count == sweep->demand->count)
        sweep->full_cover_cost = sweep->cost;
}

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
static bool emit_tight(Sweep *sweep, double position, double resolution)
{
    const Space *space = sweep->demand->space;
    Place spot = path_at(&sweep->path, position);
    for (int digits = 6; digits <= 14; digits++) {
        Place near = rounded(space, spot.at, pow(10, digits));
        if (space_distance(space, &near, &spot) <= 4 * resolution && try_emit(sweep, position, near))
            return true;
    }
    const Place *point = &sweep->demand->places[sweep->active.items[0]];
    return try_emit(sweep, position, spot) ||
           (space_distance(space, point, &spot) <= 4 * resolution && try_emit(sweep, position, *point));
}

/* The active points are all in reach from `from` to `to`, and nowhere next to that. */
static void emit_peak(Sweep *sweep, double from, double to)
{
    double middle = (from + to) / 2, end = LAST(sweep->path.positions);
    Place centre = path_at(&sweep->path, middle);
    if (try_emit(sweep, middle, centre))
        return;
    const Space *space = sweep->demand->space;
    double resolution = space_resolution(space, centre.at, sweep->radius + end);
    if (emit_tight(sweep, middle, resolution) || emit_tight(sweep, from, resolution) ||
        emit_tight(sweep, to, resolution))
        return;

    /* No representable spot reaches them all, so offer what each side really reaches. */
    double margin = 4 * resolution / (space->is_ellipsoid ? space->ellipsoid.a * M_PI / 180 : 1);
    const double positions[] = {MAX(from - margin, 0), (from + middle) / 2, middle, MIN(to + margin, end)};
    for (int i = 0; i < LENGTH_OF(positions); i++) {
        Place place = path_at(&sweep->path, positions[i]);
        index_within(sweep->demand, &place, sweep->radius, &sweep->found);
        emit(sweep, positions[i], place.at, &sweep->found);
    }
}

static void sort_events(Sweep *sweep)
{
    sweep->starts.count = sweep->ends.count = 0;
    for (int i = 0; i < sweep->reach.stretches.count; i++) {
        Stretch stretch = sweep->reach.stretches.items[i];
        PUSH(sweep->starts, (Keyed){stretch.from, stretch.point});
        PUSH(sweep->ends, (Keyed){stretch.to, stretch.point});
    }
    sort_keyed(sweep->starts.items, sweep->starts.count);
    sort_keyed(sweep->ends.items, sweep->ends.count);
}

/* The set in reach is maximal wherever a stretch ends right after one has started. */
static void sweep_path(Sweep *sweep)
{
    reach_find(&sweep->reach, &sweep->path, sweep->radius);
    sort_events(sweep);
    const Keyed *starts = sweep->starts.items;
    for (int started = 0, ended = 0; ended < sweep->ends.count; ended++) {
        Keyed end = sweep->ends.items[ended];
        int before = started;
        for (; started < sweep->starts.count && starts[started].key <= end.key; started++) {
            sweep->slot[starts[started].index] = sweep->active.count;
            PUSH(sweep->active, starts[started].index);
        }
        if (started > before)
            emit_peak(sweep, starts[started - 1].key, end.key);
        sweep->slot[ints_remove_at(&sweep->active, sweep->slot[end.index])] = sweep->slot[end.index];
    }
}

Candidates candidates_find(const Lines *tracks, const double *costs, const PointIndex *demand, double radius)
{
    Scope scope = scope_open();
    Sweep sweep = {demand,
                   radius,
                   path_new(demand->space),
                   reach_new(demand),
                   .slot = NEW(int, demand->count),
                   .full_cover_cost = INFINITY,
                   .covers = lists_new()};
    for (int track = 0; track < tracks->count && demand->count; track++) {
        if (costs[track] >= sweep.full_cover_cost)
            continue;
        sweep.track = track;
        sweep.cost = costs[track];
        sweep.length = lines_coordinate_length(demand->space, tracks, track);
        sweep.part_start = 0;
        for (int part = tracks->first_part.items[track]; part < tracks->first_part.items[track + 1]; part++) {
            path_load(&sweep.path, tracks, part);
            sweep_path(&sweep);
            sweep.part_start += LAST(sweep.path.positions);
        }
    }
    Candidates candidates = {sweep.stops.items,
                             matrix_from_columns(&sweep.covers, demand->count, sweep.costs.items)};
    scope_keep(scope, candidates.stops);
    submatrix_keep(scope, &(Submatrix){candidates.matrix});
    scope_close(scope);
    return candidates;
}

void candidates_drop_dominated(Candidates *candidates)
{
    bool *keep = cover_undominated_columns(&candidates->matrix, false);
    Submatrix kept = matrix_select(&candidates->matrix, NULL, keep);
    for (int column = 0; column < kept.matrix.columns.count; column++)
        candidates->stops[column] = candidates->stops[kept.column_origins[column]];
    submatrix_free(&(Submatrix){candidates->matrix});
    candidates->matrix = kept.matrix;
}
