#include "pg/entry/chargers/input.h"

#include "base/sort.h"
#include "pg/entry/chargers/roads.h"

static Trip *read_trips(Call *call, ChargerInput *input, Ints *first_trip_of_stop)
{
    Column id = KEY_COLUMN;
    Column stops = {.name = "stops", .kind = COLUMN_ID_ARRAY};
    Column range = {.name = "range", .kind = COLUMN_NUMBER, .flags = MAY_BE_INFINITE};
    Column weight = DEFAULT_ONE_COLUMN("weight");
    int rows = READ_SOURCE(call, "trips", &id, &stops, &range, &weight);
    const int *order = order_of_ids(id.ids.items, rows);
    Trip *trips = NEW(Trip, rows);
    int *numbers = NEW(int, stops.ids.count);
    input->trip_ids = NEW(int64_t, rows);
    input->stop_ids = id_map_new(0);
    for (int trip = 0; trip < rows; trip++) {
        int row = order[trip];
        int first = stops.starts.items[row], end = stops.starts.items[row + 1];
        if (first == end)
            fail(FAILURE_INPUT, NULL, "trips: column \"%s\" of %s is empty", stops.found_name,
                 row_name(&id, row));
        for (int at = first; at < end; at++) {
            numbers[at] = id_map_add(&input->stop_ids, stops.ids.items[at]);
            bool is_new_stop = numbers[at] == first_trip_of_stop->count;
            if (is_new_stop)
                PUSH(*first_trip_of_stop, trip);
        }
        input->trip_ids[trip] = id.ids.items[row];
        trips[trip] = (Trip){.stops = numbers + first,
                             .leg_count = end - first - 1,
                             .range = range.numbers.items[row],
                             .weight = weight.numbers.items[row]};
    }
    input->problem.trips = trips;
    input->problem.trip_count = rows;
    input->problem.stop_count = input->stop_ids.ids.count;
    return trips;
}

static void locate_stops(Terminals *terminals, const ChargerInput *input, const Ints *first_trip_of_stop)
{
    const Network *network = input->network;
    Column id = KEY_COLUMN;
    Column geom = {.name = "geom", .kind = COLUMN_POINT};
    bool has_source = argument_given(terminals->call, "stops");
    if (!has_source && !(network && network->has_node_ids))
        fail(FAILURE_INPUT, "Pass stops(id, geom), or edges with \"source\" and \"target\".",
             "argument \"stops\" is NULL, and there are no node ids for the trips to stop at");
    int count = 0;
    if (has_source)
        count = READ_SOURCE(terminals->call, "stops", &id, &geom);
    IdMap rows = id_map_of(id.ids.items, count);
    for (int stop = 0; stop < first_trip_of_stop->count; stop++) {
        int64_t stop_id = input->stop_ids.ids.items[stop];
        int found = id_map_find(has_source ? &rows : &network->node_ids, stop_id);
        if (found == NONE)
            fail(FAILURE_INPUT, NULL, "trips: column \"stops\" of id %s holds %s, which is %s",
                 id_name(input->trip_ids[first_trip_of_stop->items[stop]]), id_name(stop_id),
                 has_source ? "not in stops" : "a node that no edge has");
        if (has_source)
            add_point_terminal(terminals, "stops", geom.points.items[found]);
        else
            add_node_terminal(terminals, access_of_node(&terminals->edges->roads, found));
    }
}

static void read_sites(Terminals *terminals, ChargerInput *input)
{
    Column id = KEY_COLUMN;
    Column cost = DEFAULT_ONE_COLUMN("cost");
    read_site_terminals(terminals, &id, &cost, NULL);
    Ints kept = judge_terminals(terminals, "stops", input->stop_ids.ids.items, &id);
    for (int site = 0; site < kept.count; site++) {
        id.ids.items[site] = id.ids.items[kept.items[site]];
        cost.numbers.items[site] = cost.numbers.items[kept.items[site]];
    }
    input->site_ids = id.ids.items;
    input->problem.site_costs = cost.numbers.items;
    input->problem.site_count = kept.count;
}

/*
 * The rounding of plane coordinates moves each hop that is measured between them. A stretch between charges
 * has at most one hop more than the trip has legs, and a far-off site must not set their magnitude.
 */
static double length_error_of(const Trip *trip, const ChargerInput *input)
{
    if (!input->locations || input->problem.space->is_ellipsoid ||
        (input->network && !input->network->is_measured && !input->problem.driveways))
        return 0;
    double largest = 0;
    for (int i = 0; i <= trip->leg_count; i++) {
        Point at = input->locations[trip->stops[i]];
        largest = fmax(largest, fmax(fabs(at.x), fabs(at.y)));
    }
    return (trip->leg_count + 1) * input->problem.detour * coordinate_error(largest);
}

ChargerInput *read_charger_input(Call *call)
{
    static const char *const models[] = {"paths", "edges", NULL};
    ChargerInput *input = NEW(ChargerInput, 1);
    ChargerProblem *problem = &input->problem;
    bool has_edges = argument_given(call, "edges");
    problem->model = argument_choice(call, "hops", models);
    read_snap(call);
    problem->detour = argument_number_or(call, "detour", 0, 1);
    if (!has_edges && problem->model == HOPS_ON_EDGES)
        fail(FAILURE_INPUT, NULL, "hops => 'edges' needs the argument \"edges\"");
    if (problem->detour == 0 || (has_edges && problem->detour != 1))
        fail(FAILURE_INPUT, "It multiplies straight hops, which are used when there are no edges.",
             "argument \"detour\" is %g, but must be %s", problem->detour,
             has_edges ? "1 with edges" : "positive");
    if (!has_edges)
        problem->model = HOPS_STRAIGHT;

    Ints first_trip_of_stop = {0};
    Trip *trips = read_trips(call, input, &first_trip_of_stop);
    EdgesSource edges = {0};
    if (has_edges)
        edges = read_edges_for(call, EDGES_FOR_CHARGERS, NULL);
    input->network = edges.network;
    Terminals terminals = terminals_new(call, has_edges ? &edges : NULL);
    locate_stops(&terminals, input, &first_trip_of_stop);
    read_sites(&terminals, input);
    double shortest_range = INFINITY;
    for (int trip = 0; trip < problem->trip_count; trip++)
        shortest_range = MIN(shortest_range, trips[trip].range);
    if (isfinite(shortest_range))
        frame_check_distance(&call->frame, "range", shortest_range);

    input->locations = !has_edges || edges.network->has_geometry ? terminals.locations.items : NULL;
    input->accesses = terminals.accesses.items;
    problem->space = &call->frame.space;
    if (has_edges) {
        TerminalRoads roads = put_on_roads(&terminals, problem->model == HOPS_ON_EDGES);
        input->roads = roads.cut;
        problem->roads = roads.roads;
        problem->nodes = roads.cut->nodes;
        problem->driveways = roads.driveways;
    } else {
        problem->places = places_of(problem->space, terminals.locations.items, terminals.locations.count);
    }
    for (int trip = 0; trip < problem->trip_count; trip++)
        trips[trip].length_error = length_error_of(&trips[trip], input);
    detail_set("trips", problem->trip_count);
    detail_set("sites", problem->site_count);
    return input;
}
