/* Reads ids of any type, and refuses those that the function could not return. */
#ifndef STALOC_PG_IO_READER_IDS_H
#define STALOC_PG_IO_READER_IDS_H

#include "pg/io/reader_state.h"

/* Once the column's value_type is known. */
void ids_bind(const Reader *reader, Column *column);
/* One value of the column, or one element of its array. */
int64_t ids_read(const Reader *reader, const Column *column, Datum value);

#endif
