#include "pg/io/source.h"

#include "access/sysattr.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_constraint.h"
#include "executor/spi.h"
#include "nodes/makefuncs.h"
#include "tcop/pquery.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/varlena.h"

#include "pg/io/advice.h"
#include "pg/io/description.h"
#include "pg/io/reader_geometry.h"

/* The parts of a qualified name, or NIL if SQL would not read the text as one. */
static List *name_parts(const char *text)
{
    char *name = pstrdup(text);
    for (size_t end = strlen(name); end > 0 && strchr("; \t\r\n", name[end - 1]); end--)
        name[end - 1] = '\0';
    bool looks_like_query = !strchr(name, '"') && strpbrk(name, "(*'");
    if (looks_like_query)
        return NIL;
    List *parts;
    bool is_name = SplitIdentifierString(name, '.', &parts);
    return is_name ? parts : NIL;
}

static const char *select_all_from(const List *parts)
{
    StringInfo query = makeStringInfo();
    appendStringInfoString(query, "SELECT * FROM ");
    for (int i = 0; i < list_length(parts); i++)
        appendStringInfo(query, "%s%s", i ? "." : "", quote_identifier(list_nth(parts, i)));
    return query->data;
}

/* Text that is one name, as SQL would read it, names a relation; so does a relation's exact name. Else NIL.
 */
static List *relation_name(const char *text)
{
    bool is_exact_name = strlen(text) < NAMEDATALEN && OidIsValid(RelnameGetRelid(text));
    List *parts = name_parts(text);
    if (is_exact_name &&
        (parts == NIL || (list_length(parts) == 1 && !OidIsValid(RelnameGetRelid(linitial(parts))))))
        return list_make1(pstrdup(text));
    return parts;
}

static const char *query_for(const char *text)
{
    const List *parts = relation_name(text);
    return parts == NIL ? text : select_all_from(parts);
}

/* The column that is the whole primary key of the table that the source names, or NULL. */
static const char *primary_key_of(const char *text)
{
    const List *parts = relation_name(text);
    List *name = NIL;
    for (int i = 0; i < list_length(parts); i++)
        name = lappend(name, makeString(list_nth(parts, i)));
    if (name == NIL)
        return NULL;
    /* The source's query is open, and holds the lock. */
    Oid table = RangeVarGetRelid(makeRangeVarFromNameList(name), NoLock, false), constraint;
    int member;
    if (!bms_get_singleton_member(get_primary_key_attnos(table, true, &constraint), &member))
        return NULL;
    return get_attname(table, (AttrNumber)(member + FirstLowInvalidHeapAttributeNumber), false);
}

static const char *name_at(TupleDesc layout, int position)
{
    return NameStr(TupleDescAttr(layout, position)->attname);
}

static int find_matching(const Reader *reader, TupleDesc layout, const char *name,
                         int (*compare)(const char *, const char *))
{
    int found = NONE;
    for (int i = 0; i < layout->natts; i++) {
        if (compare(name_at(layout, i), name) != 0)
            continue;
        if (found != NONE)
            ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                    errmsg("%s: more than one column is named \"%s\"", reader->source, name),
                    errhint("List the columns in the query, each once."));
        found = i;
    }
    return found;
}

/* An exact match wins over one in another case. */
static int find_named(const Reader *reader, TupleDesc layout, const char *name)
{
    int found = find_matching(reader, layout, name, strcmp);
    if (found == NONE)
        found = find_matching(reader, layout, name, pg_strcasecmp);
    return found;
}

static int find_only_geometry(const Reader *reader, TupleDesc layout)
{
    int found = NONE;
    for (int i = 0; i < layout->natts; i++) {
        if (!is_spatial_type(reader->call, getBaseType(TupleDescAttr(layout, i)->atttypid)))
            continue;
        if (found != NONE)
            ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                    errmsg("%s: there is no column \"geom\", and both \"%s\" and \"%s\" could be it",
                           reader->source, name_at(layout, found), name_at(layout, i)),
                    errhint("Use a query that selects one of them AS geom."));
        found = i;
    }
    return found;
}

