#include "pg/io/edge_table.h"

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/lsyscache.h"

/* Lengths that are rounded, or measured on a sphere, agree with a line's own to this share. */
static const double LIKE_LENGTHS = 0.01;
/* Metres in a degree: of longitude at latitude 80, and of latitude at a pole. */
static const double SHORTEST_DEGREE = 19000, LONGEST_DEGREE = 112000;

typedef VECTOR(Column *) ColumnList;

/* Its values are checked only once it is known which column is used. */
static Column loose_number(const char *name)
{
    return (Column){.name = name,
                    .kind = COLUMN_NUMBER,
                    .flags = MAY_BE_MISSING | MAY_BE_NULL | MAY_BE_NEGATIVE | MAY_BE_INFINITE,
                    .default_number = NAN};
}

static const char *name_in(TupleDesc layout, int position)
{
    return NameStr(TupleDescAttr(layout, position)->attname);
}

static int count_named(TupleDesc layout, const char *name)
{
    int count = 0;
    for (int i = 0; i < layout->natts; i++)
        count += pg_strcasecmp(name_in(layout, i), name) == 0;
    return count;
}

static int last_named(TupleDesc layout, const char *name)
{
    for (int i = layout->natts - 1; i >= 0; i--)
        if (pg_strcasecmp(name_in(layout, i), name) == 0)
            return i;
    return NONE;
}

static bool holds_numbers(TupleDesc layout, int position)
{
    Oid type = getBaseType(TupleDescAttr(layout, position)->atttypid);
    return type == INT2OID || type == INT4OID || type == INT8OID || type == FLOAT4OID || type == FLOAT8OID ||
           type == NUMERICOID;
}

static void bind_at(Reader *reader, TupleDesc layout, Column *column, int position)
{
    reader_bind(reader, column, name_in(layout, position), position,
                TupleDescAttr(layout, position)->atttypid);
}

/* For a column that is not travelled by, and so must not make the call fail. */
static void glance_at(Reader *reader, TupleDesc layout, Column *column, int position, ColumnList *list)
{
    if (position == NONE || !holds_numbers(layout, position))
        return;
    column->flags |= MAY_BE_UNFIT;
    bind_at(reader, layout, column, position);
    PUSH(*list, column);
}

/* A description may read a table without ids, or with osm2pgsql's, unless the result names edges. */
static Column key_for(const EdgeTable *table, TupleDesc layout)
{
    static const char *const unique_names[] = {"id", "gid", "fid", "ogc_fid", "objectid"};
    if (table->use == EDGES_FOR_COVER || table->use == EDGES_FOR_CATCHMENTS || !table->is_described)
        return KEY_COLUMN;
    if (table->use != EDGES_FOR_REPORT)
        return LABEL_COLUMN;
    for (int i = 0; i < LENGTH_OF(unique_names); i++)
        if (count_named(layout, unique_names[i]))
            return KEY_COLUMN;
    return LABEL_COLUMN;
}

/* Bare lines join by their geometry even if they have `u` and `v`. */
static void choose_nodes(EdgeTable *table, TupleDesc layout, ColumnList *list)
{
    bool uses_u_and_v = !count_named(layout, "source") && !count_named(layout, "target") &&
                        count_named(layout, "u") && count_named(layout, "v");
    table->source =
        (Column){.name = uses_u_and_v ? "u" : "source", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    table->target =
        (Column){.name = uses_u_and_v ? "v" : "target", .kind = COLUMN_ID, .flags = MAY_BE_MISSING};
    if (uses_u_and_v && !table->is_described) {
        table->source.unless = &table->geom;
        table->target.unless = &table->geom;
    }
    PUSH(*list, &table->source);
    PUSH(*list, &table->target);
}

static void choose_lengths(Reader *reader, TupleDesc layout, ColumnList *list)
{
    EdgeTable *table = reader->chooser;
    PUSH(*list, &table->metres);
    if (!count_named(layout, "length_m")) {
        PUSH(*list, &table->length);
        return;
    }
    if (table->description->cost)
        return;
    glance_at(reader, layout, &table->length, last_named(layout, "length"), list);
    table->repeats_length = count_named(layout, "length") > 1;
    if (!table->repeats_length)
        return;
    table->namesakes = NEW(Column, layout->natts);
    for (int i = 0; i < layout->natts; i++) {
        if (count_named(layout, name_in(layout, i)) > 1 || !holds_numbers(layout, i))
            continue;
        Column *column = &table->namesakes[table->namesake_count++];
        *column = loose_number("length");
        glance_at(reader, layout, column, i, list);
    }
}

static void add_named(Column *column, const char *name, TupleDesc layout, ColumnList *list)
{
    if (!count_named(layout, name)) {
        StringInfo names = makeStringInfo();
        for (int i = 0; i < layout->natts; i++)
            if (holds_numbers(layout, i))
                appendStringInfo(names, "%s\"%s\"", names->len ? ", " : "", name_in(layout, i));
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg("edges: there is no column \"%s\"", name),
                errhint("staloc.network takes the bare name of a column; compute a cost in the query, and "
                        "name it with AS."),
                names->len ? errdetail("The columns with numbers are %s.", names->data) : 0);
    }
    *column = loose_number(name);
    PUSH(*list, column);
}

