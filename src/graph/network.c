#include "graph/network.h"

#include "base/run.h"
#include "graph/noding.h"

/* Each nudge doubles, so a fraction moves by at most 512 units in the last place of 1. */
enum { MOST_NUDGES = 10 };

static double position_of(const Network *network, Spot spot)
{
    if (network->is_measured)
        return spot_distance(&network->lines, spot);
    return spot_fraction(&network->lines, spot) * network->row_lengths[spot_line(&network->lines, spot)];
}

/* A position is taken from the coordinates at this spot, and so carries their rounding. */
static void note_rounding(Network *network, Spot spot)
{
    int row = spot_line(&network->lines, spot);
    double measured = measured_length(&network->lines, row);
    if (measured == 0)
        return;
    Vec3 xyz = network->lines.path.places.items[spot.piece].xyz;
    double error = coordinate_error(fabs(xyz.x) + fabs(xyz.y) + fabs(xyz.z));
    network->length_error = MAX(network->length_error, error * network->row_lengths[row] / measured);
}

static bool is_left_out(const NetworkInput *input, int row)
{
    return input->is_left_out && input->is_left_out[row];
}

static void connect_by_ids(Network *network, const NetworkInput *input)
{
    network->origins = NEW(EdgeOrigin, input->count);
    for (int row = 0; row < input->count; row++) {
        poll_at(row);
        if (is_left_out(input, row))
            continue;
        int source = id_map_add(&network->node_ids, input->sources[row]);
        int target = id_map_add(&network->node_ids, input->targets[row]);
        EdgeOrigin *origin = &network->origins[network->graph.edges.count];
        PUSH(network->graph.edges, (Edge){.ends = {source, target}, .length = network->row_lengths[row]});
        *origin = (EdgeOrigin){.row = row, .shares = {0, 1}};
        if (input->lines) {
            origin->first_place = network->lines.first_place.items[row];
            origin->last_place = network->lines.first_place.items[row + 1] - 1;
        }
    }
    network->graph.node_count = network->node_ids.ids.count;
}

static void add_outside_nodes(Network *network, const NetworkInput *input)
{
    const MeasuredLines *lines = &network->lines;
    for (int row = 0; row < input->count; row++) {
        poll_at(row);
        if (!is_left_out(input, row))
            continue;
        if (id_map_insert(&network->node_ids, input->sources[row]) && input->lines)
            PUSH(network->outside_nodes, lines->path.places.items[lines->first_place.items[row]].at);
        if (id_map_insert(&network->node_ids, input->targets[row]) && input->lines)
            PUSH(network->outside_nodes, lines->path.places.items[lines->first_place.items[row + 1] - 1].at);
    }
}

/* Joining and attaching see only these pieces. */
static Ints pieces_kept(const MeasuredLines *lines, const NetworkInput *input)
{
    Ints kept = ints_with_room(lines->pieces.count);
    for (int i = 0; i < lines->pieces.count; i++)
        if (!is_left_out(input, lines->line_of.items[lines->pieces.items[i]]))
            PUSH(kept, lines->pieces.items[i]);
    return kept;
}

static void connect_by_geometry(Network *network, double snap)
{
    Noding noding = node_lines(&network->lines, snap);
    network->origins = NEW(EdgeOrigin, noding.sections.count);
    for (int edge = 0; edge < noding.sections.count; edge++) {
        Section section = noding.sections.items[edge];
        double start = position_of(network, section.spots[0]), end = position_of(network, section.spots[1]);
        PUSH(network->graph.edges,
             (Edge){.ends = {section.nodes[0], section.nodes[1]}, .length = MAX(end - start, 0)});
        network->origins[edge] = (EdgeOrigin){.row = spot_line(&network->lines, section.spots[0]),
                                              .start = start,
                                              .first_place = section.spots[0].piece,
                                              .last_place = section.spots[1].piece + 1,
                                              .shares = {section.spots[0].share, section.spots[1].share}};
        if (start > 0)
            note_rounding(network, section.spots[0]);
        poll_at(edge);
    }
    network->graph.node_count = noding.node_count;
    network->near_misses = noding.near_misses;
    memory_free(noding.sections.items);
}

