#include "pg/io/rows.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "pg/io/ewkb.h"
#include "pg/io/many_links.h"

enum { MOST_COLUMNS = 24, OUTCOME_COLUMNS = 3 };

struct Rows {
    TupleDesc layout;
    Tuplestorestate *store; /* NULL for a single composite result */
    bool has_seq;
    MemoryContext row_memory;
    Datum values[MOST_COLUMNS];
    bool nulls[MOST_COLUMNS];
    int filled;  /* columns of the row under way */
    int stored;  /* rows */
    Bytes ewkb;  /* scratch for geometries */
    Bytes links; /* a value of the row under way, unless it is empty; fresh memory for each would be slow */
};

void rows_begin(Call *call)
{
    TupleDesc layout;
    if (get_call_result_type(call->fcinfo, NULL, &layout) != TYPEFUNC_COMPOSITE)
        return;
    Assert(layout->natts <= MOST_COLUMNS);
    Rows *rows = palloc0(sizeof *rows);
    call->rows = rows;
    RESERVE(rows->ewkb, VARHDRSZ);
    RESERVE(rows->links, VARHDRSZ);
    rows->row_memory = AllocSetContextCreate(CurrentMemoryContext, "staloc row", ALLOCSET_DEFAULT_SIZES);
    rows->layout = BlessTupleDesc(layout);
    if (!call->fcinfo->flinfo->fn_retset)
        return;

    rows->has_seq = call->problem && strcmp(NameStr(TupleDescAttr(layout, 0)->attname), "seq") == 0;
    ReturnSetInfo *set = (ReturnSetInfo *)call->fcinfo->resultinfo;
    if (!set || !IsA(set, ReturnSetInfo) || !(set->allowedModes & SFRM_Materialize))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("set-valued function called in context that cannot accept a set"));
    MemoryContext before = MemoryContextSwitchTo(set->econtext->ecxt_per_query_memory);
    set->returnMode = SFRM_Materialize;
    set->setDesc = CreateTupleDescCopy(rows->layout);
    rows->store = tuplestore_begin_heap(set->allowedModes & SFRM_Materialize_Random, false, work_mem);
    set->setResult = rows->store;
    MemoryContextSwitchTo(before);
}

bool returns_bigint(const Call *call, const char *name)
{
    for (int i = 0; call->rows && i < call->rows->layout->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(call->rows->layout, i);
        bool is_bigint = column->atttypid == INT8OID || column->atttypid == INT8ARRAYOID;
        if (is_bigint && (!name || strcmp(NameStr(column->attname), name) == 0))
            return true;
    }
    return false;
}

const char *hint_to_use_twin(const Call *call)
{
    return psprintf("Call staloc.%s_text, which takes ids of any type and returns them as text.",
                    call->function);
}

static void append(Rows *rows, Datum value, bool is_null)
{
    rows->values[rows->filled] = value;
    rows->nulls[rows->filled] = is_null;
    rows->filled++;
}

static void store_row(Call *call)
{
    Rows *rows = call->rows;
    MemoryContext before = MemoryContextSwitchTo(rows->row_memory);
    if (call->problem) {
        append(rows, CStringGetTextDatum(call_status(call)), false);
        append(rows, Float8GetDatum(call->outcome.objective), false);
        append(rows, Float8GetDatum(call->outcome.bound), false);
    }
    if (rows->store) {
        tuplestore_putvalues(rows->store, rows->layout, rows->values, rows->nulls);
    } else {
        MemoryContextSwitchTo(call->caller_memory);
        call->result = HeapTupleGetDatum(heap_form_tuple(rows->layout, rows->values, rows->nulls));
    }
    MemoryContextSwitchTo(before);
    MemoryContextReset(rows->row_memory);
    rows->filled = 0;
    rows->links.count = 0;
    rows->stored++;
    CHECK_FOR_INTERRUPTS();
}

static bool lacks_seq(const Call *call)
{
    return call->rows->filled == 0 && call->rows->has_seq;
}

static void put(Call *call, Datum value, bool is_null)
{
    Rows *rows = call->rows;
    if (lacks_seq(call))
        append(rows, Int32GetDatum(rows->stored + 1), false);
    append(rows, value, is_null);
    if (rows->filled == rows->layout->natts - (call->problem ? OUTCOME_COLUMNS : 0))
        store_row(call);
}

void put_null(Call *call)
{
    put(call, 0, true);
}

void put_datum(Call *call, Datum value)
{
    put(call, value, false);
}

static Datum bigint_of(const Call *call, int64_t id)
{
    int64_t number;
    if (!id_to_number(id, &number))
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("the result cannot give the id %s back as a bigint", id_name(id)),
                errhint("%s", hint_to_use_twin(call)));
    return Int64GetDatum(number);
}

void put_id(Call *call, int64_t id)
{
    Rows *rows = call->rows;
    int position = rows->filled + lacks_seq(call);
    MemoryContext before = MemoryContextSwitchTo(rows->row_memory);
    bool is_text = TupleDescAttr(rows->layout, position)->atttypid == TEXTOID;
    Datum value = is_text ? CStringGetTextDatum(id_text(id)) : bigint_of(call, id);
    MemoryContextSwitchTo(before);
    put_datum(call, value);
}

