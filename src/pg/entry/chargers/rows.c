#include "pg/entry/chargers/rows.h"

#include "pg/entry/chargers/roads.h"
#include "pg/io/rows.h"

typedef struct {
    Call *call;
    const ChargerInput *input;
    RoadSearch search;
    bool *is_charged; /* per site */
    Ints edges;       /* of the hop, in driving order */
    Points vertices;
    int trip;
    int visits;        /* of the trip so far */
    int terminal;      /* of its latest visit */
    double range_used; /* since its last charge */
} RouteWriter;

static void trace_edge(RouteWriter *writer, int edge, bool is_forward)
{
    const Network *network = writer->input->network;
    GraphPoint start = writer->input->roads->starts[edge];
    double length = writer->input->roads->graph.edges.items[edge].length;
    if (!is_lengthless_row(network, start.edge)) {
        double low = start.offset, high = start.offset + length;
        if (is_forward)
            network_trace(network, start.edge, low, high, &writer->vertices);
        else
            network_trace(network, start.edge, high, low, &writer->vertices);
        return;
    }
    EdgeOrigin origin = network->origins[start.edge];
    const Place *places = network->lines.path.places.items;
    for (int i = 0; i <= origin.last_place - origin.first_place; i++)
        append_vertex(&writer->vertices,
                      places[is_forward ? origin.first_place + i : origin.last_place - i].at);
}

static int far_end(Edge edge, int node)
{
    return edge.ends[0] == node ? edge.ends[1] : edge.ends[0];
}

/* The search runs the way that it did for the table of hops, so that ties fall the same way. */
static void find_edges(RouteWriter *writer, int to)
{
    const ChargerProblem *problem = &writer->input->problem;
    bool backward = writer->terminal >= problem->stop_count && to < problem->stop_count;
    int start = problem->nodes[backward ? to : writer->terminal];
    int node = problem->nodes[backward ? writer->terminal : to];
    road_search_run(&writer->search, start, backward, INFINITY, node);
    writer->edges.count = 0;
    while (node != start) {
        Edge edge = problem->roads.graph->edges.items[writer->search.via[node]];
        PUSH(writer->edges, writer->search.via[node]);
        node = far_end(edge, node);
    }
    if (!backward)
        REVERSE(writer->edges);
}

static void trace_roads(RouteWriter *writer, int to)
{
    const ChargerInput *input = writer->input;
    const Graph *graph = &input->roads->graph;
    int node = input->problem.nodes[writer->terminal];
    find_edges(writer, to);
    if (writer->edges.count == 0)
        append_vertex(&writer->vertices, input->accesses[writer->terminal].at);
    for (int i = 0; i < writer->edges.count; i++) {
        Edge edge = graph->edges.items[writer->edges.items[i]];
        bool is_forward = edge.ends[0] == node;
        trace_edge(writer, writer->edges.items[i], is_forward);
        node = far_end(edge, node);
    }
}

static void trace_with_driveways(RouteWriter *writer, int to)
{
    const ChargerInput *input = writer->input;
    const Driveway *driveways = input->problem.driveways;
    int from = writer->terminal;
    bool stays = driveways[from].place == driveways[to].place;
    if (stays || input->accesses[from].length > 0)
        append_vertex(&writer->vertices, input->locations[from]);
    if (stays)
        return;
    trace_roads(writer, to);
    if (input->accesses[to].length > 0)
        append_vertex(&writer->vertices, input->locations[to]);
}

static void put_hop_line(RouteWriter *writer, int to)
{
    const ChargerInput *input = writer->input;
    writer->vertices.count = 0;
    if (writer->visits > 1 && !input->network) {
        PUSH(writer->vertices, input->locations[writer->terminal]);
        PUSH(writer->vertices, input->locations[to]);
    } else if (writer->visits > 1 && input->problem.driveways) {
        trace_with_driveways(writer, to);
    } else if (writer->visits > 1 && input->network->has_geometry) {
        trace_roads(writer, to);
    }
    put_path(writer->call, &writer->vertices);
}

static void put_visit(void *context, int terminal, Hop hop)
{
    RouteWriter *writer = context;
    Call *call = writer->call;
    const ChargerInput *input = writer->input;
    int site = terminal < input->problem.stop_count ? NONE : terminal - input->problem.stop_count;
    writer->range_used += hop.length;
    writer->visits++;
    put_id(call, input->trip_ids[writer->trip]);
    put_integer(call, writer->visits);
    put_id_at(call, input->stop_ids.ids.items, site == NONE ? terminal : NONE);
    put_id_at(call, input->site_ids, site);
    put_number(call, hop.length);
    put_number(call, hop.cost * input->problem.trips[writer->trip].weight);
    put_number(call, site == NONE || writer->is_charged[site] ? 0 : input->problem.site_costs[site]);
    put_number(call, writer->range_used);
    put_point_at(call, input->locations, terminal);
    put_hop_line(writer, terminal);
    writer->terminal = terminal;
    if (site != NONE) {
        writer->is_charged[site] = true;
        writer->range_used = 0;
    }
}

void put_routes(Call *call, const ChargerInput *input, const ChargerModel *model, const Fleet *fleet)
{
    const ChargerProblem *problem = &input->problem;
    RouteWriter writer = {.call = call, .input = input, .is_charged = NEW(bool, problem->site_count)};
    if (input->network)
        writer.search = road_search_new(problem);
    for (int i = 0; i < model->served.count; i++) {
        writer.trip = model->served.items[i];
        writer.visits = 0;
        writer.range_used = 0;
        put_visit(&writer, problem->trips[writer.trip].stops[0], (Hop){0});
        walk_route(model->hops, writer.trip, &fleet->routes[writer.trip], put_visit, &writer);
    }
}
