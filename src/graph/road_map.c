#include "graph/road_map.h"

#include "graph/strong_parts.h"
#include "graph/twins.h"

/* A part that is at least this share of the longest is a network of its own, such as an island's. */
static const double LONGEST_SCRAP = 0.1;

/* The source's rows, while twins are merged. */
typedef struct {
    const RoadInput *input;
    double *lengths;
    bool *is_left_out;
    int *street_of;
} RoadRows;

static double cheaper_cost(const RoadInput *input, int row)
{
    return MIN(input->costs[0][row], input->costs[1][row]);
}

static bool nearly_equal(double a, double b)
{
    return fabs(a - b) <= RUNNING_SUM_ERROR * MIN(a, b);
}

static bool have_one_length(const RoadRows *rows, int row, int twin)
{
    return !rows->input->network.lengths || nearly_equal(rows->lengths[row], rows->lengths[twin]);
}

/* Summing a line from its other end rounds differently, which must not make a street directed. */
static double cost_of_twin(const RoadRows *rows, int row, int twin, int direction)
{
    double cost = rows->input->costs[direction][twin], known = cheaper_cost(rows->input, row);
    if (cost == rows->lengths[twin] && have_one_length(rows, row, twin))
        return rows->lengths[row];
    return nearly_equal(cost, known) ? known : cost;
}

static void merge_twin(RoadRows *rows, int row, int twin, bool is_first_twin)
{
    double *const *costs = rows->input->costs;
    double backwards = cost_of_twin(rows, row, twin, 0), forwards = cost_of_twin(rows, row, twin, 1);
    bool is_assumed = rows->input->is_reverse_assumed;
    if (!is_assumed || isinf(costs[0][row]))
        costs[0][row] = MIN(costs[0][row], forwards);
    if (is_assumed && is_first_twin && isfinite(backwards))
        costs[1][row] = backwards;
    else
        costs[1][row] = MIN(costs[1][row], backwards);
    if (!have_one_length(rows, row, twin))
        rows->lengths[row] = MIN(rows->lengths[row], rows->lengths[twin]);
    rows->is_left_out[twin] = true;
}

static RoadRows streets_of_rows(const RoadInput *input)
{
    NetworkInput given = input->network;
    RoadRows rows = {
        .input = input, .lengths = NEW(double, given.count), .is_left_out = NEW(bool, given.count)};
    for (int row = 0; row < given.count; row++) {
        rows.lengths[row] = given.lengths ? given.lengths[row] : measured_length(given.measured, row);
        rows.is_left_out[row] = isinf(cheaper_cost(input, row));
    }
    given.is_left_out = rows.is_left_out;
    rows.street_of = find_twins(&given);
    bool *has_twin = NEW(bool, given.count);
    for (int row = 0; row < given.count; row++) {
        int street = rows.street_of[row];
        if (street == NONE || street == row)
            continue;
        if (input->keeps_lengths && !have_one_length(&rows, street, row)) {
            rows.street_of[row] = row;
            continue;
        }
        merge_twin(&rows, street, row, !has_twin[street]);
        has_twin[street] = true;
    }
    memory_free(has_twin);
    return rows;
}

static Network *network_of_streets(const RoadRows *rows)
{
    NetworkInput input = rows->input->network;
    input.is_left_out = rows->is_left_out;
    if (rows->input->travels_by_cost) {
        double *costs = NEW(double, input.count);
        for (int row = 0; row < input.count; row++)
            costs[row] = rows->is_left_out[row] ? 0 : cheaper_cost(rows->input, row);
        input.lengths = costs;
    } else if (input.lengths) {
        input.lengths = rows->lengths;
    }
    return network_build(&input);
}

/* The share of an amount that falls on `length` out of `whole`. One that equals the whole is not rounded. */
static double in_proportion(double amount, double length, double whole)
{
    if (amount == whole)
        return length;
    return isinf(amount) ? INFINITY : amount * (length / whole);
}

/* What falls on an edge of an amount that its row has. A row of no length shares it equally. */
static double share_of_row(const Network *network, int edge, double amount)
{
    int row = network->origins[edge].row;
    if (network->row_lengths[row] == 0)
        return amount / (network->first_edge[row + 1] - network->first_edge[row]);
    return in_proportion(amount, network->graph.edges.items[edge].length, network->row_lengths[row]);
}

static void set_costs(RoadMap *roads, const RoadInput *input)
{
    const Network *network = roads->network;
    const Edges *edges = &network->graph.edges;
    double *costs[2] = {NEW(double, edges->count), NEW(double, edges->count)};
    roads->costs_are_lengths = true;
    for (int edge = 0; edge < edges->count; edge++) {
        for (int end = 0; end < 2; end++) {
            costs[end][edge] = share_of_row(network, edge, input->costs[end][network->origins[edge].row]);
            if (isfinite(costs[end][edge]) && costs[end][edge] != edges->items[edge].length)
                roads->costs_are_lengths = false;
        }
        if (costs[0][edge] != costs[1][edge])
            roads->is_directed = true;
        poll_at(edge);
    }
    roads->costs[0] = costs[0];
    roads->costs[1] = costs[1];
}

