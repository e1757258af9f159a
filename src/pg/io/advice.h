/* Notices about columns that a function passes over, although the user probably meant them to count. */
#ifndef STALOC_PG_IO_ADVICE_H
#define STALOC_PG_IO_ADVICE_H

#include "pg/io/reader_state.h"

typedef struct Advice Advice;

/* After the reader's columns are bound. NULL if there is nothing to watch; else it needs whole rows. */
Advice *advice_begin(const Reader *reader, TupleDesc layout, const char *query);
/* After the reader has been given the row. */
void advice_see_row(Advice *advice, const Datum *values, const bool *nulls);
void advice_end(const Advice *advice);

/* For hints: what must follow FROM to give the rows of a source's query. */
const char *advice_from_item(const char *query, const char *source);
/* The hint to pass another query as the source. */
const char *advice_to_pass(const char *source, const char *query);

/* What the column `covers` says, where a result of staloc is given to assign as its sites. */
typedef struct PlannedCovers {
    Ids keys;    /* of the demand */
    Ints starts; /* per site, and one past the last */
} PlannedCovers;

/* Stands for an id of any type, given as it prints. */
int64_t planned_key(const char *id);

#endif
