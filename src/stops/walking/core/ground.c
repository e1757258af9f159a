#include "stops/walking/core/ground.h"

#include "geo/curve.h"

/* A stretch is widened by one of the space's resolutions, and a stop in it is rounded a few times. */
enum { RESOLUTIONS_OFF = 4 };

static Ints open_on_streets(const Ground *ground)
{
    const WalkProblem *problem = ground->problem;
    const Arrivals *served =
        walk_from_accesses(ground->walker, problem->streets->existing, problem->stops.existing.count);
    Ints open = ints_with_room(problem->stops.demand_count);
    for (int home = 0; home < problem->stops.demand_count; home++)
        if (isinf(served->distances[home]))
            PUSH(open, home);
    return open;
}

static void set_rows(Ground *ground, Ints open)
{
    const StopProblem *stops = &ground->problem->stops;
    Point *points = NEW(Point, open.count);
    for (int i = 0; i < open.count; i++)
        points[i] = stops->demand[open.items[i]];
    ground->row_count = open.count;
    ground->row_demand = order_along_curve(points, open.count);
    for (int row = 0; row < open.count; row++) {
        ground->row_demand[row] = open.items[ground->row_demand[row]];
        points[row] = stops->demand[ground->row_demand[row]];
    }
    if (ground->walker)
        walker_keep(ground->walker, ground->row_demand, open.count);
    else
        ground->index = index_build(stops->space, places_of(stops->space, points, open.count), open.count);
    memory_free(points);
}

Ground *ground_new(const WalkProblem *problem)
{
    const StopProblem *stops = &problem->stops;
    Ground *ground = NEW(Ground, 1);
    run_phase("corridor");
    *ground = (Ground){.problem = problem, .routes = measure_lines(stops->space, stops->tracks)};
    if (problem->streets) {
        ground->corridor = corridor_new(&ground->routes, stops->track_costs, problem->streets->corridor);
        ground->kerbs = corridor_kerbs(&ground->corridor, problem->streets->roads->network);
        ground->walker = walker_new(problem, &ground->kerbs);
    } else {
        ground->kerbs = kerbs_of_routes(&ground->routes, stops->track_costs);
    }
    if (problem->min_spacing > 0)
        ground->spacing = spacing_on(&ground->kerbs, problem->min_spacing);
    kerbs_keep_away(&ground->kerbs, &stops->existing, ground->spacing);
    set_rows(ground, problem->streets ? open_on_streets(ground) : stops_open_demand(stops));
    ground->reach = reach_new(&ground->index);
    RESERVE(ground->order, 1);
    RESERVE(ground->sorted, 1);
    return ground;
}

Frontage ground_frontage(Ground *ground, int kerb)
{
    host_poll();
    if (ground->walker) {
        walker_stretches(ground->walker, kerb, &ground->reach);
    } else {
        Path path = kerb_path(&ground->kerbs, kerb);
        reach_find(&ground->reach, &path, ground->problem->stops.radius);
    }
    Extent extent = ground->kerbs.list.items[kerb].extent;
    Stretch *found = ground->reach.stretches.items;
    double longest = 0;
    ground->order.count = 0;
    ground->sorted.count = 0;
    for (int i = 0; i < ground->reach.stretches.count; i++) {
        if (!stretch_meets(found[i], extent))
            continue;
        found[i].from = MAX(found[i].from, extent.from);
        found[i].to = MIN(found[i].to, extent.to);
        longest = MAX(longest, found[i].to - found[i].from);
        /* Most start with the kerb, and need no sorting. */
        if (found[i].from == extent.from)
            PUSH(ground->sorted, found[i]);
        else
            PUSH(ground->order, (Keyed){found[i].from, i});
    }
    sort_keyed(ground->order.items, ground->order.count);
    for (int i = 0; i < ground->order.count; i++)
        PUSH(ground->sorted, found[ground->order.items[i].index]);
    return (Frontage){.stretches = ground->sorted.items, .count = ground->sorted.count, .longest = longest};
}

Stop ground_stop(const Ground *ground, Stand stand)
{
    const Kerb *kerb = &ground->kerbs.list.items[stand.kerb];
    Place place = stand_place(&ground->kerbs, stand);
    if (ground->walker)
        return corridor_stop(&ground->corridor, &place, kerb->cost);
    const MeasuredLines *routes = &ground->routes;
    double length = routes->path.positions.items[routes->first_place.items[kerb->line + 1] - 1];
    Spot spot = spot_at_coordinate_share(routes, kerb->line, length > 0 ? stand.at / length : 0);
    return (Stop){.track = kerb->line, .fraction = spot_fraction(routes, spot), .at = place.at};
}

void ground_measure(Ground *ground, Stand stand, const int *rows, int count, double *distances)
{
    const StopProblem *stops = &ground->problem->stops;
    if (ground->walker) {
        const Arrivals *arrivals = walk_from_stand(ground->walker, stand);
        for (int i = 0; i < count; i++) {
            distances[i] = arrivals->distances[rows[i]];
            verify(isfinite(distances[i]), "covered demand is within the walk");
        }
        return;
    }
    Path path = kerb_path(&ground->kerbs, stand.kerb);
    Place place = path_at(&path, stand.at);
    double resolution =
        space_resolution(stops->space, path.places.items[0].at, stops->radius + LAST(path.positions));
    for (int i = 0; i < count; i++) {
        distances[i] = space_distance(stops->space, &place, &ground->index.places[rows[i]]);
        verify(distances[i] <= stops->radius + RESOLUTIONS_OFF * resolution,
               "covered demand is within the radius");
    }
}
