/* SQL entry point: the covered and uncovered stretches of edges. */
#include "pg/entry/edges/input.h"
#include "pg/entry/entry.h"

#include "edges/edges.h"
#include "pg/io/rows.h"

static void warn_of_closed(const Column *id, const Ints *on_closed)
{
    ereport(
        WARNING,
        errmsg("%d of the facilities %s left out, being on a row that is closed both ways, starting with %s",
               on_closed->count, on_closed->count == 1 ? "is" : "are", row_name(id, on_closed->items[0])),
        errhint("Give the facilities by \"geom\" alone, to attach each to the nearest open edge."));
}

static Standing read_facilities(Call *call, EdgesSource *edges, double radius)
{
    Column id = LABEL_COLUMN;
    Column edge = {.name = "edge_id", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column fraction = {.name = "fraction", .kind = COLUMN_NUMBER, .flags = MAY_BE_MISSING};
    Column geom = {.name = "geom", .kind = COLUMN_POINTS, .flags = MAY_BE_MISSING, .unless = &fraction};
    int count = READ_SOURCE(call, "facilities", &id, &edge, &fraction, &geom);
    if (geom.present)
        return attach_facilities(edges, "facilities", &geom.points, radius);
    if (!edge.present || !fraction.present)
        source_lacks("facilities", fraction.present ? "\"edge_id\" beside \"fraction\""
                                                    : "\"geom\", nor \"edge_id\" and \"fraction\"");

    IdMap rows = id_map_of(edges->ids.ids.items, edges->ids.ids.count);
    Standing facilities = {0};
    Ints on_closed = {0};
    for (int i = 0; i < count; i++) {
        int row = id_map_find(&rows, edge.ids.items[i]);
        if (row == NONE)
            fail(FAILURE_INPUT, NULL, "facilities: column \"edge_id\" of %s is %s, which is not in edges",
                 row_name(&id, i), id_name(edge.ids.items[i]));
        if (fraction.numbers.items[i] > 1)
            fail(FAILURE_INPUT, NULL, "facilities: column \"fraction\" of %s is %g, but must be from 0 to 1",
                 row_name(&id, i), fraction.numbers.items[i]);
        GraphPoint point = road_map_point_at(&edges->roads, row, fraction.numbers.items[i]);
        if (point.edge == NONE)
            PUSH(on_closed, i);
        else
            PUSH(facilities.points, point);
    }
    if (on_closed.count)
        warn_of_closed(&id, &on_closed);
    return facilities;
}

/* Stretches that continue each other, within one part of one row, become one result row. */
typedef struct {
    const EdgesSource *edges;
    bool is_pending, is_covered;
    GraphPoint from, to;
    Points vertices;
} Stretches;

static void flush_stretch(Call *call, Stretches *stretches)
{
    if (!stretches->is_pending)
        return;
    const Network *network = stretches->edges->network;
    put_edge_id(call, stretches->edges, stretches->from.edge);
    put_number(call, network_fraction(network, stretches->from));
    bool has_length = network->row_lengths[network->origins[stretches->to.edge].row] > 0;
    put_number(call, has_length ? network_fraction(network, stretches->to) : 1);
    put_flag(call, stretches->is_covered);
    put_path(call, &stretches->vertices);
    stretches->is_pending = false;
    stretches->vertices.count = 0;
}

static void add_stretch(Call *call, Stretches *stretches, Segment segment, bool is_covered)
{
    const Network *network = stretches->edges->network;
    const EdgeOrigin *before = &network->origins[stretches->to.edge], *now = &network->origins[segment.edge];
    if (is_covered != stretches->is_covered || now->first_place > before->last_place ||
        now->row != before->row)
        flush_stretch(call, stretches);
    if (!stretches->is_pending)
        stretches->from = (GraphPoint){segment.edge, segment.from};
    stretches->is_pending = true;
    stretches->is_covered = is_covered;
    stretches->to = (GraphPoint){segment.edge, segment.to};
    if (network->has_geometry)
        network_trace(network, segment.edge, segment.from, segment.to, &stretches->vertices);
}

SQL_FUNCTION(edge_coverage)
{
    double radius = argument_number(call, "radius", 0);
    EdgesSource edges = read_streets(call, NULL);
    Standing facilities = read_facilities(call, &edges, radius);
    Streets *streets = streets_of(call, &edges, NULL, radius);
    streets->tolerance *= SOLUTION_TOLERANCES;
    Segments gaps =
        streets_gaps_set_back(streets, &facilities.points, setbacks_of(&facilities, streets, radius));
    const Streets *cut = streets_cut_to(streets, &gaps);
    Stretches stretches = {.edges = &edges};
    for (int edge = 0; edge < cut->graph.edges.count; edge++)
        if (!is_left_out(&edges, cut->segments.items[edge].edge))
            add_stretch(call, &stretches, cut->segments.items[edge], !cut->is_demand.items[edge]);
    flush_stretch(call, &stretches);
}
