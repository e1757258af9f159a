#include "pg/io/reader_ids.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/io/rows.h"

/* Going by the result's columns lets a function refuse before it solves. put_id refuses what this misses. */
static bool reaches_result(const Reader *reader, const Column *column)
{
    const Call *call = reader->call;
    if (strcmp(reader->source, "edges") == 0)
        return returns_bigint(call, column->kind == COLUMN_KEY ? "edge_id" : "node_id");
    if (column->kind == COLUMN_ID || column->is_label || column->is_never_returned)
        return false;
    if (strcmp(reader->source, "demand") == 0)
        return returns_bigint(call, "covers") || returns_bigint(call, "demand_id");
    return returns_bigint(call, NULL);
}

void ids_bind(const Reader *reader, Column *column)
{
    bool is_varlena;
    getTypeOutputInfo(column->value_type, &column->printer, &is_varlena);
    column->must_be_whole = !reader->call->is_twin && reaches_result(reader, column);
}

static bool numeric_is_whole(Datum value, int64_t *number)
{
    Datum least = DirectFunctionCall1(int8_numeric, Int64GetDatum(PG_INT64_MIN));
    Datum most = DirectFunctionCall1(int8_numeric, Int64GetDatum(PG_INT64_MAX));
    /* NaN sorts above every number. */
    if (DatumGetBool(DirectFunctionCall2(numeric_lt, value, least)) ||
        DatumGetBool(DirectFunctionCall2(numeric_gt, value, most)))
        return false;
    Datum rounded = DirectFunctionCall1(numeric_int8, value);
    *number = DatumGetInt64(rounded);
    return DatumGetBool(DirectFunctionCall2(numeric_eq, value, DirectFunctionCall1(int8_numeric, rounded)));
}

static bool is_whole(Datum value, Oid type, int64_t *number)
{
    if (type == NUMERICOID)
        return numeric_is_whole(value, number);
    double real = type == FLOAT4OID ? DatumGetFloat4(value) : DatumGetFloat8(value);
    if (!(fabs(real) < 0x1p63))
        return false;
    *number = (int64_t)real;
    return real == (double)*number;
}

static int64_t id_as_printed(const Column *column, Datum value)
{
    const char *text = OidOutputFunctionCall(column->printer, value);
    return id_of_text(text, (int)strlen(text));
}

/* A twin must give 11.0 back as 11.0; elsewhere it is 11. NaN is how some loaders write a missing value. */
static int64_t id_of_decimal(const Reader *reader, const Column *column, Datum value)
{
    int64_t number;
    if (!reader->call->is_twin && is_whole(value, column->value_type, &number))
        return id_of_number(number);
    const char *text = OidOutputFunctionCall(column->printer, value);
    bool is_finite = isdigit((unsigned char)text[text[0] == '-']);
    if (!is_finite && !column->is_label)
        reader_reject(reader, column, ERRCODE_INVALID_PARAMETER_VALUE,
                      psprintf("holds %s, which is no id", text), NULL);
    return id_of_text(text, (int)strlen(text));
}

/* The padding of char(n) goes, as in a cast to text, so that the result joins back. */
static int64_t id_of_string(Datum value, bool is_padded)
{
    const text *string = DatumGetTextPP(value);
    const char *bytes = VARDATA_ANY(string);
    int length = (int)VARSIZE_ANY_EXHDR(string);
    while (is_padded && length > 0 && bytes[length - 1] == ' ')
        length--;
    return id_of_text(bytes, length);
}

static int64_t id_of_value(const Reader *reader, const Column *column, Datum value)
{
    switch (column->value_type) {
    case INT2OID:
        return DatumGetInt16(value);
    case INT4OID:
        return DatumGetInt32(value);
    case INT8OID:
        return id_of_number(DatumGetInt64(value));
    case FLOAT4OID:
    case FLOAT8OID:
    case NUMERICOID:
        return id_of_decimal(reader, column, value);
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
        return id_of_string(value, column->value_type == BPCHAROID);
    default:
        return id_as_printed(column, value);
    }
}

int64_t ids_read(const Reader *reader, const Column *column, Datum value)
{
    int64_t id = id_of_value(reader, column, value), number;
    if (column->must_be_whole && !id_to_number(id, &number))
        reader_reject(reader, column, ERRCODE_DATATYPE_MISMATCH,
                      psprintf("holds %s, which the result cannot give back as a bigint", id_name(id)),
                      hint_to_use_twin(reader->call));
    return id;
}
