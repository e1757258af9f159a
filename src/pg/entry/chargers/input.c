#include "pg/entry/chargers/input.h"

#include "base/sort.h"

/* Where the terminals are, before that is turned into places or nodes. */
typedef struct {
    Call *call;
    ChargerInput *input;
    Points locations;
    bool all_located;
    GraphPoints on_network;
    Ints nodes; /* beside them, or NONE: an offset cannot tell the ends of an edge of no length apart */
} Terminals;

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

static int edges_in_row(const Network *network, int row)
{
    return network->first_edge[row + 1] - network->first_edge[row];
}

bool is_lengthless_row(const Network *network, int edge)
{
    int row = network->origins[edge].row;
    return network->row_lengths[row] == 0 && edges_in_row(network, row) == 1;
}

/* The edge must be a whole row, with geometry. */
static const Place *end_place(const Network *network, int edge, int end)
{
    const EdgeOrigin *origin = &network->origins[edge];
    return &network->lines.path.places.items[end ? origin->last_place : origin->first_place];
}

/* The nearer end of the point's edge if a hop cannot end inside it, else NONE. */
static int node_for_point(const ChargerInput *input, GraphPoint point, Point at)
{
    const Network *network = input->network;
    Edge edge = network->graph.edges.items[point.edge];
    if (!is_lengthless_row(network, point.edge)) {
        if (input->problem.model != HOPS_ON_EDGES)
            return NONE;
        return point.offset > edge.length / 2 ? edge.ends[1] : edge.ends[0];
    }
    const Space *space = network->lines.path.space;
    Place place = place_of(space, at);
    double to_start = space_distance(space, &place, end_place(network, point.edge, 0));
    double to_end = space_distance(space, &place, end_place(network, point.edge, 1));
    return to_end < to_start ? edge.ends[1] : edge.ends[0];
}

static void add_point(Terminals *terminals, const char *source, Point at)
{
    Network *network = terminals->input->network;
    PUSH(terminals->locations, at);
    if (!network)
        return;
    GraphPoints attached = attach_all_points(network, source, &at, 1);
    int node = node_for_point(terminals->input, attached.items[0], at);
    PUSH(terminals->nodes, node);
    GraphPoint point = attached.items[0];
    if (node != NONE)
        point.offset = 0;
    PUSH(terminals->on_network, point);
    memory_free(attached.items);
}

static void add_node(Terminals *terminals, const Network *network, int node)
{
    int edge = node_point(&network->graph, node).edge;
    int end = network->graph.edges.items[edge].ends[0] == node ? 0 : 1;
    PUSH(terminals->nodes, node);
    PUSH(terminals->on_network, (GraphPoint){edge, 0});
    PUSH(terminals->locations, network->has_geometry ? end_place(network, edge, end)->at : (Point){0});
    terminals->all_located &= network->has_geometry;
}

static void locate_stops(Terminals *terminals, const Ints *first_trip_of_stop)
{
    const ChargerInput *input = terminals->input;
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
            add_point(terminals, "stops", geom.points.items[found]);
        else
            add_node(terminals, network, found);
    }
}