/* A line of no length has no rate of its own, and takes the whole network's. */
static double *rates_of(const RoadRows *rows)
{
    const NetworkInput *input = &rows->input->network;
    double cost = 0, length = 0;
    for (int row = 0; row < input->count; row++) {
        if (rows->is_left_out[row])
            continue;
        cost += cheaper_cost(rows->input, row);
        length += measured_length(input->measured, row);
    }
    double *rates = doubles_filled(input->count, length > 0 ? cost / length : 1);
    for (int row = 0; row < input->count; row++)
        if (!rows->is_left_out[row] && measured_length(input->measured, row) > 0)
            rates[row] = cheaper_cost(rows->input, row) / measured_length(input->measured, row);
    return rates;
}

static void set_kinds(RoadMap *roads, const RoadRows *rows)
{
    const Graph *graph = &roads->network->graph;
    int part_count;
    if (roads->is_directed)
        roads->part_of = strong_parts(graph, roads->costs, &part_count);
    else
        roads->part_of =
            connected_parts(graph->edges.items, graph->edges.count, graph->node_count, &part_count);
    RoadKind *kinds = NEW(RoadKind, graph->edges.count);
    int *sizes = NEW(int, part_count);
    double *lengths = NEW(double, part_count), longest = 0;
    for (int edge = 0; edge < graph->edges.count; edge++) {
        const int *ends = graph->edges.items[edge].ends;
        int part = roads->part_of[ends[0]];
        poll_at(edge);
        if (part != roads->part_of[ends[1]]) {
            kinds[edge] = ROAD_TRAP;
            continue;
        }
        sizes[part]++;
        lengths[part] += share_of_row(roads->network, edge, rows->lengths[roads->network->origins[edge].row]);
        longest = MAX(longest, lengths[part]);
    }
    for (int edge = 0; edge < graph->edges.count; edge++) {
        int part = roads->part_of[graph->edges.items[edge].ends[0]];
        bool is_small = sizes[part] < rows->input->min_part &&
                        limit_with_tolerance(lengths[part]) < LONGEST_SCRAP * longest;
        if (kinds[edge] != ROAD_TRAP && is_small)
            kinds[edge] = ROAD_SCRAP;
    }
    memory_free(sizes);
    memory_free(lengths);
    roads->kinds = kinds;
}

RoadMap road_map_build(const RoadInput *input)
{
    RoadRows rows = streets_of_rows(input);
    RoadMap roads = {
        .network = network_of_streets(&rows), .row_count = input->network.count, .street_of = rows.street_of};
    set_costs(&roads, input);
    set_kinds(&roads, &rows);
    if (input->network.lines)
        roads.rates = rates_of(&rows);
    return roads;
}

static Subdivision subdivide_at(const Network *network, const Access *accesses, int count)
{
    Graph graph = network->graph;
    graph.node_count = MAX(graph.node_count, network->node_ids.ids.count);
    GraphPoints cuts = {0};
    for (int i = 0; i < count; i++)
        if (accesses[i].node == NONE)
            PUSH(cuts, accesses[i].point);
    Subdivision subdivision = graph_subdivide(&graph, cuts.items, cuts.count);
    int *nodes = NEW(int, count);
    for (int i = 0, cut = 0; i < count; i++)
        nodes[i] = accesses[i].node == NONE ? subdivision.nodes[cut++] : accesses[i].node;
    memory_free(subdivision.nodes);
    memory_free(cuts.items);
    subdivision.nodes = nodes;
    return subdivision;
}

CutRoads road_map_cut(const RoadMap *roads, const Access *accesses, int count)
{
    CutRoads cut = {.subdivision = subdivide_at(roads->network, accesses, count)};
    const Edges *pieces = &cut.subdivision.graph.edges;
    for (int end = 0; end < 2; end++) {
        cut.costs[end] = NEW(double, pieces->count);
        for (int piece = 0; piece < pieces->count; piece++) {
            int edge = cut.subdivision.starts[piece].edge;
            double cost = roads->costs[end][edge], whole = roads->network->graph.edges.items[edge].length;
            cut.costs[end][piece] =
                whole > 0 ? in_proportion(cost, pieces->items[piece].length, whole) : cost;
            poll_at(piece);
        }
    }
    return cut;
}

GraphPoint road_map_point_at(const RoadMap *roads, int row, double fraction)
{
    int street = roads->street_of[row];
    if (street == NONE)
        return (GraphPoint){.edge = NONE};
    return network_point_at(roads->network, street, street == row ? fraction : 1 - fraction);
}
