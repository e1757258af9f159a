/* Sources: text arguments that hold a query or a table's name. */
#ifndef STALOC_PG_IO_SOURCE_H
#define STALOC_PG_IO_SOURCE_H

#include "pg/io/reader.h"

/* Runs the source in the named argument, fills the columns (ending in NULL) and returns the row count. */
int source_read(Call *call, const char *name, Column **columns);

#define READ_SOURCE(call, name, ...) source_read(call, name, (Column *[]){__VA_ARGS__, NULL})

/* The same for a reader that is set up, and a query or name that is no argument by itself. */
int source_read_text(Reader *reader, const char *text);

/* Whether the text is a result of staloc.network, which is no source. */
bool is_network_description(const char *text);

/* The query that the source in the named argument stands for. */
const char *source_query(const Call *call, const char *name);

/* Reads the geometry argument of the column's name as one row. False if it is empty. */
bool argument_read_geometry(Call *call, Column *column);

/* For a source that has a choice of columns, such as "pos", or "lo" and "hi". */
_Noreturn void source_lacks(const char *name, const char *columns);

/* Demand as points: each part of a MultiPoint is one, with an equal share of its row's weight. */
typedef struct {
    int count;
    const Point *points;
    const int64_t *ids;
    const double *weights;
} DemandPoints;

/* Without a geometry column, each row is one point and `points` is NULL. */
DemandPoints demand_points_of(const Column *id, const Column *geom, const Column *weight);
DemandPoints source_read_demand(Call *call, const char *name);

#endif
