#include "pg/io/edge_costs.h"

static const Column *if_present(const Column *column)
{
    return column->present ? column : NULL;
}

static _Noreturn void reject_value(const EdgeTable *table, const Column *column, int row, const char *hint)
{
    double value = column->numbers.items[row];
    ereport(ERROR, errcode(isnan(value) ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("edges: column \"%s\" of %s is %s", column->found_name, row_name(&table->ids, row),
                   isnan(value) ? "NULL" : number_fault(value, 0)),
            hint ? errhint("%s", hint) : 0);
}

static const Column *length_column_of(const EdgeTable *table)
{
    if (table->metres.present)
        return &table->metres;
    if (table->length.present && !(table->is_described && column_is_in_degrees(table, &table->length)))
        return &table->length;
    if (table->geom.present)
        return NULL;
    if (table->named_cost.present)
        return &table->named_cost;
    if (!table->cost.present)
        source_lacks("edges", "\"length\", \"geom\" or \"cost\"");
    return &table->cost;
}

static double checked_length(const EdgeTable *table, const Column *column, int row)
{
    if (!column)
        return measured_length(&table->measured, row);
    double length = column->numbers.items[row];
    if (column == &table->cost && length < 0 && table->reverse_cost.numbers.items[row] >= 0)
        length = table->reverse_cost.numbers.items[row];
    if (length < 0)
        reject_value(table, column, row,
                     "If that closes a direction, name the column as the cost of staloc.network, and the "
                     "other direction's as its reverse_cost.");
    if (number_fault(length, 0))
        reject_value(table, column, row, NULL);
    return length;
}

static double checked_cost(const EdgeTable *table, const Column *column, int row)
{
    double cost = column->numbers.items[row];
    if (isnan(cost))
        reject_value(table, column, row,
                     "Use a query that fills such rows with coalesce; a cost of -1 closes the direction.");
    return cost_closes(cost) ? INFINITY : cost;
}

static bool signs_close(const EdgeTable *table, int row, int direction)
{
    const Column *column = direction == 0 ? &table->cost : &table->reverse_cost;
    return edge_table_has_signs(table) && cost_closes(column->numbers.items[row]);
}

static void set_row(EdgeCosts *costs, int row, double forwards, double backwards)
{
    costs->costs[0][row] = costs->is_two_way ? MIN(forwards, backwards) : forwards;
    costs->costs[1][row] = costs->is_two_way ? MIN(forwards, backwards) : backwards;
}

/* As in pgRouting: without `reverse_cost` a row runs forwards only, unless travel is two-way. */
static void set_charger_row(const EdgeTable *table, EdgeCosts *costs, int row)
{
    const Column *const *columns = costs->cost_columns;
    double forwards = columns[0] ? checked_cost(table, columns[0], row) : costs->lengths[row];
    if (costs->is_two_way && columns[0] && !columns[1] && columns[0]->numbers.items[row] < 0)
        reject_value(table, columns[0], row,
                     "A negative cost closes a direction, which needs directed => true.");
    set_row(costs, row, forwards, columns[1] ? checked_cost(table, columns[1], row) : INFINITY);
}

static void read_bare(const EdgeTable *table, EdgeCosts *costs, bool is_directed)
{
    bool is_for_chargers = table->use == EDGES_FOR_CHARGERS;
    costs->is_two_way = !(is_for_chargers && is_directed);
    if (is_for_chargers) {
        costs->cost_columns[0] = if_present(&table->cost);
        costs->cost_columns[1] = if_present(&table->reverse_cost);
    }
    for (int row = 0; row < table->count; row++) {
        poll_at(row);
        if (signs_close(table, row, 0) && signs_close(table, row, 1)) {
            set_row(costs, row, INFINITY, INFINITY);
            continue;
        }
        costs->lengths[row] = checked_length(table, costs->length_column, row);
        if (is_for_chargers)
            set_charger_row(table, costs, row);
        else
            set_row(costs, row, costs->lengths[row], costs->lengths[row]);
    }
}

static void choose_described(const EdgeTable *table, EdgeCosts *costs)
{
    costs->is_two_way = table->description->travel == HEADING_TWO_WAY;
    costs->cost_columns[0] = if_present(&table->named_cost);
    costs->cost_columns[1] = if_present(&table->named_reverse);
    if (!costs->cost_columns[0] && costs->length_column == &table->cost) {
        costs->cost_columns[0] = &table->cost;
        if (!costs->cost_columns[1])
            costs->cost_columns[1] = if_present(&table->reverse_cost);
    }
    if (costs->cost_columns[1])
        return;
    costs->rule_column = one_ways_column(table->one_ways);
    if (costs->rule_column)
        one_ways_check(table->one_ways, &table->ids);
    else if (edge_table_has_signs(table))
        costs->rule_column = &table->reverse_cost;
}

static bool rules_close(const EdgeTable *table, const EdgeCosts *costs, int row, int direction)
{
    if (costs->rule_column == &table->reverse_cost)
        return signs_close(table, row, direction);
    if (costs->rule_column)
        return one_ways_close(table->one_ways, row, direction);
    return direction == 0 && !costs->cost_columns[0] && signs_close(table, row, direction);
}

static double described_cost(const EdgeTable *table, const EdgeCosts *costs, int row, int direction)
{
    if (rules_close(table, costs, row, direction))
        return INFINITY;
    const Column *column =
        costs->cost_columns[direction] ? costs->cost_columns[direction] : costs->cost_columns[0];
    return column ? checked_cost(table, column, row) : checked_length(table, costs->length_column, row);
}

/* A column that is both the length and the cost has no length to give where it closes its direction. */
static bool length_is_a_cost(const EdgeCosts *costs, int row)
{
    const Column *length = costs->length_column, *cost = costs->cost_columns[0];
    if (!length || !cost)
        return false;
    return length == cost || (length->position == cost->position && cost_closes(cost->numbers.items[row]));
}

static void read_described(const EdgeTable *table, EdgeCosts *costs)
{
    choose_described(table, costs);
    for (int row = 0; row < table->count; row++) {
        double forwards = described_cost(table, costs, row, 0),
               backwards = described_cost(table, costs, row, 1);
        double cheaper = MIN(forwards, backwards);
        set_row(costs, row, forwards, backwards);
        if (isfinite(cheaper))
            costs->lengths[row] =
                length_is_a_cost(costs, row) ? cheaper : checked_length(table, costs->length_column, row);
        poll_at(row);
    }
}

static const Column *travelled_column(const EdgeCosts *costs)
{
    return costs->cost_columns[0] ? costs->cost_columns[0] : costs->length_column;
}

EdgeCosts edge_costs_of(const EdgeTable *table, bool is_directed)
{
    EdgeCosts costs = {.length_column = length_column_of(table),
                       .lengths = NEW(double, table->count),
                       .costs = {NEW(double, table->count), NEW(double, table->count)}};
    if (table->is_described)
        read_described(table, &costs);
    else
        read_bare(table, &costs, is_directed);
    costs.is_in_degrees = travelled_column(&costs) && column_is_in_degrees(table, travelled_column(&costs));
    return costs;
}

static const char *unit_of(const Column *column, bool is_in_degrees, const Frame *frame)
{
    if (is_in_degrees)
        return "degrees";
    if (!column)
        return frame->space.is_ellipsoid ? "metres" : psprintf("that of SRID %d", frame->srid);
    if (pg_strcasecmp(column->found_name, "length_m") == 0)
        return "metres";
    return pg_strcasecmp(column->found_name, "cost_s") == 0 ? "seconds" : "that of the column";
}

static const char *name_or_geometry(const EdgeTable *table, const Column *column)
{
    return column ? column->found_name : table->geom.found_name;
}

void note_travel_on_lines(const Frame *frame)
{
    detail_text("cost_column", "geom");
    detail_text("cost_unit", unit_of(NULL, false, frame));
    detail_text("travel", heading_names[HEADING_TWO_WAY]);
}

void edge_costs_note(const EdgeTable *table, const EdgeCosts *costs, const Frame *frame)
{
    detail_text("cost_column", name_or_geometry(table, travelled_column(costs)));
    detail_text("cost_unit", unit_of(travelled_column(costs), costs->is_in_degrees, frame));
    if (table->use == EDGES_FOR_CHARGERS) {
        const Column *lengths = costs->length_column;
        detail_text("length_column", name_or_geometry(table, lengths));
        detail_text("length_unit", unit_of(lengths, lengths && column_is_in_degrees(table, lengths), frame));
    }
    if (costs->is_two_way) {
        detail_text("travel", heading_names[HEADING_TWO_WAY]);
        return;
    }
    detail_text("travel",
                table->use == EDGES_FOR_CHARGERS ? "directed" : heading_names[table->description->travel]);
    const Column *directions = costs->cost_columns[1] ? costs->cost_columns[1] : costs->rule_column;
    if (directions)
        detail_text("direction_column", directions->found_name);
}
