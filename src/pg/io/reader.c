#include "pg/io/reader.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/id_map.h"
#include "pg/io/reader_geometry.h"

static bool is_integer(Oid type)
{
    return type == INT2OID || type == INT4OID || type == INT8OID;
}

static bool is_numeric(Oid type)
{
    return is_integer(type) || type == OIDOID || type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
}

typedef struct {
    const char *description, *cast;
} WantedType;

static WantedType wanted_type(const Column *column)
{
    switch (column->kind) {
    case COLUMN_KEY:
    case COLUMN_ID:
        return (WantedType){.description = "an integer", .cast = "bigint"};
    case COLUMN_ID_ARRAY:
        return (WantedType){.description = "an integer array", .cast = "bigint[]"};
    case COLUMN_NUMBER:
        return (WantedType){.description = "a number", .cast = "float8"};
    case COLUMN_FLAG:
        return (WantedType){.description = "boolean", .cast = "boolean"};
    default:
        return (WantedType){.description = "geometry or geography", .cast = "geometry"};
    }
}

/* InvalidOid where an array is wanted and the type is none. */
static Oid value_type_of(const Column *column, Oid type)
{
    Oid base = getBaseType(type);
    if (column->kind != COLUMN_ID_ARRAY)
        return base;
    Oid element = get_element_type(base);
    return OidIsValid(element) ? getBaseType(element) : InvalidOid;
}

static bool can_read(Call *call, const Column *column, Oid value_type)
{
    if (column_is_geometry(column))
        return is_spatial_type(call, value_type);
    if (column->kind == COLUMN_OTHER)
        return true;
    if (column->kind == COLUMN_FLAG)
        return value_type == BOOLOID;
    return is_numeric(value_type);
}

void reader_bind(Reader *reader, Column *column, const char *name, int position, Oid type)
{
    Oid value_type = value_type_of(column, type);
    if (column->is_label && !is_integer(value_type))
        return;
    if (!can_read(reader->call, column, value_type)) {
        WantedType wanted = wanted_type(column);
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("%s: column \"%s\" has type %s, but must be %s", reader->source, name,
                       format_type_be(type), wanted.description),
                errhint("Use a query that casts it: %s::%s.", quote_identifier(name), wanted.cast));
    }
    column->present = true;
    column->position = position;
    column->value_type = value_type;
    column->found_name = MemoryContextStrdup(reader->call->solver_memory, name);
}

static double to_number(Datum value, Oid type)
{
    switch (type) {
    case INT2OID:
        return DatumGetInt16(value);
    case INT4OID:
        return DatumGetInt32(value);
    case INT8OID:
        return (double)DatumGetInt64(value);
    case OIDOID:
        return DatumGetObjectId(value);
    case FLOAT4OID:
        return DatumGetFloat4(value);
    case FLOAT8OID:
        return DatumGetFloat8(value);
    default:
        return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
    }
}

static bool numeric_to_id(Datum value, int64_t *id)
{
    Datum least = DirectFunctionCall1(int8_numeric, Int64GetDatum(PG_INT64_MIN));
    Datum most = DirectFunctionCall1(int8_numeric, Int64GetDatum(PG_INT64_MAX));
    /* NaN sorts above every number. */
    if (DatumGetBool(DirectFunctionCall2(numeric_lt, value, least)) ||
        DatumGetBool(DirectFunctionCall2(numeric_gt, value, most)))
        return false;
    Datum rounded = DirectFunctionCall1(numeric_int8, value);
    *id = DatumGetInt64(rounded);
    return DatumGetBool(DirectFunctionCall2(numeric_eq, value, DirectFunctionCall1(int8_numeric, rounded)));
}

static int64_t to_id(const Reader *reader, const Column *column, Datum value)
{
    int64_t id;
    if (column->value_type == INT8OID)
        return DatumGetInt64(value);
    if (column->value_type == NUMERICOID && numeric_to_id(value, &id))
        return id;
    double number = to_number(value, column->value_type);
    if (column->value_type == NUMERICOID || !(fabs(number) < 0x1p63) || number != (double)(int64_t)number)
        reader_reject(reader, column, ERRCODE_INVALID_PARAMETER_VALUE,
                      psprintf("holds %.17g, which is not a whole number that fits a bigint", number), NULL);
    return (int64_t)number;
}

