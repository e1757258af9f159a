/* SQL entry point: each stretch of street with its nearest site. */
#include "pg/entry/entry.h"

#include "graph/catchments.h"
#include "pg/entry/sites/input.h"
#include "pg/entry/sites/roads.h"
#include "pg/io/rows.h"

typedef struct {
    Call *call;
    const EdgesSource *edges;
    const int64_t *site_ids;
    const bool *starts_piece; /* per place of the lines; the last one of a part does not */
    Points vertices;
} StretchWriter;

/* One end of a row of the result. */
typedef struct {
    Spot spot; /* if there is geometry */
    double fraction, distance;
} StretchEnd;

/* A row may be given no length although its line has one, so its edges are placed by the line. */
static StretchEnd end_without_length(const Network *network, int edge, double share)
{
    if (!network->has_geometry)
        return (StretchEnd){.fraction = share};
    const EdgeOrigin *origin = &network->origins[edge];
    const MeasuredLines *lines = &network->lines;
    double first = spot_fraction(lines, (Spot){.piece = origin->first_place, .share = origin->shares[0]});
    double last = spot_fraction(lines, (Spot){.piece = origin->last_place - 1, .share = origin->shares[1]});
    if (measured_length(lines, origin->row) == 0)
        last = 1;
    double fraction = first + share * (last - first);
    return (StretchEnd){.spot = spot_at_fraction(lines, origin->first_place, origin->last_place, fraction),
                        .fraction = fraction};
}

static StretchEnd end_of(const Network *network, const ServedStretch *stretch, int side)
{
    int edge = stretch->edge;
    GraphPoint point = {.edge = edge,
                        .offset = stretch->shares[side] * network->graph.edges.items[edge].length};
    StretchEnd end = {0};
    if (network->row_lengths[network->origins[edge].row] == 0) {
        end = end_without_length(network, edge, stretch->shares[side]);
    } else {
        end.fraction = network_fraction(network, point);
        if (network->has_geometry)
            end.spot = network_spot(network, point);
    }
    end.distance = stretch->distances[side];
    return end;
}

static void put_stretch(StretchWriter *writer, const ServedStretch *stretch, StretchEnd from, StretchEnd to)
{
    const Network *network = writer->edges->network;
    if (from.fraction >= to.fraction)
        return;
    writer->vertices.count = 0;
    if (network->has_geometry)
        measured_trace(&network->lines, from.spot, to.spot, &writer->vertices);
    put_id(writer->call, writer->site_ids[stretch->site]);
    put_id(writer->call, writer->edges->ids.ids.items[network->origins[stretch->edge].row]);
    put_number(writer->call, from.fraction);
    put_number(writer->call, to.fraction);
    put_number(writer->call, from.distance);
    put_number(writer->call, to.distance);
    put_path(writer->call, &writer->vertices);
}

/* What the cost of a row is spread over. */
static double position_at(const Network *network, Spot spot)
{
    return network->is_measured ? spot_distance(&network->lines, spot) : spot_fraction(&network->lines, spot);
}

static StretchEnd end_between(const Network *network, StretchEnd from, StretchEnd to, Spot spot)
{
    double start = position_at(network, from.spot), length = position_at(network, to.spot) - start;
    double share = length > 0 ? (position_at(network, spot) - start) / length : 0;
    return (StretchEnd){.spot = spot,
                        .fraction = spot_fraction(&network->lines, spot),
                        .distance = from.distance + share * (to.distance - from.distance)};
}

/* An edge between named nodes may be drawn in several parts, which no line must bridge. */
static void put_parts(StretchWriter *writer, const ServedStretch *stretch)
{
    const Network *network = writer->edges->network;
    StretchEnd from = end_of(network, stretch, 0), to = end_of(network, stretch, 1);
    for (int place = from.spot.piece + 1; place < to.spot.piece; place++) {
        if (writer->starts_piece[place])
            continue;
        StretchEnd gap = end_between(network, from, to, (Spot){.piece = place - 1, .share = 1});
        put_stretch(writer, stretch, from, gap);
        from = gap;
        from.spot = (Spot){.piece = place + 1};
    }
    put_stretch(writer, stretch, from, to);
}

static Located read_sites(Call *call, const Network *network)
{
    Located sites = located_new("sites", COLUMN_POINT, false);
    sites.id.stand_in = "seq";
    if (network->has_node_ids) {
        sites.geom.unless = &sites.node;
        sites.count = READ_SOURCE(call, "sites", &sites.id, &sites.node, &sites.geom);
        sites.geom.unless = NULL;
    } else {
        sites.count = READ_SOURCE(call, "sites", &sites.id, &sites.geom);
    }
    return sites;
}

SQL_FUNCTION(catchments)
{
    double radius = argument_number_or(call, "radius", MAY_BE_INFINITE, INFINITY);
    EdgesSource edges = read_edges_for(call, EDGES_FOR_CATCHMENTS, NULL);
    Located sites = read_sites(call, edges.network);
    if (isfinite(radius) && edges.network->is_measured && edges.roads.costs_are_lengths)
        frame_check_distance(&call->frame, "radius", radius);
    road_map_expect_only(&edges.roads, &sites.geom.points, !edges.is_described);
    AttachedSource attached = {.source = "sites",
                               .accesses = accesses_of_located(&edges, &sites),
                               .ids = sites.id.ids.items,
                               .count = sites.count};
    warn_of_attaching(&edges, &attached, 1, isfinite(radius) ? radius : NAN);
    warn_of_far_points(&attached, "sites");
    ServedStretches stretches =
        served_stretches(&(CatchmentProblem){.roads = &edges.roads,
                                             .sites = attached.accesses,
                                             .site_count = sites.count,
                                             .is_to_site = edges.description.travel == HEADING_TO_SITE,
                                             .radius = radius});
    const MeasuredLines *lines = &edges.network->lines;
    StretchWriter writer = {.call = call,
                            .edges = &edges,
                            .site_ids = attached.ids,
                            .starts_piece = flags_of(&lines->pieces, lines->path.places.count)};
    for (int i = 0; i < stretches.count; i++)
        put_parts(&writer, &stretches.items[i]);
}
