/* A reader takes one geometry per row, so each end of the flows has a reader of its own for its points. */
#include "pg/entry/refuelling/flows.h"

#include "utils/builtins.h"

#include "pg/io/reader_geometry.h"
#include "pg/io/reader_ids.h"

typedef struct {
    const Reader *flows;
    Column given;  /* of any type */
    Column values; /* its points or ids, once the type is known */
    Reader reader;
    Ints positions; /* per row, in `values`; NONE for a geometry that is NULL or empty */
} FlowEnd;

static void begin_end(FlowEnd *end)
{
    Call *call = end->flows->call;
    bool has_points = is_spatial_type(call, end->given.value_type);
    end->values = (Column){.name = end->given.name, .kind = has_points ? COLUMN_POINT : COLUMN_ID};
    end->reader = (Reader){.call = call, .source = end->flows->source, .has_row_id = true};
    MemoryContext before = MemoryContextSwitchTo(call->solver_memory);
    reader_bind(&end->reader, &end->values, end->given.found_name, end->given.position,
                end->given.value_type);
    if (has_points) {
        end->reader.geometry = &end->values;
        geometry_begin(&end->reader);
    }
    MemoryContextSwitchTo(before);
}

static void take_end(const Column *column, Datum value, bool is_given)
{
    FlowEnd *end = column->taker;
    if (!end->values.present)
        begin_end(end);
    end->reader.row_id = end->flows->row_id;
    if (end->reader.geometry) {
        bool is_kept = geometry_add(&end->reader, value, !is_given);
        PUSH(end->positions, is_kept ? end->values.points.count - 1 : NONE);
        return;
    }
    if (!is_given)
        reader_reject(&end->reader, &end->values, ERRCODE_NULL_VALUE_NOT_ALLOWED, "is NULL",
                      "Use a query that leaves such rows out.");
    PUSH(end->positions, end->values.ids.count);
    PUSH(end->values.ids, ids_read(&end->reader, &end->values, value));
}

static void add_end(Terminals *terminals, const FlowEnd *end, const Column *id, int row)
{
    if (end->reader.geometry) {
        add_point_terminal(terminals, "flows", end->values.points.items[end->positions.items[row]]);
        return;
    }
    if (!terminals->edges->network->has_node_ids)
        fail(FAILURE_INPUT, "Give points there, or edges with \"source\" and \"target\".",
             "flows: column \"%s\" is no geometry, and edges has no node ids", end->given.found_name);
    if (terminals->edges->network->node_ids.ids.count == 0)
        fail(FAILURE_INPUT, NULL, "flows: column \"%s\" names nodes, but edges is empty",
             end->given.found_name);
    add_node_terminal(terminals, access_of_row(terminals->edges, "flows", id, &end->values, row));
}

FlowRows read_flows(Terminals *terminals)
{
    static const char *const names[] = {"origin", "destination"};
    Column id = KEY_COLUMN;
    Column weight = DEFAULT_ONE_COLUMN("weight");
    FlowEnd ends[2];
    Reader reader = {.call = terminals->call,
                     .source = "flows",
                     .columns = (Column *[]){&id, &ends[0].given, &ends[1].given, &weight, NULL}};
    for (int i = 0; i < 2; i++)
        ends[i] = (FlowEnd){.flows = &reader,
                            .given = {.name = names[i],
                                      .kind = COLUMN_OTHER,
                                      .flags = MAY_BE_NULL,
                                      .take = take_end,
                                      .taker = &ends[i]}};
    int count = source_read_text(&reader, TextDatumGetCString(argument(terminals->call, "flows")));
    for (int i = 0; i < 2; i++)
        if (ends[i].reader.geometry)
            geometry_end(&ends[i].reader);

    FlowRows flows = {0};
    const int *order = order_of_ids(id.ids.items, count);
    for (int at = 0; at < count; at++) {
        int row = order[at];
        poll_at(at);
        if (ends[0].positions.items[row] == NONE || ends[1].positions.items[row] == NONE)
            continue;
        PUSH(flows.ids, id.ids.items[row]);
        PUSH(flows.weights, weight.numbers.items[row]);
        for (int i = 0; i < 2; i++) {
            add_end(terminals, &ends[i], &id, row);
            PUSH(flows.end_ids, id.ids.items[row]);
        }
    }
    return flows;
}
