#include "pg/io/edge_warnings.h"

#include "pg/io/advice.h"

const char *hint_to_use(const Description *suggestion)
{
    return psprintf("Use edges => %s.", description_call(suggestion));
}

void warn_of_edges(const char *message, const char *hint)
{
    ereport(WARNING, errmsg("%s", message), errhint("%s", hint));
}

/* Whether the column only repeats the lengths that are used, or the geometry's own. */
static bool repeats_lengths(const EdgeTable *table, const EdgeCosts *costs, const Column *column)
{
    if (!column->present || column_is_about(column, costs->lengths) || column_is_in_degrees(table, column))
        return true;
    if (!table->geom.present)
        return false;
    double *measured = NEW(double, table->count);
    for (int row = 0; row < table->count; row++)
        measured[row] = measured_length(&table->measured, row);
    bool is_measured = column_is_about(column, measured);
    memory_free(measured);
    return is_measured;
}

/* A closed row has no length to compare with. */
static EdgeCosts without_closed_rows(const EdgeTable *table, const EdgeCosts *costs)
{
    EdgeCosts open = *costs;
    open.lengths = COPY(costs->lengths, table->count);
    for (int row = 0; row < table->count; row++)
        if (isinf(costs->costs[0][row]) && isinf(costs->costs[1][row]))
            open.lengths[row] = NAN;
    return open;
}

static const Column *ignored_column(const EdgeTable *table, const EdgeCosts *costs)
{
    EdgeCosts open = without_closed_rows(table, costs);
    if (costs->length_column == &table->metres && !repeats_lengths(table, &open, &table->length))
        return &table->length;
    if (table->use == EDGES_FOR_CHARGERS || !table->cost.present)
        return NULL;
    if (!repeats_lengths(table, &open, &table->cost))
        return &table->cost;
    return repeats_lengths(table, &open, &table->reverse_cost) ? NULL : &table->reverse_cost;
}

/* The name by which a description can ask for an ignored column; NULL if it has none. */
static const char *cost_name_for(const EdgeTable *table, const Column *ignored)
{
    if (ignored != &table->length)
        return table->cost.found_name;
    if (!table->repeats_length)
        return ignored->found_name;
    size_t bytes = sizeof(double) * (size_t)table->count;
    for (int i = 0; i < table->namesake_count; i++)
        if (memcmp(table->namesakes[i].numbers.items, ignored->numbers.items, bytes) == 0)
            return table->namesakes[i].found_name;
    return NULL;
}

static bool is_one_way(const EdgeTable *table, int row)
{
    if (edge_table_has_signs(table))
        return cost_closes(table->cost.numbers.items[row]) !=
               cost_closes(table->reverse_cost.numbers.items[row]);
    return one_ways_column(table->one_ways) &&
           (one_ways_close(table->one_ways, row, 0) || one_ways_close(table->one_ways, row, 1));
}

static void warn_of_one_ways(const EdgeTable *table, const char *hint)
{
    int count = 0, first = NONE;
    for (int row = table->count - 1; row >= 0; row--) {
        if (is_one_way(table, row)) {
            count++;
            first = row;
        }
    }
    if (count)
        warn_of_edges(psprintf("edges: %d one-way %s travelled both ways, starting with %s", count,
                               count == 1 ? "row is" : "rows are", row_name(&table->ids, first)),
                      hint);
}

static void warn_of_ignored(const EdgeTable *table, const EdgeCosts *costs, const Column *ignored,
                            Description suggestion)
{
    const Column *used = costs->length_column ? costs->length_column : &table->geom;
    const char *message = psprintf("edges: column \"%s\" is ignored, as distances come from column \"%s\"",
                                   ignored->found_name, used->found_name);
    if (cost_name_for(table, ignored))
        warn_of_edges(message, hint_to_use(&suggestion));
    else
        warn_of_edges(
            message,
            "Give that column a name that no other has, and pass the name as the cost of staloc.network.");
}

static void warn_of_degrees(const Column *column, const char *hint)
{
    warn_of_edges(psprintf("edges: travel is by column \"%s\", which is in degrees", column->found_name),
                  hint);
}

/* A description says what it means, but `length` and degrees mislead there too. */
static void warn_of_described(const EdgeTable *table, const EdgeCosts *costs)
{
    Description suggestion = *table->description;
    if (costs->is_in_degrees && costs->cost_columns[0]) {
        suggestion.cost = NULL;
        suggestion.reverse_cost = NULL;
        warn_of_degrees(costs->cost_columns[0], hint_to_use(&suggestion));
    } else if (!costs->cost_columns[0] && ignored_column(table, costs) == &table->length) {
        suggestion.cost = cost_name_for(table, &table->length);
        warn_of_ignored(table, costs, &table->length, suggestion);
    }
}

Description warn_of_reading(const Call *call, const EdgeTable *table, const EdgeCosts *costs)
{
    Description suggestion = *table->description;
    if (table->is_described) {
        warn_of_described(table, costs);
        return suggestion;
    }
    const Column *ignored = ignored_column(table, costs);
    if (table->use != EDGES_FOR_COVER)
        suggestion.travel = HEADING_FROM_SITE;
    /* Directed bare rows run forwards only without that column, where described ones run both ways. */
    if (!costs->is_two_way && !table->reverse_cost.present) {
        suggestion.edges = psprintf("SELECT *, -1 AS reverse_cost FROM %s",
                                    advice_from_item(source_query(call, "edges"), "edges"));
        suggestion.reverse_cost = "reverse_cost";
    }
    if (ignored)
        suggestion.cost = cost_name_for(table, ignored);
    else if (costs->cost_columns[0] && !costs->is_in_degrees)
        suggestion.cost = costs->cost_columns[0]->found_name;
    if (costs->is_two_way)
        warn_of_one_ways(table, hint_to_use(&suggestion));
    if (ignored)
        warn_of_ignored(table, costs, ignored, suggestion);
    if (costs->is_in_degrees)
        warn_of_degrees(costs->cost_columns[0] ? costs->cost_columns[0] : costs->length_column,
                        hint_to_use(&suggestion));
    else if (costs->cost_columns[0] && costs->length_column &&
             column_is_in_degrees(table, costs->length_column))
        warn_of_degrees(costs->length_column, hint_to_use(&suggestion));
    return suggestion;
}
