/* A MultiLineString of very many segments, without PostGIS's three allocations for each. */
#ifndef STALOC_PG_IO_MANY_LINKS_H
#define STALOC_PG_IO_MANY_LINKS_H

#include "pg/runtime/postgis.h"

#include "pg/io/ewkb.h"

/*
 * Makes the empty `out` a geometry value. `ends` has two points per link. False if they are few, or if
 * PostGIS stores them in an unknown way.
 */
bool write_many_links(Bytes *out, Postgis *postgis, int srid, const Point *ends, int count);

#endif
