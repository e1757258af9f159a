#include "pg/io/edges_source.h"

/* Checked only once it is known which column is used. */
#define LOOSE_NUMBER(column_name)                                                                            \
    ((Column){.name = (column_name),                                                                         \
              .kind = COLUMN_NUMBER,                                                                         \
              .flags = MAY_BE_MISSING | MAY_BE_NULL | MAY_BE_NEGATIVE | MAY_BE_INFINITE,                     \
              .default_number = NAN})

/* Only the column that is used must hold lengths. `spare` replaces a negative one, as on a one-way street. */
static const double *checked_lengths(const Column *ids, const Column *column, const Column *spare)
{
    double *lengths = COPY(column->numbers.items, column->numbers.count);
    for (int row = 0; row < column->numbers.count; row++) {
        if (lengths[row] < 0 && spare && spare->numbers.items[row] >= 0)
            lengths[row] = spare->numbers.items[row];
        bool is_null = isnan(lengths[row]);
        const char *fault = is_null ? "NULL" : number_fault(lengths[row], 0);
        if (fault)
            ereport(
                ERROR, errcode(is_null ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("edges: column \"%s\" of %s is %s", column->found_name, row_name(ids, row), fault));
    }
    return lengths;
}

double read_snap(const Call *call)
{
    return argument_number_or(call, "snap", 0, 0);
}

EdgesSource read_edges(Call *call, Column *extra)
{
    EdgesSource edges = {
        .ids = KEY_COLUMN, .costs = LOOSE_NUMBER("cost"), .reverse_costs = LOOSE_NUMBER("reverse_cost")};
    Column source = {.name = "source", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column target = {.name = "target", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    Column metres = LOOSE_NUMBER("length_m");
    Column length = LOOSE_NUMBER("length");
    Column geom = {.name = "geom", .kind = COLUMN_LINES, .flags = MAY_BE_MISSING};
    length.unless = &metres;
    NetworkInput input = {.space = &call->frame.space, .snap = read_snap(call)};
    input.count = READ_SOURCE(call, "edges", &edges.ids, &source, &target, &metres, &length, &geom,
                              &edges.costs, &edges.reverse_costs, extra);
    if (source.present != target.present)
        source_lacks("edges",
                     source.present ? "\"target\" beside \"source\"" : "\"source\" beside \"target\"");
    if (!source.present && !geom.present)
        source_lacks("edges", "\"geom\", nor \"source\" and \"target\"");
    if (source.present && input.snap > 0)
        host_notice("edges: snap is not used, as \"source\" and \"target\" give the connections",
                    "Leave those columns out to join the lines by their geometry.");

    if (metres.present || length.present)
        input.lengths = checked_lengths(&edges.ids, metres.present ? &metres : &length, NULL);
    else if (!geom.present && edges.costs.present)
        input.lengths = checked_lengths(&edges.ids, &edges.costs, &edges.reverse_costs);
    else if (!geom.present)
        source_lacks("edges", "\"length\", \"geom\" or \"cost\"");
    if (source.present) {
        input.sources = COPY(source.ids.items, input.count);
        input.targets = target.ids.items;
    }
    input.lines = geom.present ? &geom.lines : NULL;
    edges.network = network_build(&input);
    return edges;
}

GraphPoints attach_points(Network *network, const char *source, const Point *points, int count)
{
    if (count && !network->has_geometry)
        fail(FAILURE_INPUT, NULL, "%s has points, but edges has no column \"geom\" to attach them to",
             source);
    GraphPoints attached = {0};
    for (int i = 0; i < count && network->graph.edges.count; i++)
        PUSH(attached, network_attach(network, points[i]));
    return attached;
}

GraphPoints attach_all_points(Network *network, const char *source, const Point *points, int count)
{
    GraphPoints attached = attach_points(network, source, points, count);
    if (attached.count < count)
        fail(FAILURE_INPUT, NULL, "%s has points, but edges is empty", source);
    return attached;
}

int node_of_row(const Network *network, const char *source, const Column *id, const Column *node, int row)
{
    int found = id_map_find(&network->node_ids, node->ids.items[row]);
    if (found == NONE)
        fail(FAILURE_INPUT, NULL, "%s: column \"%s\" of %s is %lld, a node that no edge has", source,
             node->found_name, row_name(id, row), (long long)node->ids.items[row]);
    return found;
}