void put_integer(Call *call, int value)
{
    put_datum(call, Int32GetDatum(value));
}

void put_number(Call *call, double value)
{
    put_datum(call, Float8GetDatum(value));
}

void put_flag(Call *call, bool value)
{
    put_datum(call, BoolGetDatum(value));
}

void put_text(Call *call, const char *text)
{
    MemoryContext before = MemoryContextSwitchTo(call->rows->row_memory);
    Datum value = CStringGetTextDatum(text);
    MemoryContextSwitchTo(before);
    put_datum(call, value);
}

void put_id_at(Call *call, const int64_t *ids, int index)
{
    if (index == NONE)
        put_null(call);
    else
        put_id(call, ids[index]);
}

Datum id_array(const int64_t *ids, int count)
{
    Datum *elements = palloc(sizeof(Datum) * (size_t)count);
    bool is_text = current_call->is_twin;
    for (int i = 0; i < count; i++) {
        elements[i] = is_text ? CStringGetTextDatum(id_text(ids[i])) : bigint_of(current_call, ids[i]);
        poll_at(i);
    }
    if (is_text)
        return PointerGetDatum(construct_array(elements, count, TEXTOID, -1, false, TYPALIGN_INT));
    return PointerGetDatum(
        construct_array(elements, count, INT8OID, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

void put_ids_at(Call *call, const int64_t *ids, const int *indices, int count)
{
    MemoryContext before = MemoryContextSwitchTo(call->rows->row_memory);
    int64_t *listed = palloc(sizeof(int64_t) * (size_t)count);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept == 0 || listed[kept - 1] != ids[indices[i]])
            listed[kept++] = ids[indices[i]];
    Datum array = id_array(listed, kept);
    MemoryContextSwitchTo(before);
    put_datum(call, array);
}

void put_numbers(Call *call, const double *values, int count)
{
    MemoryContext before = MemoryContextSwitchTo(call->rows->row_memory);
    Datum *elements = palloc(sizeof(Datum) * (size_t)count);
    for (int i = 0; i < count; i++)
        elements[i] = Float8GetDatum(values[i]);
    ArrayType *array =
        construct_array(elements, count, FLOAT8OID, sizeof(float8), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE);
    MemoryContextSwitchTo(before);
    put_datum(call, PointerGetDatum(array));
}

/* Room for the length word of a bytea. */
static Bytes *begin_geometry(Call *call)
{
    call->rows->ewkb.count = VARHDRSZ;
    return &call->rows->ewkb;
}

static void put_geometry(Call *call)
{
    Postgis *postgis = frame_postgis(&call->frame);
    if (!AllocSizeIsValid(call->rows->ewkb.count))
        fail(FAILURE_LIMIT, NULL, "a result geometry is larger than PostgreSQL's limit of 1 GB");
    SET_VARSIZE(call->rows->ewkb.items, call->rows->ewkb.count);
    MemoryContext before = MemoryContextSwitchTo(call->rows->row_memory);
    Datum geometry = postgis_from_ewkb(postgis, (bytea *)call->rows->ewkb.items);
    MemoryContextSwitchTo(before);
    put_datum(call, geometry);
}

void put_point(Call *call, Point point)
{
    ewkb_write_point(begin_geometry(call), call->frame.srid, point);
    put_geometry(call);
}

void put_point_at(Call *call, const Point *points, int index)
{
    if (points)
        put_point(call, points[index]);
    else
        put_null(call);
}

void put_line(Call *call, const Point *vertices, int count)
{
    ewkb_write_line(begin_geometry(call), call->frame.srid, vertices, count);
    put_geometry(call);
}

void put_path(Call *call, const Points *vertices)
{
    if (vertices->count == 0)
        put_null(call);
    else if (vertices->count == 1)
        put_line(call, (Point[]){vertices->items[0], vertices->items[0]}, 2);
    else
        put_line(call, vertices->items, vertices->count);
}

void put_multipoint(Call *call, const Point *points, int count)
{
    ewkb_write_collection(begin_geometry(call), call->frame.srid, WKB_MULTIPOINT, count);
    for (int i = 0; i < count; i++)
        ewkb_write_point(&call->rows->ewkb, 0, points[i]);
    put_geometry(call);
}

void put_links(Call *call, const Point *ends, int count)
{
    Postgis *postgis = frame_postgis(&call->frame);
    MemoryContext before = MemoryContextSwitchTo(call->rows->row_memory);
    Bytes *links = &call->rows->links;
    bool is_written = links->count == 0 && write_many_links(links, postgis, call->frame.srid, ends, count);
    MemoryContextSwitchTo(before);
    if (is_written) {
        put_datum(call, PointerGetDatum(links->items));
        return;
    }
    ewkb_write_collection(begin_geometry(call), call->frame.srid, WKB_MULTILINE, count);
    for (int i = 0; i < count; i++)
        ewkb_write_line(&call->rows->ewkb, 0, ends + 2 * (size_t)i, 2);
    put_geometry(call);
}
