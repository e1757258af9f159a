/* Aggregates: they only collect their rows, and the final function reads those as it would a source. */
#ifndef STALOC_PG_IO_AGGREGATE_H
#define STALOC_PG_IO_AGGREGATE_H

#include "pg/io/reader.h"

/*
 * Reads the final function's rows into the columns, which follow the aggregate's arguments; those beyond them
 * are missing. The rows come in an order that does not depend on the plan. Returns their number.
 */
int aggregate_read(Call *call, const char *name, Column **columns);

#define READ_AGGREGATE(call, name, ...) aggregate_read(call, name, (Column *[]){__VA_ARGS__, NULL})

/* The one value of a number that must be the same on all rows of a group, such as a radius. */
double aggregate_constant(const Column *column);

#endif
