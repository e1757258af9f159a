#include "pg/io/reader_state.h"

const char *reader_row_name(const Reader *reader)
{
    if (reader->has_row_id)
        return psprintf("id %s", id_name(reader->row_id));
    return reader->rows_have_no_order ? "a row" : psprintf("row %lld", (long long)reader->row_number);
}

void reader_reject(const Reader *reader, const Column *column, int code, const char *fault, const char *hint)
{
    if (reader->is_argument)
        ereport(ERROR, errcode(code), errmsg("argument \"%s\" %s", reader->source, fault),
                hint ? errhint("%s", hint) : 0);
    ereport(ERROR, errcode(code),
            errmsg("%s: column \"%s\" of %s %s", reader->source, column->found_name, reader_row_name(reader),
                   fault),
            hint ? errhint("%s", hint) : 0);
}
