/* Turns rows of SQL values into checked, plain arrays, one per column. */
#ifndef STALOC_PG_IO_READER_H
#define STALOC_PG_IO_READER_H

#include "pg/io/arguments.h"

typedef enum {
    COLUMN_KEY, /* the row's own id: unique, and named in errors */
    COLUMN_ID,  /* a whole number */
    COLUMN_ID_ARRAY,
    COLUMN_NUMBER,
    COLUMN_FLAG,
    COLUMN_POINT,  /* one point a row */
    COLUMN_POINTS, /* every part of a MultiPoint */
    COLUMN_LINES,
    COLUMN_MIXED /* a line a row, maybe empty, and any points */
} ColumnKind;

/* Beside the flags for numbers. A missing column, or a NULL where allowed, gives the fallback. */
enum { MAY_BE_MISSING = 4, MAY_BE_NULL = 8, MAY_REPEAT = 16 };

typedef struct Column {
    const char *name;
    ColumnKind kind;
    int flags;
    double fallback;
    const struct Column *unless; /* an earlier column that, if it is there, is read in place of this one */

    /* Set by whoever finds the column. */
    bool present;
    int position;
    Oid type; /* the base type, or for an array its elements' */
    const char *found_name;

    /* The values; only those that suit the kind are filled. */
    Ids ids;
    Doubles numbers;
    VECTOR(bool) truths; /* also, for an id that may be NULL, whether it is given */
    Points points;
    Lines lines;
    Ints starts; /* where each row's share of ids or points starts, and where the last ends */
} Column;

#define KEY_COLUMN ((Column){"id", COLUMN_KEY})
/* An id that only serves to name rows in errors. It is passed over if it is not a whole number. */
#define LABEL_COLUMN ((Column){"id", COLUMN_KEY, MAY_BE_MISSING | MAY_BE_NULL | MAY_REPEAT})
/* A cost or weight. */
#define DEFAULT_ONE_COLUMN(name) ((Column){name, COLUMN_NUMBER, MAY_BE_MISSING, 1})

/* Counts rows of one kind and remembers the first, for one message at the end. */
typedef struct {
    int count;
    const char *first;
} Tally;

typedef struct {
    Call *call;
    const char *source;
    Column **columns; /* ending in NULL; at most one key and one geometry */
    int count;        /* of rows kept */

    bool rows_have_no_order;
    bool is_argument; /* one value, and no source */

    Column *key, *geometry;
    int64_t row_number, row_id;
    bool has_row_id;
    Shape shape;
    Tally skipped, replaced;
    MemoryContext row_memory;
} Reader;

/* Records the type of a column that was found, or fails if it cannot be read as its kind. */
void reader_bind(Reader *reader, Column *column, const char *name, int position, Oid type);

void reader_begin(Reader *reader);
void reader_add_row(Reader *reader, const Datum *values, const bool *nulls);
void reader_end(Reader *reader);

/* "id 7", or "row 3" where there is no id. */
const char *reader_row_name(const Reader *reader);
/* The same after reading, from the source's key. */
const char *row_name(const Column *key, int row);
/* Fails with "<source>: column <name> of <row> <fault>". */
_Noreturn void reader_reject(const Reader *reader, const Column *column, int code, const char *fault,
                             const char *hint);

#endif
