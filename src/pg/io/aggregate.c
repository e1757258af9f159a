#include "pg/io/aggregate.h"

#include <float.h>

#include "lib/stringinfo.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/random.h"
#include "base/sort.h"
#include "pg/runtime/settings.h"

enum { MOST_ARGUMENTS = 3 };
/* Room below the limit on one allocation, for the length words around a serialised state. */
enum { SERIALISING_MARGIN = 1024 };

/* The state is a StringInfo: this header, then each row's length and its serialised values. */
typedef struct {
    int count;
    Oid types[MOST_ARGUMENTS];
    int16 lengths[MOST_ARGUMENTS];
    bool by_value[MOST_ARGUMENTS];
} RowLayout;

static StringInfo new_state(FunctionCallInfo fcinfo)
{
    MemoryContext memory;
    if (!AggCheckCallContext(fcinfo, &memory))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("this function only works as part of an aggregate"));
    MemoryContext before = MemoryContextSwitchTo(memory);
    StringInfo state = makeStringInfo();
    MemoryContextSwitchTo(before);
    return state;
}

static char *extend(StringInfo state, size_t bytes)
{
    size_t total = (size_t)state->len + bytes;
    if (total >= MaxAllocSize - SERIALISING_MARGIN)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("the rows of one group exceed the limit of 1 GB"),
                errhint("Use the function of the same name without _agg."));
    if (total / 1024 > (size_t)setting_memory_limit_kb)
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                errmsg("the rows of one group need more memory than staloc.memory_limit (%d kB)",
                       setting_memory_limit_kb));
    enlargeStringInfo(state, (int)bytes);
    state->len += (int)bytes;
    return state->data + state->len - bytes;
}

static StringInfo first_state(FunctionCallInfo fcinfo)
{
    StringInfo state = new_state(fcinfo);
    RowLayout *header = (RowLayout *)extend(state, sizeof *header);
    memset(header, 0, sizeof *header);
    header->count = MIN(PG_NARGS() - 1, MOST_ARGUMENTS);
    for (int i = 0; i < header->count; i++) {
        header->types[i] = get_fn_expr_argtype(fcinfo->flinfo, i + 1);
        get_typlenbyval(header->types[i], &header->lengths[i], &header->by_value[i]);
    }
    return state;
}

PG_FUNCTION_INFO_V1(staloc_collect_row);
Datum staloc_collect_row(PG_FUNCTION_ARGS)
{
    StringInfo state = PG_ARGISNULL(0) ? first_state(fcinfo) : (StringInfo)PG_GETARG_POINTER(0);
    RowLayout header = *(RowLayout *)state->data;
    Datum values[MOST_ARGUMENTS] = {0};
    size_t size = 0;
    for (int i = 0; i < header.count; i++) {
        values[i] = PG_GETARG_DATUM(i + 1);
        if (!PG_ARGISNULL(i + 1) && header.lengths[i] == -1)
            values[i] = PointerGetDatum(PG_DETOAST_DATUM(values[i]));
        size += datumEstimateSpace(values[i], PG_ARGISNULL(i + 1), header.by_value[i], header.lengths[i]);
    }
    char *out = extend(state, sizeof size + size);
    memcpy(out, &size, sizeof size);
    out += sizeof size;
    for (int i = 0; i < header.count; i++)
        datumSerialize(values[i], PG_ARGISNULL(i + 1), header.by_value[i], header.lengths[i], &out);
    PG_RETURN_POINTER(state);
}

PG_FUNCTION_INFO_V1(staloc_combine_rows);
Datum staloc_combine_rows(PG_FUNCTION_ARGS)
{
    if (PG_ARGISNULL(1)) {
        fcinfo->isnull = PG_ARGISNULL(0);
        return PG_GETARG_DATUM(0);
    }
    StringInfo state = PG_ARGISNULL(0) ? new_state(fcinfo) : (StringInfo)PG_GETARG_POINTER(0);
    const StringInfoData *other = (StringInfo)PG_GETARG_POINTER(1);
    size_t skipped = state->len ? sizeof(RowLayout) : 0;
    size_t size = (size_t)other->len - skipped;
    memcpy(extend(state, size), other->data + skipped, size);
    PG_RETURN_POINTER(state);
}

PG_FUNCTION_INFO_V1(staloc_serialize_rows);
Datum staloc_serialize_rows(PG_FUNCTION_ARGS)
{
    const StringInfoData *state = (StringInfo)PG_GETARG_POINTER(0);
    bytea *bytes = palloc(VARHDRSZ + (size_t)state->len);
    SET_VARSIZE(bytes, VARHDRSZ + state->len);
    memcpy(VARDATA(bytes), state->data, (size_t)state->len);
    PG_RETURN_BYTEA_P(bytes);
}

PG_FUNCTION_INFO_V1(staloc_deserialize_rows);
Datum staloc_deserialize_rows(PG_FUNCTION_ARGS)
{
    const bytea *bytes = PG_GETARG_BYTEA_PP(0);
    StringInfo state = makeStringInfo();
    appendBinaryStringInfo(state, VARDATA_ANY(bytes), (int)VARSIZE_ANY_EXHDR(bytes));
    PG_RETURN_POINTER(state);
}

/* Where each row's values start, by a hash of them: workers deliver rows in any order. */
static KeyedVector rows_in_fixed_order(const StringInfoData *state)
{
    KeyedVector rows = {0};
    for (size_t at = sizeof(RowLayout), size; at < (size_t)state->len; at += size) {
        uint64_t hash = 0;
        memcpy(&size, state->data + at, sizeof size);
        at += sizeof size;
        for (size_t done = 0; done < size; done += sizeof hash) {
            uint64_t word = 0;
            memcpy(&word, state->data + at + done, MIN(sizeof word, size - done));
            hash = scramble(hash + word + 1);
        }
        poll_at(rows.count);
        uint64_t key = hash >> (64 - DBL_MANT_DIG); /* as many bits as a double holds */
        PUSH(rows, (Keyed){(double)key, (int)at});
    }
    sort_keyed(rows.items, rows.count);
    return rows;
}

int aggregate_read(Call *call, const char *name, Column **columns)
{
    const StringInfoData *state = (StringInfo)DatumGetPointer(call->fcinfo->args[0].value);
    const RowLayout *header = (RowLayout *)state->data;
    Reader reader = {.call = call, .source = name, .columns = columns, .rows_have_no_order = true};
    for (int i = 0; i < header->count; i++)
        reader_bind(&reader, columns[i], columns[i]->name, i, header->types[i]);
    reader_begin(&reader);
    KeyedVector rows = rows_in_fixed_order(state);
    for (int row = 0; row < rows.count; row++) {
        Datum values[MOST_ARGUMENTS];
        bool nulls[MOST_ARGUMENTS];
        char *in = state->data + rows.items[row].index;
        MemoryContext before = MemoryContextSwitchTo(reader.row_memory);
        for (int i = 0; i < header->count; i++)
            values[i] = datumRestore(&in, &nulls[i]);
        MemoryContextSwitchTo(before);
        reader_add_row(&reader, values, nulls);
    }
    reader_end(&reader);
    return reader.count;
}

double aggregate_constant(const Column *column)
{
    const Doubles *values = &column->numbers;
    for (int row = 1; row < values->count; row++)
        if (values->items[row] != values->items[0])
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("\"%s\" must be the same on all rows of a group, but is both %g and %g",
                           column->name, values->items[0], values->items[row]));
    return values->count ? values->items[0] : column->default_number;
}
