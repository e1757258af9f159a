/* Turns rows of SQL values into checked, plain arrays, one per column. */
#ifndef STALOC_PG_IO_READER_H
#define STALOC_PG_IO_READER_H

#include "pg/io/reader_state.h"

/* Records the type of a column that was found, or fails if it cannot be read as its kind. */
void reader_bind(Reader *reader, Column *column, const char *name, int position, Oid type);

void reader_begin(Reader *reader);
void reader_add_row(Reader *reader, const Datum *values, const bool *nulls);
void reader_end(Reader *reader);

#endif
