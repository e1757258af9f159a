/* The reader's handling of its geometry column. */
#ifndef STALOC_PG_IO_READER_GEOMETRY_H
#define STALOC_PG_IO_READER_GEOMETRY_H

#include "pg/io/reader_state.h"

bool is_spatial_type(Call *call, Oid type);

void geometry_begin(Reader *reader);
/* False if the row is skipped because its geometry is NULL or empty. */
bool geometry_add(Reader *reader, Datum value, bool is_null);
void geometry_end(Reader *reader);

#endif
