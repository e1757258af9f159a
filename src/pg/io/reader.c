#include "pg/io/reader.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/id_map.h"
#include "pg/io/reader_geometry.h"
#include "pg/io/reader_ids.h"

static bool is_numeric(Oid type)
{
    return type == INT2OID || type == INT4OID || type == INT8OID || type == OIDOID || type == FLOAT4OID ||
           type == FLOAT8OID || type == NUMERICOID;
}

static bool is_string(Oid type)
{
    return type == TEXTOID || type == VARCHAROID || type == BPCHAROID;
}

typedef struct {
    const char *description, *cast;
} WantedType;

static WantedType wanted_type(const Column *column)
{
    switch (column->kind) {
    case COLUMN_ID_ARRAY:
        return (WantedType){.description = "an array", .cast = "text[]"};
    case COLUMN_NUMBER_ARRAY:
        return (WantedType){.description = "an array of numbers", .cast = "float8[]"};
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
    if (!column_is_array(column))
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
    if (column_has_ids(column))
        return OidIsValid(value_type);
    if (column->kind == COLUMN_FLAG)
        return value_type == BOOLOID || is_numeric(value_type) || is_string(value_type);
    return is_numeric(value_type);
}

void reader_bind(Reader *reader, Column *column, const char *name, int position, Oid type)
{
    Oid value_type = value_type_of(column, type);
    if (!can_read(reader->call, column, value_type)) {
        WantedType wanted = wanted_type(column);
        const char *hint =
            psprintf("Use a query that casts it: %s::%s.", quote_identifier(name), wanted.cast);
        if (column_is_array(column) && !is_string(getBaseType(type)))
            hint = psprintf("Use a query that makes one: ARRAY[%s], or array_agg with GROUP BY.",
                            quote_identifier(name));
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("%s: column \"%s\" has type %s, but must be %s", reader->source, name,
                       format_type_be(type), wanted.description),
                errhint("%s", hint));
    }
    column->present = true;
    column->position = position;
    column->value_type = value_type;
    column->found_name = MemoryContextStrdup(reader->call->solver_memory, name);
    if (column_has_ids(column))
        ids_bind(reader, column);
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

static bool to_flag(const Reader *reader, const Column *column, Datum value)
{
    if (column->value_type == BOOLOID)
        return DatumGetBool(value);
    const char *shown;
    if (is_numeric(column->value_type)) {
        double number = to_number(value, column->value_type);
        if (number == 0 || number == 1)
            return number == 1;
        shown = psprintf("%.15g", number);
    } else {
        const char *given = TextDatumGetCString(value), *start = given, *end = given + strlen(given);
        while (isspace((unsigned char)*start))
            start++;
        while (end > start && isspace((unsigned char)end[-1]))
            end--;
        bool truth;
        if (parse_bool_with_len(start, (size_t)(end - start), &truth))
            return truth;
        shown = quote_literal_cstr(given);
    }
    reader_reject(reader, column, ERRCODE_INVALID_PARAMETER_VALUE,
                  psprintf("is %s, but must be true or false, or 1 or 0", shown),
                  psprintf("Use a query that gives a condition AS %s.", column->name));
}

static void add_number(const Reader *reader, Column *column, Datum value)
{
    double number = to_number(value, column->value_type);
    const char *fault = number_fault(number, column->flags);
    if (fault && !(column->flags & MAY_BE_UNFIT))
        reader_reject(reader, column, ERRCODE_INVALID_PARAMETER_VALUE, psprintf("is %s", fault), NULL);
    PUSH(column->numbers, number);
}

static void add_elements(const Reader *reader, Column *column, Datum value)
{
    ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);
    Datum element;
    bool is_null;
    while (array_iterate(elements, &element, &is_null)) {
        poll_at(column->ids.count + column->numbers.count);
        if (is_null)
            reader_reject(reader, column, ERRCODE_NULL_VALUE_NOT_ALLOWED, "holds a NULL",
                          "array_remove(..., NULL) drops NULLs from an array.");
        if (column->kind == COLUMN_ID_ARRAY)
            PUSH(column->ids, ids_read(reader, column, element));
        else
            add_number(reader, column, element);
    }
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
        PUSH(column->ids, given ? ids_read(reader, column, value) : 0);
        if (column->flags & MAY_BE_NULL)
            PUSH(column->has_id, given);
        break;
    case COLUMN_ID_ARRAY:
    case COLUMN_NUMBER_ARRAY:
        if (given)
            add_elements(reader, column, value);
        PUSH(column->starts, column->ids.count + column->numbers.count);
        break;
    case COLUMN_OTHER:
        column->take(column, value, given);
        break;
    case COLUMN_FLAG:
        PUSH(column->truths, given ? to_flag(reader, column, value) : column->default_truth);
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
        reader->row_id = ids_read(reader, key, values[key->position]);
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
                    errmsg("%s: column \"%s\" has the duplicate id %s", reader->source, key->found_name,
                           id_name(ids[row])),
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
