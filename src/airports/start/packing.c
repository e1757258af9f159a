#include "airports/start/packing.h"

typedef struct {
    int first, last; /* `last` is where the next city joins */
    int closing;     /* the other end of a path; NONE if it has only one city */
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
        best = rank < best.key ? (Keyed){rank, bin} : best;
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
        bins[bin] = (Bin){first, first, NONE, problem->loads[first]};
        is_placed[first] = true;
        if (is_forest || spare < bin_count ||
            bins[bin].load + problem->loads[airports->items[spare]] > cities->capacity)
            continue;
        bins[bin].closing = airports->items[spare--];
        bins[bin].load += problem->loads[bins[bin].closing];
        is_placed[bins[bin].closing] = true;
    }
    for (int i = problem->count - 1; i >= 0; i--) {
        int city = by_load[i],
            bin = is_placed[city] ? 0 : choose_bin(cities, bins, bin_count, city, by_distance);
        if (bin == NONE)
            return;
        if (is_placed[city])
            continue;
        PUSH(railways, (Edge){{bins[bin].last, city}});
        bins[bin].last = is_forest ? bins[bin].last : city;
        bins[bin].load += problem->loads[city];
    }
    for (int bin = 0; bin < bin_count; bin++)
        if (bins[bin].closing != NONE)
            PUSH(railways, (Edge){{bins[bin].last, bins[bin].closing}});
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
        if (isfinite(problem->airport_costs[by_load[i]]))
            PUSH(airports, by_load[i]);
    int most = problem->shape == SHAPE_FOREST ? airports.count : (airports.count + 1) / 2;
    int bin_count = problem->components ? problem->components : MIN(most, 2 * cities->least_components);
    for (int by_distance = 1; by_distance >= 0 && !layout_is_feasible(layout); by_distance--)
        pack(cities, &airports, by_load, bin_count, by_distance, layout);
    scope_close(scope);
}
