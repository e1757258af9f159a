/* One column of a source: what a function asks for, where it was found, and its values. */
#ifndef STALOC_PG_IO_COLUMN_H
#define STALOC_PG_IO_COLUMN_H

#include "pg/io/arguments.h"

#include "geo/lines.h"
#include "pg/runtime/ids.h"

typedef enum {
    COLUMN_KEY, /* the row's own id: unique, and named in errors */
    COLUMN_ID,  /* of any type, as are the others: see runtime/ids.h */
    COLUMN_ID_ARRAY,
    COLUMN_NUMBER,
    COLUMN_NUMBER_ARRAY,
    COLUMN_FLAG,
    COLUMN_OTHER,  /* of any type; `take` gets each value */
    COLUMN_POINT,  /* one point a row */
    COLUMN_POINTS, /* every part of a MultiPoint */
    COLUMN_LINES,
    COLUMN_AREAS, /* the rings of each polygon as a line, and any points */
    COLUMN_MIXED  /* a line a row, maybe empty, and any points */
} ColumnKind;

/* Beside MAY_BE_NEGATIVE and MAY_BE_INFINITE. A missing column, or a NULL where allowed, gives the default.
 */
enum { MAY_BE_MISSING = 4, MAY_BE_NULL = 8, MAY_BE_UNFIT = 64 /* a number that is only looked at */ };

typedef struct Column {
    /* What the function asks for. */
    const char *name;
    ColumnKind kind;
    int flags; /* MAY_BE_... */
    double default_number;
    bool default_truth;
    bool is_label;          /* a key that only names rows in errors: it may repeat */
    bool is_never_returned; /* a key that may have any type although the function returns others as bigint */
    bool keeps_areas;       /* a COLUMN_POINT whose polygons count as such */
    const struct Column *unless; /* an earlier column that, if it is there, is read in place of this one */
    const struct Column
        *needless_with;   /* if that column is there, a NULL geometry drops all geometries, not its row */
    const char *stand_in; /* for a key: the last name to try */
    void (*take)(const struct Column *column, Datum value, bool is_given);
    void *taker;

    /* Set by reader_bind. */
    bool present;
    int position;
    Oid value_type; /* of each single value, beneath any array or domain */
    const char *found_name;
    Oid printer;        /* for ids: the output function */
    bool must_be_whole; /* for ids: they reach the result as bigint */

    /* The values; only those that suit the kind are filled. */
    Ids ids;
    VECTOR(bool) has_id; /* per row of a COLUMN_ID that may be NULL */
    Doubles numbers;
    VECTOR(bool) truths;
    Points points;
    Lines lines;
    Ints first_polygon;    /* of COLUMN_AREAS, among the lines: per row, and one past the last */
    VECTOR(bytea *) areas; /* per row, its polygon as EWKB, or NULL */
    Ints starts; /* where each row's values start if it can have several, and where the last row's end */
} Column;

#define KEY_COLUMN ((Column){.name = "id", .kind = COLUMN_KEY})
#define LABEL_COLUMN                                                                                         \
    ((Column){.name = "id", .kind = COLUMN_KEY, .flags = MAY_BE_MISSING | MAY_BE_NULL, .is_label = true})
/* A cost or weight. */
#define DEFAULT_ONE_COLUMN(column_name)                                                                      \
    ((Column){.name = (column_name), .kind = COLUMN_NUMBER, .flags = MAY_BE_MISSING, .default_number = 1})

static inline bool column_has_ids(const Column *column)
{
    return column->kind == COLUMN_KEY || column->kind == COLUMN_ID || column->kind == COLUMN_ID_ARRAY;
}

static inline bool column_is_array(const Column *column)
{
    return column->kind == COLUMN_ID_ARRAY || column->kind == COLUMN_NUMBER_ARRAY;
}

static inline bool column_has_lines(const Column *column)
{
    return column->kind == COLUMN_LINES || column->kind == COLUMN_MIXED;
}

static inline bool column_is_geometry(const Column *column)
{
    return column->kind == COLUMN_POINT || column->kind == COLUMN_POINTS || column->kind == COLUMN_AREAS ||
           column_has_lines(column);
}

/* "id 7", or "row 3" where the source has no key. */
static inline const char *row_name(const Column *key, int row)
{
    return psprintf("%s %s", key->present ? "id" : "row", id_name(key->ids.items[row]));
}

#endif