Network *network_build(const NetworkInput *input)
{
    Network *network = NEW(Network, 1);
    *network = (Network){.first_edge = NEW(int, input->count + 1),
                         .row_lengths = NEW(double, input->count),
                         .node_ids = id_map_new(0),
                         .has_node_ids = input->sources != NULL,
                         .has_geometry = input->lines != NULL,
                         .is_measured = !input->lengths};
    run_phase("network");
    if (input->lines) {
        network->lines = input->measured ? *input->measured : measure_lines(input->space, input->lines);
        network->lines.pieces = pieces_kept(&network->lines, input);
    }
    for (int row = 0; row < input->count; row++) {
        network->row_lengths[row] =
            input->lengths ? input->lengths[row] : measured_length(&network->lines, row);
        /* A network without lengths has lines. NOLINTBEGIN(clang-analyzer-core.NullDereference) */
        if (network->is_measured && !is_left_out(input, row))
            note_rounding(network, (Spot){.piece = network->lines.first_place.items[row]});
        /* NOLINTEND(clang-analyzer-core.NullDereference) */
    }
    if (input->sources) {
        connect_by_ids(network, input);
        add_outside_nodes(network, input);
    } else if (network->lines.pieces.count) {
        connect_by_geometry(network, input->snap);
    }
    for (int edge = 0; edge < network->graph.edges.count; edge++)
        network->first_edge[network->origins[edge].row + 1]++;
    for (int row = 0; row < input->count; row++)
        network->first_edge[row + 1] += network->first_edge[row];
    graph_link(&network->graph);
    detail_set("nodes", network->graph.node_count);
    detail_set("edges", network->graph.edges.count);
    return network;
}

static double share_of_length(const Network *network, GraphPoint point)
{
    const EdgeOrigin *origin = &network->origins[point.edge];
    double length = network->row_lengths[origin->row];
    return length > 0 ? MIN((origin->start + point.offset) / length, 1) : 0;
}

Spot network_spot(const Network *network, GraphPoint point)
{
    const EdgeOrigin *origin = &network->origins[point.edge];
    if (network->is_measured)
        return spot_at_distance(&network->lines, origin->first_place, origin->last_place,
                                origin->start + point.offset);
    return spot_at_fraction(&network->lines, origin->first_place, origin->last_place,
                            share_of_length(network, point));
}

double network_fraction(const Network *network, GraphPoint point)
{
    if (network->is_measured)
        return spot_fraction(&network->lines, network_spot(network, point));
    return share_of_length(network, point);
}

Point network_location(const Network *network, GraphPoint point)
{
    return spot_place(&network->lines, network_spot(network, point)).at;
}

Place network_end_place(const Network *network, int edge, int end)
{
    const EdgeOrigin *origin = &network->origins[edge];
    int piece = end ? origin->last_place - 1 : origin->first_place;
    return spot_place(&network->lines, (Spot){.piece = piece, .share = origin->shares[end]});
}

/* `piece` decides between parts that end and start at the same position; NONE takes the first. */
static GraphPoint point_at_position(const Network *network, int row, double position, int piece)
{
    int low = network->first_edge[row];
    for (int high = network->first_edge[row + 1] - 1; low < high;) {
        int middle = low + (high - low) / 2;
        if (network->origins[middle + 1].start < position || network->origins[middle].last_place <= piece)
            low = middle + 1;
        else
            high = middle;
    }
    double offset = clamp(position - network->origins[low].start, 0, network->graph.edges.items[low].length);
    return (GraphPoint){.edge = low, .offset = offset};
}

GraphPoint network_point_at(const Network *network, int row, double fraction)
{
    if (!network->is_measured)
        return point_at_position(network, row, fraction * network->row_lengths[row], NONE);
    const int *places = network->lines.first_place.items + row;
    Spot spot = spot_at_fraction(&network->lines, places[0], places[1] - 1, fraction);
    return point_at_position(network, row, position_of(network, spot), NONE);
}

static bool are_apart(const Network *network, int edge, int other)
{
    return network->origins[MAX(edge, other)].first_place > network->origins[MIN(edge, other)].last_place;
}

double network_fraction_on_part(const Network *network, GraphPoint point)
{
    double exact = network_fraction(network, point), fraction = exact;
    for (int doublings = 0; doublings < MOST_NUDGES; doublings++) {
        int found = network_point_at(network, network->origins[point.edge].row, fraction).edge;
        if (!are_apart(network, found, point.edge))
            return fraction;
        fraction = clamp(exact + ldexp(found < point.edge ? DBL_EPSILON : -DBL_EPSILON, doublings), 0, 1);
    }
    return exact;
}

GraphPoint network_point_of_spot(Network *network, int edge, Spot spot)
{
    note_rounding(network, spot);
    double position = position_of(network, spot);
    if (edge == NONE)
        return point_at_position(network, spot_line(&network->lines, spot), position, spot.piece);
    double length = network->graph.edges.items[edge].length;
    return (GraphPoint){.edge = edge, .offset = clamp(position - network->origins[edge].start, 0, length)};
}

void network_trace(const Network *network, int edge, double from, double to, Points *vertices)
{
    measured_trace(&network->lines, network_spot(network, (GraphPoint){.edge = edge, .offset = from}),
                   network_spot(network, (GraphPoint){.edge = edge, .offset = to}), vertices);
}
