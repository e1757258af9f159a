#include "pg/io/edges_source.h"

#include "utils/builtins.h"

#include "pg/io/edge_warnings.h"

double read_snap(const Call *call)
{
    return argument_number_or(call, "snap", 0, 0);
}

static EdgesSource read_description(Call *call, EdgesUse use)
{
    const char *given = TextDatumGetCString(argument(call, "edges"));
    EdgesSource edges = {.is_described = use == EDGES_FOR_REPORT, .description = description_default(given)};
    if (is_network_description(given)) {
        edges.is_described = true;
        edges.description = description_parse(given);
    }
    if (!edges.is_described)
        edges.description.travel = HEADING_TWO_WAY;
    edges.is_described = edges.is_described || use == EDGES_FOR_WALKS;
    double snap = read_snap(call), described = edges.description.snap;
    if (snap > 0 && described > 0 && snap != described)
        fail(FAILURE_INPUT, "Give it to staloc.network alone.",
             "argument \"snap\" is %g, but the network's is %g", snap, described);
    edges.description.snap = MAX(snap, described);
    return edges;
}

static RoadMap build_roads(const Call *call, const EdgeTable *table, const EdgeCosts *costs)
{
    RoadInput input = {.network = {.space = &call->frame.space,
                                   .count = table->count,
                                   .lengths = costs->length_column ? costs->lengths : NULL,
                                   .snap = table->description->snap},
                       .costs = {costs->costs[0], costs->costs[1]},
                       .is_reverse_assumed =
                           table->is_described && !costs->is_two_way && !costs->cost_columns[1],
                       .keeps_lengths = table->use == EDGES_FOR_CHARGERS,
                       .travels_by_cost = table->use == EDGES_FOR_COVER &&
                                          (costs->cost_columns[0] || costs->cost_columns[1]),
                       .min_part = table->description->min_part};
    if (table->source.present) {
        input.network.sources = COPY(table->source.ids.items, table->count);
        input.network.targets = table->target.ids.items;
    }
    if (table->geom.present) {
        input.network.lines = &table->geom.lines;
        input.network.measured = &table->measured;
    }
    return road_map_build(&input);
}

static void refuse_one_way(const EdgesSource *edges)
{
    Description two_way = edges->description;
    two_way.travel = HEADING_TWO_WAY;
    fail(FAILURE_UNSUPPORTED, hint_to_use(&two_way),
         "edges: covering edges needs two-way travel, but some rows are one-way or cost more in one "
         "direction");
}

EdgesSource read_edges_for(Call *call, EdgesUse use, Column *extra)
{
    EdgesSource edges = read_description(call, use);
    EdgeTable table = {
        .description = &edges.description, .is_described = edges.is_described, .use = use, .extra = extra};
    edge_table_read(call, &table);
    if (table.source.present && edges.description.snap > 0)
        host_notice(psprintf("edges: snap is not used, as \"%s\" and \"%s\" give the connections",
                             table.source.name, table.target.name),
                    "Leave those columns out to join the lines by their geometry.");
    bool is_directed = argument_given(call, "directed") && DatumGetBool(argument(call, "directed"));
    if (is_directed && edges.is_described && edges.description.travel == HEADING_TWO_WAY)
        fail(FAILURE_INPUT, "Leave out directed: the argument travel of staloc.network decides.",
             "argument \"directed\" is true, but the network's travel is 'two_way'");
    EdgeCosts costs = edge_costs_of(&table, is_directed);
    edge_costs_note(&table, &costs, &call->frame);
    edges.suggestion = warn_of_reading(call, &table, &costs);
    edges.roads = build_roads(call, &table, &costs);
    edges.network = edges.roads.network;
    edges.ids = table.ids;
    if (use == EDGES_FOR_COVER && edges.roads.is_directed)
        refuse_one_way(&edges);
    return edges;
}

RoadMap roads_of_lines(const Call *call, const Lines *lines, int count)
{
    MeasuredLines measured = measure_lines(&call->frame.space, lines);
    double *lengths = NEW(double, count);
    for (int row = 0; row < count; row++)
        lengths[row] = measured_length(&measured, row);
    note_travel_on_lines(&call->frame);
    return road_map_build(&(RoadInput){
        .network = {.space = &call->frame.space, .count = count, .lines = lines, .measured = &measured},
        .costs = {lengths, COPY(lengths, count)}});
}

Access *attach_to_roads(EdgesSource *edges, const char *source, const Point *points, int count)
{
    if (count && !edges->network->has_geometry)
        fail(FAILURE_INPUT, NULL, "%s has points, but edges has no column \"geom\" to attach them to",
             source);
    if (count && !edges->network->graph.edges.count)
        fail(FAILURE_INPUT, NULL, "%s has points, but edges %s", source,
             edges->roads.row_count ? "has only rows that are closed both ways" : "is empty");
    AccessRules rules = {.takes_any_edge = !edges->is_described,
                         .cost = edges->is_described ? edges->description.access_cost : 0,
                         .longest = edges->description.max_access};
    Access *accesses = NEW(Access, count);
    for (int i = 0; i < count; i++)
        accesses[i] = access_of_point(&edges->roads, points[i], rules);
    return accesses;
}

Access access_of_row(const EdgesSource *edges, const char *source, const Column *id, const Column *node,
                     int row)
{
    int found = id_map_find(&edges->network->node_ids, node->ids.items[row]);
    if (found == NONE)
        fail(FAILURE_INPUT, NULL, "%s: column \"%s\" of %s is %s, a node that no edge has", source,
             node->found_name, row_name(id, row), id_name(node->ids.items[row]));
    return access_of_node(&edges->roads, found);
}
