/*
 * Bin packing, where a feasible layout is hard to find. Each bin starts with an allowed airport, and a path
 * also reserves one for its far end. The other cities go in heaviest first: to the nearest bin with room,
 * or if that fails, to the one that they fill best.
 */
#include "airports/start/packing.h"

typedef struct {
    int first;   /* its airport */
    int last;    /* where the next city joins */
    int closing; /* the other end of a path; NONE if it has only one city */
    double load;
} Bin;

static int choose_bin(const Cities *cities, const Bin *bins, int bin_count, int city, bool by_distance)
{
    Keyed best = {INFINITY, NONE};
    for (int bin = 0; bin < bin_count; bin++) {
        double room = cities->capacity - bins[bin].load - cities->problem.loads[city];
        if (room < 0 || (cities->problem.shape == SHAPE_PATHS && bins[bin].closing == NONE))
            continue;
        double rank = by_distance ? rail_cost(cities, bins[bin].first, city) : MIN(room, DBL_MAX);
        if (rank < best.key)
            best = (Keyed){rank, bin};
    }
    host_poll();
    return best.index;
}

static void pack(const Cities *cities, const Ints *airports, const int *by_load, int bin_count,
                 bool by_distance, Layout *layout)
{
    const AirportProblem *problem = &cities->problem;
    bool is_forest = problem->shape == SHAPE_FOREST, *is_placed = NEW(bool, problem->count);
    Bin *bins = NEW(Bin, bin_count);
    Edges railways = {0};
    for (int bin = 0, spare = airports->count - 1; bin < bin_count; bin++) {
        int first = airports->items[bin];
        bins[bin] = (Bin){.first = first, .last = first, .closing = NONE, .load = problem->loads[first]};
        is_placed[first] = true;
        if (is_forest || spare < bin_count ||
            bins[bin].load + problem->loads[airports->items[spare]] > cities->capacity)
            continue;
        bins[bin].closing = airports->items[spare--];
        bins[bin].load += problem->loads[bins[bin].closing];
        is_placed[bins[bin].closing] = true;
    }
    for (int i = problem->count - 1; i >= 0; i--) {
        int city = by_load[i];
        if (is_placed[city])
            continue;
        int bin = choose_bin(cities, bins, bin_count, city, by_distance);
        if (bin == NONE)
            return;
        PUSH(railways, (Edge){.ends = {bins[bin].last, city}});
        if (!is_forest)
            bins[bin].last = city;
        bins[bin].load += problem->loads[city];
    }
    for (int bin = 0; bin < bin_count; bin++)
        if (bins[bin].closing != NONE)
            PUSH(railways, (Edge){.ends = {bins[bin].last, bins[bin].closing}});
    layout_offer(cities, layout, &railways);
}

void build_by_packing(const Cities *cities, Layout *layout)
{
    Scope scope = scope_open();
    const AirportProblem *problem = &cities->problem;
    const int *by_load = order_by(problem->loads, problem->count);
    Ints airports = {0};
    RESERVE(airports, 1);
    for (int i = problem->count - 1; i >= 0; i--)
        if (allows_airport(problem, by_load[i]))
            PUSH(airports, by_load[i]);
    int most = problem->shape == SHAPE_FOREST ? airports.count : (airports.count + 1) / 2;
    int bin_count = problem->components ? problem->components : MIN(most, 2 * cities->least_components);
    if (!layout_is_feasible(layout))
        pack(cities, &airports, by_load, bin_count, true, layout);
    if (!layout_is_feasible(layout))
        pack(cities, &airports, by_load, bin_count, false, layout);
    scope_close(scope);
}
