/* SQL entry point: stops that people can walk to. */
#include "pg/entry/entry.h"
#include "pg/entry/stops.h"
#include "pg/io/edges_source.h"
#include "pg/io/rows.h"

#include "stops/walking/walking.h"

/* As declared. */
static const double DEFAULT_CORRIDOR = 15;

typedef struct {
    Column route_ids, routes, costs;
    EdgesSource edges;
    WalkStreets streets;
    WalkProblem problem;
} WalkInput;

static void set_demand(WalkProblem *problem, DemandPoints demand)
{
    problem->stops.demand = demand.points;
    problem->stops.weights = demand.weights;
    problem->stops.demand_count = demand.count;
    problem->demand_ids = demand.ids;
}

/* Where the edges name their nodes, `node` may stand in for `geom`. */
static void read_demand_on_streets(Call *call, WalkInput *input)
{
    Column id = KEY_COLUMN, weight = DEFAULT_ONE_COLUMN("weight");
    Column node = {.name = "node", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column geom = {.name = "geom", .kind = COLUMN_POINTS, .flags = MAY_BE_MISSING, .unless = &node};
    bool has_nodes = input->edges.network->has_node_ids;
    source_read(call, "demand",
                has_nodes ? (Column *[]){&id, &weight, &node, &geom, NULL}
                          : (Column *[]){&id, &weight, &geom, NULL});
    if (!node.present && !geom.present)
        source_lacks("demand", has_nodes ? "\"geom\" or \"node\"" : "\"geom\"");
    DemandPoints demand = demand_points_of(&id, &geom, &weight);
    if (node.present) {
        Access *accesses = NEW(Access, demand.count);
        Point *points = NEW(Point, demand.count);
        for (int row = 0; row < demand.count; row++) {
            accesses[row] = access_of_row(&input->edges, "demand", &id, &node, row);
            points[row] = accesses[row].at;
            poll_at(row);
        }
        demand.points = points;
        input->streets.demand = accesses;
    } else {
        input->streets.demand = attach_to_roads(&input->edges, "demand", demand.points, demand.count);
    }
    set_demand(&input->problem, demand);
}

/* Judged at the ends and the middles of its pieces. `path` is scratch. */
static bool meets_a_street(WalkInput *input, int route, Path *path)
{
    const Lines *routes = &input->routes.lines;
    AccessRules rules = {.longest = input->streets.corridor};
    for (int part = routes->first_part.items[route]; part < routes->first_part.items[route + 1]; part++) {
        path_load(path, routes, part);
        for (int piece = 0; piece + 1 < path->places.count; piece++) {
            host_poll();
            for (int half = 0; half <= 2; half++)
                if (!access_of_point(&input->edges.roads, path_on_piece(path, piece, half / 2.0).at, rules)
                         .is_too_far)
                    return true;
        }
    }
    return false;
}

/* Such as a tramway that the edges lack, a route that is drawn coarsely, or one on a scrap. */
static void note_routes_off_streets(WalkInput *input)
{
    if (input->edges.network->graph.edges.count == 0)
        return;
    Path path = path_new(input->problem.stops.space);
    Ints off = {0};
    for (int route = 0; route < input->routes.lines.count; route++)
        if (!meets_a_street(input, route, &path))
            PUSH(off, route);
    if (off.count > 0)
        host_notice(
            psprintf("routes: %d %s further than the corridor from the main network, starting with %s",
                     off.count, off.count == 1 ? "runs" : "run", row_name(&input->route_ids, off.items[0])),
            "Stops need a street. Raise corridor, add the routes' streets to edges, or join those that "
            "staloc.network_report lists as scraps.");
}

static void read_streets(Call *call, WalkInput *input, double corridor)
{
    input->edges = read_edges_for(call, EDGES_FOR_WALKS, NULL);
    if (!input->edges.network->has_geometry)
        source_lacks("edges", "\"geom\"");
    input->streets = (WalkStreets){.roads = &input->edges.roads,
                                   .is_to_stop = input->edges.description.travel == HEADING_TO_SITE,
                                   .corridor = corridor};
    input->problem.streets = &input->streets;
    read_demand_on_streets(call, input);
    if (input->edges.network->is_measured && input->edges.roads.costs_are_lengths)
        frame_check_distance(&call->frame, "radius", input->problem.stops.radius);
    frame_check_distance(&call->frame, "corridor", corridor);
    note_routes_off_streets(input);
}

static void read_existing(Call *call, WalkInput *input)
{
    Column label = LABEL_COLUMN, geom = {.name = "geom", .kind = COLUMN_POINTS};
    int rows = READ_SOURCE(call, "existing", &label, &geom);
    input->problem.stops.existing = geom.points;
    if (!input->problem.streets)
        return;
    input->streets.existing =
        attach_to_roads(&input->edges, "existing", geom.points.items, geom.points.count);
    bool has_ids = label.present && rows == geom.points.count;
    warn_of_far_points(&(AttachedSource){.accesses = input->streets.existing,
                                         .ids = has_ids ? label.ids.items : NULL,
                                         .count = geom.points.count},
                       "existing stops");
}

static void read_input(Call *call, WalkInput *input)
{
    *input = (WalkInput){.route_ids = KEY_COLUMN,
                         .routes = {.name = "geom", .kind = COLUMN_LINES},
                         .costs = DEFAULT_ONE_COLUMN("cost")};
    WalkProblem *problem = &input->problem;
    problem->stops.radius = argument_number(call, "radius", 0);
    problem->min_spacing = argument_number_or(call, "min_spacing", 0, 0);
    double corridor = argument_number_or(call, "corridor", 0, DEFAULT_CORRIDOR);
    READ_SOURCE(call, "routes", &input->route_ids, &input->routes, &input->costs);
    problem->stops.space = &call->frame.space;
    problem->stops.tracks = &input->routes.lines;
    problem->stops.track_costs = input->costs.numbers.items;
    if (argument_given(call, "edges")) {
        read_streets(call, input, corridor);
    } else {
        set_demand(problem, source_read_demand(call, "demand"));
        frame_check_distance(&call->frame, "radius", problem->stops.radius);
        if (corridor != DEFAULT_CORRIDOR)
            host_notice("corridor is not used, as without edges stops stand on the routes",
                        "Pass the streets as edges to measure walks along them.");
    }
    if (argument_given(call, "existing"))
        read_existing(call, input);
    frame_check_distance(&call->frame, "min_spacing", problem->min_spacing);
}

static WalkPlan solve(Call *call, const WalkProblem *problem, StopGoal goal, CoverMethod method)
{
    if (!problem->streets && problem->min_spacing == 0)
        return walk_plan_straight(&problem->stops,
                                  solve_on_tracks(call, &problem->stops, problem->demand_ids, goal, method));
    WalkModel model = walk_model(problem);
    call_unreachable(call, "demand points", problem->demand_ids, &model.unreachable);
    return walk_solve(&model, goal, method);
}

/* The weight, the mean distance and the greatest. If nothing has weight, the points count alike. */
static void put_walks(Call *call, const WalkPlan *walks, const double *weights, int stop)
{
    const Lists *covers = &walks->plan.covers;
    const double *distances = walks->distances + covers->starts.items[stop];
    const int *points = list_items(covers, stop);
    int count = list_size(covers, stop);
    double weight = 0, mean = 0, longest = 0;
    for (int i = 0; i < count; i++)
        weight += weights[points[i]];
    for (int i = 0; i < count; i++) {
        mean += distances[i] * (weight > 0 ? weights[points[i]] / weight : 1.0 / count);
        longest = MAX(longest, distances[i]);
    }
    put_number(call, weight);
    put_number(call, MIN(mean, longest));
    put_number(call, longest);
}

SQL_SOLVER(locate_stops)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    StopGoal goal = read_stop_goal(call);
    WalkInput input;
    read_input(call, &input);
    WalkPlan walks = solve(call, &input.problem, goal, method);
    const StopPlan *plan = &walks.plan;
    call_solved(call, plan->outcome);
    for (int i = 0; i < plan->count; i++) {
        Stop stop = plan->stops[i];
        put_id(call, input.route_ids.ids.items[stop.track]);
        put_number(call, stop.fraction);
        put_point(call, stop.at);
        put_number(call, input.costs.numbers.items[stop.track]);
        put_ids_at(call, input.problem.demand_ids, list_items(&plan->covers, i), list_size(&plan->covers, i));
        put_walks(call, &walks, input.problem.stops.weights, i);
    }
}