static void add_id_array(const Reader *reader, Column *column, Datum value)
{
    ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);
    Datum element;
    bool is_null;
    while (array_iterate(elements, &element, &is_null)) {
        poll_at(column->ids.count);
        if (is_null)
            reader_reject(reader, column, ERRCODE_NULL_VALUE_NOT_ALLOWED, "holds a NULL",
                          "array_remove(..., NULL) drops NULLs from an array.");
        PUSH(column->ids, to_id(reader, column, element));
    }
    PUSH(column->starts, column->ids.count);
}

static void add_number(const Reader *reader, Column *column, Datum value)
{
    double number = to_number(value, column->value_type);
    const char *fault = number_fault(number, column->flags);
    if (fault && !(column->flags & MAY_BE_UNFIT))
        reader_reject(reader, column, ERRCODE_INVALID_PARAMETER_VALUE, psprintf("is %s", fault), NULL);
    PUSH(column->numbers, number);
}

static void reject_null(const Reader *reader, const Column *column)
{
    reader_reject(reader, column, ERRCODE_NULL_VALUE_NOT_ALLOWED, "is NULL",
                  "Use a query that leaves such rows out, or fills them with coalesce.");
}

static void add_value(const Reader *reader, Column *column, const Datum *values, const bool *nulls)
{
    bool given = column->present && !nulls[column->position];
    Datum value = given ? values[column->position] : 0;
    if (column->present && !given && !(column->flags & MAY_BE_NULL))
        reject_null(reader, column);
    switch (column->kind) {
    case COLUMN_KEY:
        PUSH(column->ids, given ? reader->row_id : reader->row_number);
        break;
    case COLUMN_ID:
        PUSH(column->ids, given ? to_id(reader, column, value) : 0);
        if (column->flags & MAY_BE_NULL)
            PUSH(column->has_id, given);
        break;
    case COLUMN_ID_ARRAY:
        add_id_array(reader, column, value);
        break;
    case COLUMN_OTHER:
        column->take(column, value, given);
        break;
    case COLUMN_FLAG:
        PUSH(column->truths, given ? DatumGetBool(value) : column->default_truth);
        break;
    default:
        if (given)
            add_number(reader, column, value);
        else
            PUSH(column->numbers, column->default_number);
    }
}

void reader_begin(Reader *reader)
{
    reader->row_memory =
        AllocSetContextCreate(CurrentMemoryContext, "staloc source row", ALLOCSET_DEFAULT_SIZES);
    for (int i = 0; reader->columns[i]; i++) {
        Column *column = reader->columns[i];
        PUSH(column->starts, 0);
        if (column->kind == COLUMN_KEY && column->present)
            reader->key = column;
        if (column_is_geometry(column) && column->present) {
            reader->geometry = column;
            geometry_begin(reader);
        }
    }
}

void reader_add_row(Reader *reader, const Datum *values, const bool *nulls)
{
    MemoryContext before = MemoryContextSwitchTo(reader->row_memory);
    const Column *key = reader->key, *geometry = reader->geometry;
    host_poll();
    reader->row_number++;
    reader->has_row_id = false;
    if (key && !(nulls[key->position] && key->is_label)) {
        if (nulls[key->position])
            reject_null(reader, key);
        reader->row_id = to_id(reader, key, values[key->position]);
        reader->has_row_id = true;
    }
    bool is_kept = true;
    if (geometry)
        is_kept = geometry_add(reader, values[geometry->position], nulls[geometry->position]);
    if (is_kept) {
        for (int i = 0; reader->columns[i]; i++)
            if (!column_is_geometry(reader->columns[i]))
                add_value(reader, reader->columns[i], values, nulls);
        reader->count++;
    }
    MemoryContextSwitchTo(before);
    MemoryContextReset(reader->row_memory);
}

static void check_unique(const Reader *reader, const Column *key)
{
    const int64_t *ids = key->ids.items;
    int ascending = 1;
    while (ascending < reader->count && ids[ascending - 1] < ids[ascending])
        ascending++;
    if (ascending >= reader->count)
        return;
    IdMap seen = id_map_new(reader->count);
    for (int row = 0; row < reader->count; row++)
        if (!id_map_insert(&seen, ids[row]))
            ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
                    errmsg("%s: column \"%s\" has the duplicate id %lld", reader->source, key->found_name,
                           (long long)ids[row]),
                    errhint("Every row needs its own id; row_number() OVER () AS id gives one."));
    id_map_free(&seen);
}

void reader_end(Reader *reader)
{
    MemoryContextDelete(reader->row_memory);
    call_count_rows(reader->call, reader->count);
    if (reader->key && !reader->key->is_label)
        check_unique(reader, reader->key);
    if (reader->geometry)
        geometry_end(reader);
}