void source_lacks(const char *name, const char *columns)
{
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN), errmsg("%s: there is no column %s", name, columns),
            errhint("Use a query that gives a column that name with AS."));
}

static bool is_repeated(TupleDesc layout, const char *name)
{
    int count = 0;
    for (int i = 0; i < layout->natts; i++)
        count += pg_strcasecmp(name_at(layout, i), name) == 0;
    return count > 1;
}

/* For a source without "id". A join may well repeat the last names, which must not fail a call that needs no
 * ids. */
static int find_other_key(const Reader *reader, TupleDesc layout, const Column *key)
{
    static const char *const first_names[] = {"gid", "fid", "ogc_fid"};
    int position = NONE;
    for (int i = 0; position == NONE && i < LENGTH_OF(first_names); i++)
        position = find_named(reader, layout, first_names[i]);
    if (position != NONE)
        return position;
    const char *last_names[] = {primary_key_of(reader->text), "objectid", "osm_id", key->stand_in};
    for (int i = 0; position == NONE && i < LENGTH_OF(last_names); i++)
        if (last_names[i] && !((key->flags & MAY_BE_MISSING) && is_repeated(layout, last_names[i])))
            position = find_named(reader, layout, last_names[i]);
    return position;
}

static void bind_column(Reader *reader, TupleDesc layout, Column *column)
{
    if (column->present || (column->unless && column->unless->present))
        return;
    int position = find_named(reader, layout, column->name);
    if (position == NONE && column->kind == COLUMN_KEY)
        position = find_other_key(reader, layout, column);
    if (position == NONE && column_is_geometry(column))
        position = find_only_geometry(reader, layout);
    if (position != NONE && column_is_geometry(column))
        frame_declare(&reader->call->frame, TupleDescAttr(layout, position)->atttypmod);
    if (position != NONE)
        reader_bind(reader, column, name_at(layout, position), position,
                    TupleDescAttr(layout, position)->atttypid);
    else if (!(column->flags & MAY_BE_MISSING))
        source_lacks(reader->source, psprintf("\"%s\"", column->name));
}

/* Rows go straight from the executor to the reader, without a copy. */
typedef struct {
    DestReceiver base;
    Reader *reader;
    Advice *advice; /* or NULL */
    int columns_needed;
    bool in_reader;
} Receiver;

static bool receive_row(TupleTableSlot *slot, DestReceiver *self)
{
    Receiver *receiver = (Receiver *)self;
    slot_getsomeattrs(slot, receiver->columns_needed);
    receiver->in_reader = true;
    reader_add_row(receiver->reader, slot->tts_values, slot->tts_isnull);
    if (receiver->advice)
        advice_see_row(receiver->advice, slot->tts_values, slot->tts_isnull);
    receiver->in_reader = false;
    return true;
}

static void on_startup(DestReceiver *self, int operation, TupleDesc layout)
{
}

static void on_end(DestReceiver *self)
{
}

/* Says which source a failed query belongs to; the reader names it in its own messages. */
static void add_context(void *argument)
{
    const Receiver *receiver = argument;
    if (!receiver->in_reader)
        errcontext("source \"%s\" of staloc", receiver->reader->source);
}

static Portal open_query(const char *source, const char *query)
{
    SPIPlanPtr plan = SPI_prepare_cursor(query, 0, NULL, CURSOR_OPT_NO_SCROLL);
    if (!plan || !SPI_is_cursor_plan(plan))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s: the source must be one query that returns rows, or the name of a table or view",
                       source));
    return SPI_cursor_open(NULL, plan, NULL, NULL, true);
}