static void read_sites(Terminals *terminals)
{
    ChargerInput *input = terminals->input;
    Column id = KEY_COLUMN;
    Column cost = DEFAULT_ONE_COLUMN("cost");
    Column node = {.name = "node", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column geom = {.name = "geom", .kind = COLUMN_POINT, .flags = MAY_BE_MISSING, .unless = &node};
    bool has_nodes = input->network && input->network->has_node_ids;
    int count;
    if (has_nodes)
        count = READ_SOURCE(terminals->call, "sites", &id, &cost, &node, &geom);
    else
        count = READ_SOURCE(terminals->call, "sites", &id, &cost, &geom);
    if (!node.present && !geom.present)
        source_lacks("sites", has_nodes ? "\"node\" or \"geom\"" : "\"geom\"");
    for (int site = 0; site < count; site++) {
        if (!has_nodes || geom.present)
            add_point(terminals, "sites", geom.points.items[site]);
        else
            add_node(terminals, input->network, node_of_row(input->network, "sites", &id, &node, site));
    }
    input->site_ids = id.ids.items;
    input->problem.site_costs = cost.numbers.items;
    input->problem.site_count = count;
}

/* As in pgRouting: a negative cost closes its direction, and an undirected edge has the lesser cost. */
static void row_costs(const EdgesSource *edges, int row, bool is_directed, double costs[2])
{
    const Column *columns[2] = {&edges->costs, &edges->reverse_costs};
    const double closed = -1;
    const double defaults[2] = {edges->network->row_lengths[row], closed};
    for (int end = 0; end < 2; end++) {
        costs[end] = columns[end]->present ? columns[end]->numbers.items[row] : defaults[end];
        if (isnan(costs[end]))
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("edges: column \"%s\" of %s is NULL", columns[end]->found_name,
                           row_name(&edges->ids, row)));
    }
    if (!is_directed && costs[0] < 0 && costs[1] < 0)
        fail(FAILURE_INPUT, "A negative cost closes a direction, which needs directed => true.",
             "edges: column \"%s\" of %s is negative", edges->costs.found_name, row_name(&edges->ids, row));
    for (int end = 0; end < 2; end++)
        if (costs[end] < 0)
            costs[end] = INFINITY;
    if (!is_directed) {
        costs[0] = MIN(costs[0], costs[1]);
        costs[1] = costs[0];
    }
}

static void build_roads(ChargerInput *input, const EdgesSource *edges, const Terminals *terminals,
                        bool is_directed)
{
    const Network *network = input->network;
    input->roads = graph_subdivide(&network->graph, terminals->on_network.items, terminals->nodes.count);
    for (int i = 0; i < terminals->nodes.count; i++)
        if (terminals->nodes.items[i] != NONE)
            input->roads.nodes[i] = terminals->nodes.items[i];
    const Graph *graph = &input->roads.graph;
    double *costs[2] = {NEW(double, graph->edges.count), NEW(double, graph->edges.count)};
    for (int edge = 0; edge < graph->edges.count; edge++) {
        int row = network->origins[input->roads.starts[edge].edge].row;
        double whole[2], length = network->row_lengths[row];
        double share =
            length > 0 ? graph->edges.items[edge].length / length : 1.0 / edges_in_row(network, row);
        row_costs(edges, row, is_directed, whole);
        for (int end = 0; end < 2; end++)
            costs[end][edge] = isinf(whole[end]) ? INFINITY : whole[end] * share;
        poll_at(edge);
    }
    input->problem.roads = (Roads){.graph = graph, .costs = {costs[0], costs[1]}, .is_directed = is_directed};
    input->problem.nodes = input->roads.nodes;
}

/*
 * The rounding of plane coordinates moves each hop that is measured between them. A stretch between charges
 * has at most one hop more than the trip has legs, and a far-off site must not set their magnitude.
 */
static double length_error_of(const Trip *trip, const ChargerInput *input)
{
    if (!input->locations || input->problem.space->is_ellipsoid ||
        (input->network && !input->network->is_measured))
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
        edges = read_edges(call, NULL);
    input->network = edges.network;
    Terminals terminals = {.call = call, .input = input, .all_located = true};
    locate_stops(&terminals, &first_trip_of_stop);
    read_sites(&terminals);
    double shortest_range = INFINITY;
    for (int trip = 0; trip < problem->trip_count; trip++)
        shortest_range = MIN(shortest_range, trips[trip].range);
    if (isfinite(shortest_range))
        frame_check_distance(&call->frame, "range", shortest_range);

    input->locations = terminals.all_located ? terminals.locations.items : NULL;
    problem->space = &call->frame.space;
    for (int trip = 0; trip < problem->trip_count; trip++)
        trips[trip].length_error = length_error_of(&trips[trip], input);
    if (has_edges)
        build_roads(input, &edges, &terminals,
                    argument_given(call, "directed") && DatumGetBool(argument(call, "directed")));
    else
        problem->places = places_of(problem->space, terminals.locations.items, terminals.locations.count);
    detail_set("trips", problem->trip_count);
    detail_set("sites", problem->site_count);
    return input;
}
