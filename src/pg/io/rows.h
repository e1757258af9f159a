/* A call's result rows. Values are put in the order of the declared columns; a full row is stored at once. */
#ifndef STALOC_PG_IO_ROWS_H
#define STALOC_PG_IO_ROWS_H

#include "pg/runtime/call.h"
#include "pg/runtime/ids.h"

/*
 * A solver's seq, status, objective and bound are filled in here. A function that returns one composite
 * value writes one row, which becomes its result.
 */
void rows_begin(Call *call);

/* Whether the result has a bigint or bigint[] column of that name; with NULL, of any name. */
bool returns_bigint(const Call *call, const char *name);
const char *hint_to_use_twin(const Call *call);

void put_null(Call *call);
/* As bigint or as text, whichever the column is declared. */
void put_id(Call *call, int64_t id);
void put_integer(Call *call, int value);
void put_number(Call *call, double value);
void put_flag(Call *call, bool value);
void put_text(Call *call, const char *text);
void put_datum(Call *call, Datum value);

/* ids[index], or NULL for NONE. */
void put_id_at(Call *call, const int64_t *ids, int index);
/* An array of ids[indices[i]], without neighbouring repeats. */
void put_ids_at(Call *call, const int64_t *ids, const int *indices, int count);
void put_numbers(Call *call, const double *values, int count);
/* A bigint[], or in a twin a text[]. */
Datum id_array(const int64_t *ids, int count);

void put_point(Call *call, Point point);
/* points[index], or NULL if there are no points. */
void put_point_at(Call *call, const Point *points, int index);
void put_line(Call *call, const Point *vertices, int count);
/* NULL without vertices; a single one is repeated. */
void put_path(Call *call, const Points *vertices);
void put_multipoint(Call *call, const Point *points, int count);
/* A MultiLineString of `count` straight lines, from ends[2i] to ends[2i + 1]. */
void put_links(Call *call, const Point *ends, int count);

#endif