static void run_query(Reader *reader, const char *query)
{
    Receiver receiver = {.base = {.receiveSlot = receive_row,
                                  .rStartup = on_startup,
                                  .rShutdown = on_end,
                                  .rDestroy = on_end,
                                  .mydest = DestNone},
                         .reader = reader};
    ErrorContextCallback context = {
        .previous = error_context_stack, .callback = add_context, .arg = &receiver};
    error_context_stack = &context;
    MemoryContext call_memory = CurrentMemoryContext;
    SPI_connect();
    Portal portal = open_query(reader->source, query);
    MemoryContextSwitchTo(call_memory);

    receiver.in_reader = true;
    if (reader->choose_columns)
        reader->choose_columns(reader, portal->tupDesc);
    for (int i = 0; reader->columns[i]; i++) {
        Column *column = reader->columns[i];
        bind_column(reader, portal->tupDesc, column);
        if (column->present)
            receiver.columns_needed = MAX(receiver.columns_needed, column->position + 1);
    }
    reader_begin(reader);
    receiver.advice = advice_begin(reader, portal->tupDesc, query);
    if (receiver.advice)
        receiver.columns_needed = portal->tupDesc->natts;
    receiver.in_reader = false;

    PortalRunFetch(portal, FETCH_FORWARD, FETCH_ALL, &receiver.base);
    SPI_cursor_close(portal);
    SPI_finish();
    error_context_stack = context.previous;
    if (receiver.advice)
        advice_end(receiver.advice);
}

/*
 * SPI's read-only flag alone would let a function in the query write. This sets the variable behind
 * transaction_read_only, as from PostgreSQL 16 on the setting itself cannot be changed for a while only.
 */
static void run_read_only(Reader *reader, const char *query)
{
    bool was_read_only = XactReadOnly;
    PG_TRY();
    {
        XactReadOnly = true;
        run_query(reader, query);
    }
    PG_FINALLY();
    {
        XactReadOnly = was_read_only;
    }
    PG_END_TRY();
}

/* No description is short enough for a table's name, but a name may start as one does. */
bool is_network_description(const char *text)
{
    return starts_as_description(text) && !(strlen(text) < NAMEDATALEN && OidIsValid(RelnameGetRelid(text)));
}

int source_read_text(Reader *reader, const char *text)
{
    if (is_network_description(text))
        fail(
            FAILURE_INPUT, "Pass a query or the name of a table here.",
            "%s: the result of staloc.network is no source of rows, and only the argument \"edges\" takes it",
            reader->source);
    reader->text = text;
    call_take_snapshot(reader->call);
    run_read_only(reader, query_for(text));
    reader_end(reader);
    return reader->count;
}

int source_read(Call *call, const char *name, Column **columns)
{
    Reader reader = {.call = call, .source = name, .columns = columns};
    return source_read_text(&reader, TextDatumGetCString(argument(call, name)));
}

const char *source_query(const Call *call, const char *name)
{
    return query_for(TextDatumGetCString(argument(call, name)));
}

bool argument_read_geometry(Call *call, Column *column)
{
    Datum value = argument(call, column->name);
    Reader reader = {
        .call = call, .source = column->name, .columns = (Column *[]){column, NULL}, .is_argument = true};
    reader_bind(&reader, column, column->name, 0, frame_postgis(&call->frame)->geometry_type);
    reader_begin(&reader);
    reader_add_row(&reader, &value, &(bool){false});
    reader_end(&reader);
    return reader.count > 0;
}

DemandPoints demand_points_of(const Column *id, const Column *geom, const Column *weight)
{
    int rows = id->ids.count, count = geom->present ? geom->points.count : rows;
    if (count == rows)
        return (DemandPoints){.count = count,
                              .points = geom->points.items,
                              .ids = id->ids.items,
                              .weights = weight->numbers.items};
    int64_t *ids = NEW(int64_t, count);
    double *weights = NEW(double, count);
    for (int row = 0; row < rows; row++) {
        int first = geom->starts.items[row], end = geom->starts.items[row + 1];
        for (int point = first; point < end; point++) {
            ids[point] = id->ids.items[row];
            weights[point] = weight->numbers.items[row] / (end - first);
        }
    }
    return (DemandPoints){.count = count, .points = geom->points.items, .ids = ids, .weights = weights};
}

DemandPoints source_read_demand(Call *call, const char *name)
{
    Column id = KEY_COLUMN;
    Column geom = {.name = "geom", .kind = COLUMN_POINTS};
    Column weight = DEFAULT_ONE_COLUMN("weight");
    READ_SOURCE(call, name, &id, &geom, &weight);
    return demand_points_of(&id, &geom, &weight);
}