/* Returns whether a column gives the reverse direction. */
static bool choose_costs(Reader *reader, TupleDesc layout, ColumnList *list)
{
    EdgeTable *table = reader->chooser;
    const char *cost = table->description->cost, *reverse = table->description->reverse_cost;
    if (cost) {
        add_named(&table->named_cost, cost, layout, list);
        if (!reverse && count_named(layout, psprintf("reverse_%s", cost)))
            reverse = psprintf("reverse_%s", cost);
    }
    if (reverse)
        add_named(&table->named_reverse, reverse, layout, list);
    if (!cost) {
        PUSH(*list, &table->cost);
        PUSH(*list, &table->reverse_cost);
        return reverse || (count_named(layout, "cost") && count_named(layout, "reverse_cost"));
    }
    if (!reverse) {
        glance_at(reader, layout, &table->cost, last_named(layout, "cost"), list);
        glance_at(reader, layout, &table->reverse_cost, last_named(layout, "reverse_cost"), list);
    }
    return reverse != NULL;
}

static void choose_one_ways(Reader *reader, TupleDesc layout, ColumnList *list)
{
    OneWays *ways = ((EdgeTable *)reader->chooser)->one_ways;
    for (int i = 0; i < LENGTH_OF(ways->columns); i++) {
        int position = last_named(layout, ways->columns[i]->name);
        if (position != NONE)
            bind_at(reader, layout, ways->columns[i], position);
    }
    if (one_ways_column(ways))
        APPEND(*list, ways->columns, LENGTH_OF(ways->columns));
}

static void choose_columns(Reader *reader, TupleDesc layout)
{
    EdgeTable *table = reader->chooser;
    ColumnList list = {0};
    table->ids = key_for(table, layout);
    PUSH(list, &table->ids);
    PUSH(list, &table->geom);
    choose_nodes(table, layout, &list);
    choose_lengths(reader, layout, &list);
    bool has_reverse = choose_costs(reader, layout, &list);
    bool ignores_rules = table->is_described && table->description->travel == HEADING_TWO_WAY;
    if (!has_reverse && !ignores_rules)
        choose_one_ways(reader, layout, &list);
    if (table->extra)
        PUSH(list, table->extra);
    PUSH(list, NULL);
    reader->columns = list.items;
}

void edge_table_read(Call *call, EdgeTable *table)
{
    table->geom = (Column){.name = "geom", .kind = COLUMN_LINES, .flags = MAY_BE_MISSING};
    table->metres = loose_number("length_m");
    table->length = loose_number("length");
    table->cost = loose_number("cost");
    table->reverse_cost = loose_number("reverse_cost");
    table->one_ways = one_ways_new();
    Reader reader = {.call = call, .source = "edges", .choose_columns = choose_columns, .chooser = table};
    table->count = source_read_text(&reader, table->description->edges);
    if (table->source.present != table->target.present)
        source_lacks("edges",
                     table->source.present ? "\"target\" beside \"source\"" : "\"source\" beside \"target\"");
    if (!table->source.present && !table->geom.present)
        source_lacks("edges", "\"geom\", nor \"source\" and \"target\"");
    run_phase("network");
    if (table->geom.present)
        table->measured = measure_lines(&call->frame.space, &table->geom.lines);
}

static bool is_open_cost(double cost)
{
    return !isnan(cost) && !cost_closes(cost);
}

bool column_is_about(const Column *column, const double *values)
{
    double total = 0, difference = 0;
    for (int row = 0; row < column->numbers.count; row++) {
        if (!is_open_cost(column->numbers.items[row]) || !is_open_cost(values[row]))
            continue;
        total += values[row];
        difference += fabs(column->numbers.items[row] - values[row]);
    }
    return difference <= LIKE_LENGTHS * total;
}

static bool is_metres_in_degrees(const Column *column, const Column *metres)
{
    bool has_length = false;
    for (int row = 0; row < column->numbers.count; row++) {
        double value = column->numbers.items[row], length = metres->numbers.items[row];
        if (!is_open_cost(value) || !is_open_cost(length))
            continue;
        if (length < SHORTEST_DEGREE * value || length > LONGEST_DEGREE * value)
            return false;
        has_length |= length > 0;
    }
    return has_length;
}

bool column_is_in_degrees(const EdgeTable *table, const Column *column)
{
    if (!column->present)
        return false;
    /* Hours stand to metres much as degrees do, so without geometry a cost must also repeat `length`. */
    if (!table->geom.present)
        return table->metres.present && table->length.present &&
               is_metres_in_degrees(&table->length, &table->metres) &&
               column_is_about(column, table->length.numbers.items);
    const Space *space = table->measured.path.space;
    if (!space->is_ellipsoid)
        return false;
    double *degrees = NEW(double, table->count);
    bool has_length = false;
    for (int row = 0; row < table->count; row++) {
        degrees[row] = lines_coordinate_length(space, &table->geom.lines, row);
        has_length |= degrees[row] > 0 && is_open_cost(column->numbers.items[row]);
        poll_at(row);
    }
    bool is_in_degrees = has_length && column_is_about(column, degrees);
    memory_free(degrees);
    return is_in_degrees;
}
