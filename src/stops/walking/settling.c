/*
 * The solver sees no difference between a stop on the route and one a few metres up a side street, but a
 * planner does. So each stop tries the kerbs at the ends of its edge, and takes a place that is much nearer
 * to a route if that serves all the rows which the stop alone serves.
 *
 * A path that bridges a route has the crossing in the middle of its kerb. A stop there would seem to stand on
 * the street below, so it steps aside.
 */
#include "stops/walking/settling.h"

/* A stop moves by one edge at a time, and a corridor is seldom more edges deep. */
enum { MOST_MOVES = 3 };
/* Of the distance to the route. A smaller gain is within the accuracy of the drawing. */
static const double WORTHWHILE_SHARE = 0.5;

/* A kerb crosses a route if it is off it this share of its length to either side. */
static const double CROSSING_SHARE = 0.01;

typedef struct {
    Ground *ground;
    const double *weights;
    Lists kerbs_of_edge;
    int *coverage;    /* per row */
    Place *places;    /* per stop */
    PointIndex first; /* of where the stops stood at first; none moves further than the spacing */

    Ints rows;       /* those with weight that the stop at hand serves */
    double *is_held; /* per row, 1 if it alone does */
    int held_count;
    Peaks peaks;
    Ints near;
} Settling;

/* Adds `change` to the coverage of its rows, and lists them. Returns the weight of those that were not
 * served. */
static double count_stop(Settling *settling, Stand stand, int change)
{
    Frontage frontage = ground_frontage(settling->ground, stand.kerb);
    double weight = 0;
    settling->rows.count = 0;
    for (int i = 0; i < frontage.count; i++) {
        int row = frontage.stretches[i].point;
        if (settling->weights[row] == 0 || !stretch_holds(frontage.stretches[i], stand.at))
            continue;
        PUSH(settling->rows, row);
        if (settling->coverage[row] == 0 && settling->is_held[row] == 0)
            weight += settling->weights[row];
        settling->coverage[row] += change;
    }
    return weight;
}

static bool keeps_spacing(Settling *settling, int stop, const Place *place)
{
    const Space *space = settling->first.space;
    double spacing = settling->ground->spacing.rim;
    if (spacing == 0)
        return true;
    if (space_distance(space, place, &settling->first.places[stop]) > spacing)
        return false;
    index_within(&settling->first, place, 2 * spacing, &settling->near);
    for (int i = 0; i < settling->near.count; i++)
        if (settling->near.items[i] != stop &&
            space_distance(space, place, &settling->places[settling->near.items[i]]) < spacing)
            return false;
    return true;
}

static bool is_on_route(const Ground *ground, Stand stand)
{
    Place place = stand_place(&ground->kerbs, stand);
    return corridor_gap(&ground->corridor, &place) <= ground->corridor.error;
}

static bool is_at_crossing(const Ground *ground, Stand stand)
{
    Extent whole = ground->kerbs.list.items[stand.kerb].extent;
    double step = CROSSING_SHARE * (whole.to - whole.from);
    return is_on_route(ground, stand) &&
           !is_on_route(ground, (Stand){stand.kerb, MAX(stand.at - step, whole.from)}) &&
           !is_on_route(ground, (Stand){stand.kerb, MIN(stand.at + step, whole.to)});
}

typedef struct {
    Stand stand;
    double gap; /* to the nearest route */
} Berth;

static void try_kerb(Settling *settling, int stop, int kerb, Berth *best)
{
    Ground *ground = settling->ground;
    peaks_find(&settling->peaks, ground_frontage(ground, kerb), ground->kerbs.list.items[kerb].extent,
               settling->is_held);
    for (int i = 0; i < settling->peaks.list.count; i++) {
        Peak peak = settling->peaks.list.items[i];
        if (peak.weight < settling->held_count)
            continue;
        Stand stand = {.kerb = kerb, .at = extent_middle(peak.top)};
        if (is_at_crossing(ground, stand))
            stand.at = (stand.at + peak.top.to) / 2;
        Place place = stand_place(&ground->kerbs, stand);
        double gap = corridor_gap(&ground->corridor, &place);
        if (gap < best->gap && keeps_spacing(settling, stop, &place))
            *best = (Berth){.stand = stand, .gap = gap};
    }
}

/* Its own, if there is no better. */
static Stand nearer_stand(Settling *settling, int stop, Stand stand)
{
    const Ground *ground = settling->ground;
    const Graph *graph = &ground->walker->network->graph;
    Kerb own = ground->kerbs.list.items[stand.kerb];
    double gap =
        is_at_crossing(ground, stand) ? INFINITY : corridor_gap(&ground->corridor, &settling->places[stop]);
    Berth best = {.stand = stand, .gap = WORTHWHILE_SHARE * gap - ground->corridor.error};
    for (int end = 0; end < 2 && best.gap > 0; end++)
        FOR_ARCS (arc, graph, graph->edges.items[own.line].ends[end])
            FOR_ITEMS (kerb, &settling->kerbs_of_edge, arc->edge)
                if (ground->kerbs.list.items[kerb].cost == own.cost)
                    try_kerb(settling, stop, kerb, &best);
    return best.stand;
}

static double settle_stop(Settling *settling, int stop, Stand *stand)
{
    const Ground *ground = settling->ground;
    if (is_on_route(ground, *stand) && !is_at_crossing(ground, *stand))
        return 0;
    Ints held = {0};
    count_stop(settling, *stand, -1);
    for (int i = 0; i < settling->rows.count; i++) {
        if (settling->coverage[settling->rows.items[i]] == 0) {
            PUSH(held, settling->rows.items[i]);
            settling->is_held[LAST(held)] = 1;
        }
    }
    settling->held_count = held.count;
    for (int move = 0; move < MOST_MOVES; move++) {
        Stand before = *stand;
        *stand = nearer_stand(settling, stop, before);
        if (stand->kerb == before.kerb && stand->at == before.at)
            break;
        settling->places[stop] = stand_place(&ground->kerbs, *stand);
    }
    double gained = count_stop(settling, *stand, 1);
    while (held.count)
        settling->is_held[POP(held)] = 0;
    memory_free(held.items);
    return gained;
}

double settle_on_routes(Ground *ground, const double *weights, Stands *stands)
{
    const Kerbs *kerbs = &ground->kerbs;
    Scope scope = scope_open();
    int *edges = NEW(int, kerbs->list.count);
    for (int kerb = 0; kerb < kerbs->list.count; kerb++)
        edges[kerb] = kerbs->list.items[kerb].line;
    Settling settling = {
        .ground = ground,
        .weights = weights,
        .kerbs_of_edge = lists_by_group(edges, kerbs->list.count, ground->walker->network->graph.edges.count),
        .coverage = NEW(int, ground->row_count),
        .places = NEW(Place, stands->count),
        .is_held = NEW(double, ground->row_count),
        .peaks = peaks_new()};
    for (int stop = 0; stop < stands->count; stop++) {
        settling.places[stop] = stand_place(kerbs, stands->items[stop]);
        count_stop(&settling, stands->items[stop], 1);
    }
    settling.first = index_build(kerbs->path.space, COPY(settling.places, stands->count), stands->count);
    double gained = 0;
    for (int stop = 0; stop < stands->count; stop++) {
        gained += settle_stop(&settling, stop, &stands->items[stop]);
        poll_at(stop);
    }
    scope_close(scope);
    return gained;
}
