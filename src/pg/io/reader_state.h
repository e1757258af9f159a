/* Where a reader stands in its source, and errors that say so. */
#ifndef STALOC_PG_IO_READER_STATE_H
#define STALOC_PG_IO_READER_STATE_H

#include "pg/io/column.h"

#include "access/tupdesc.h"

#include "pg/io/ewkb.h"

/* Counts rows of one kind and remembers the first, for one message at the end. */
typedef struct {
    int count;
    const char *first;
} NotedRows;

enum { POINT_HEADER_SIZE = 12 };

typedef struct Reader {
    Call *call;
    const char *source;
    const char *text; /* the query or name, if there is one */
    Column **columns; /* ending in NULL; at most one key and one geometry */
    int count;        /* of rows kept */

    /* If not NULL, it sets `columns` once the source's own are known, and may bind some of them. */
    void (*choose_columns)(struct Reader *reader, TupleDesc layout);
    void *chooser;

    bool rows_have_no_order;
    bool is_argument; /* one value, and no source */

    Column *key, *geometry;
    int64_t row_number, row_id;
    bool has_row_id;
    bool lacks_geometry; /* see needless_with */
    Shape shape;
    bool knows_points; /* how they are stored: this header, and then the two coordinates */
    char point_header[POINT_HEADER_SIZE];
    NotedRows skipped, replaced;
    MemoryContext row_memory;
} Reader;

/* "id 7", or "row 3" where there is no id. */
const char *reader_row_name(const Reader *reader);
/* Fails with "<source>: column <name> of <row> <fault>". */
_Noreturn void reader_reject(const Reader *reader, const Column *column, int code, const char *fault,
                             const char *hint);

#endif
