/* SQL entry points: stops along tracks. */
#include "pg/entry/stops.h"

#include "pg/entry/entry.h"
#include "pg/io/aggregate.h"
#include "pg/io/rows.h"
#include "pg/io/source.h"

#include "stops/most.h"

typedef struct {
    Column track_ids, tracks, costs;
    DemandPoints demand;
    StopProblem problem;
} StopInput;

static void read_input(Call *call, StopInput *input)
{
    Column existing = {.name = "geom", .kind = COLUMN_POINTS};
    double radius = argument_number(call, "radius", 0);
    *input = (StopInput){.track_ids = KEY_COLUMN,
                         .tracks = {.name = "geom", .kind = COLUMN_LINES},
                         .costs = DEFAULT_ONE_COLUMN("cost")};
    READ_SOURCE(call, "tracks", &input->track_ids, &input->tracks, &input->costs);
    input->demand = source_read_demand(call, "demand");
    if (argument_given(call, "existing"))
        READ_SOURCE(call, "existing", &LABEL_COLUMN, &existing);
    frame_check_distance(&call->frame, "radius", radius);
    input->problem = (StopProblem){.space = &call->frame.space,
                                   .tracks = &input->tracks.lines,
                                   .track_costs = input->costs.numbers.items,
                                   .demand = input->demand.points,
                                   .weights = input->demand.weights,
                                   .demand_count = input->demand.count,
                                   .existing = existing.points,
                                   .radius = radius};
}

static void put_stop(Call *call, const StopInput *input, Stop stop)
{
    put_id(call, input->track_ids.ids.items[stop.track]);
    put_number(call, stop.fraction);
    put_point(call, stop.at);
    put_number(call, input->costs.numbers.items[stop.track]);
}

StopGoal read_stop_goal(const Call *call)
{
    StopGoal goal = {.kind = STOPS_SERVE_ALL};
    goal.max_stops = argument_count_or(call, "max_stops", 0, INT_MAX);
    goal.budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY);
    goal.share = argument_coverage(call, "max_stops");
    if (argument_given(call, "max_stops") || argument_given(call, "budget"))
        goal.kind = STOPS_SERVE_MOST;
    if (argument_given(call, "coverage"))
        goal.kind = STOPS_SERVE_SHARE;
    return goal;
}

StopPlan solve_on_tracks(Call *call, const StopProblem *problem, const int64_t *demand_ids, StopGoal goal,
                         CoverMethod method)
{
    if (goal.kind == STOPS_SERVE_MOST) {
        StopReach reach = stops_reach(problem, method);
        call_unreachable(call, "demand points", demand_ids, &reach.unreachable);
        return stops_cover_most(&reach, goal.max_stops, goal.budget, method);
    }
    StopModel model = stops_model(problem);
    call_unreachable(call, "demand points", demand_ids, &model.unreachable);
    if (goal.kind == STOPS_SERVE_SHARE)
        return stops_cover_share(&model, goal.share, method);
    return stops_cover_all(&model, method);
}

SQL_SOLVER(place_stops)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    StopGoal goal = read_stop_goal(call);
    StopInput input;
    read_input(call, &input);
    StopPlan plan = solve_on_tracks(call, &input.problem, input.demand.ids, goal, method);
    call_solved(call, plan.outcome);
    for (int i = 0; i < plan.count; i++) {
        double weight = 0;
        FOR_ITEMS (point, &plan.covers, i)
            weight += input.demand.weights[point];
        put_stop(call, &input, plan.stops[i]);
        put_ids_at(call, input.demand.ids, list_items(&plan.covers, i), list_size(&plan.covers, i));
        put_number(call, weight);
    }
}

SQL_FUNCTION(stop_candidates)
{
    StopInput input;
    read_input(call, &input);
    StopModel model = stops_model(&input.problem);
    const Lists *covers = &model.matrix.columns;
    stops_measure_fractions(input.problem.space, input.problem.tracks, model.stops, covers->count);
    int64_t *row_ids = NEW(int64_t, model.matrix.rows.count);
    for (int row = 0; row < model.matrix.rows.count; row++)
        row_ids[row] = input.demand.ids[model.row_demand[row]];
    for (int column = 0; column < covers->count; column++) {
        put_id(call, column + 1);
        put_stop(call, &input, model.stops[column]);
        put_ids_at(call, row_ids, list_items(covers, column), list_size(covers, column));
    }
}

DEFINE_ENTRY(place_stops_final, "place_stops")
{
    Column geom = {.name = "geom", .kind = COLUMN_MIXED};
    Column radii = {.name = "radius", .kind = COLUMN_NUMBER};
    int rows = READ_AGGREGATE(call, "place_stops_agg", &geom, &radii);
    double radius = aggregate_constant(&radii);
    frame_check_distance(&call->frame, "radius", radius);
    StopProblem problem = {.space = &call->frame.space,
                           .tracks = &geom.lines,
                           .track_costs = doubles_filled(rows, 1),
                           .demand = geom.points.items,
                           .demand_count = geom.points.count,
                           .radius = radius};
    StopModel model = stops_model(&problem);
    if (model.unreachable.count)
        ereport(WARNING,
                errmsg("%d of the group's %d points %s unreachable", model.unreachable.count,
                       geom.points.count, model.unreachable.count == 1 ? "is" : "are"),
                errhint("The rest is solved. staloc.place_stops names them."));

    call->method = COVER_METHODS[COVER_AUTO];
    StopPlan plan = stops_cover_all(&model, COVER_AUTO);
    call_solved(call, plan.outcome);
    Points sites = {0}, links = {0};
    bool *linked = NEW(bool, geom.points.count);
    for (int i = 0; i < plan.count; i++) {
        PUSH(sites, plan.stops[i].at);
        FOR_ITEMS (point, &plan.covers, i) {
            if (linked[point])
                continue;
            linked[point] = true;
            PUSH(links, plan.stops[i].at);
            PUSH(links, geom.points.items[point]);
        }
    }
    put_multipoint(call, sites.items, sites.count);
    put_links(call, links.items, links.count / 2);
}
