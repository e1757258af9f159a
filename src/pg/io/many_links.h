/* A MultiLineString of very many segments, without PostGIS's three allocations for each. */
#ifndef STALOC_PG_IO_MANY_LINKS_H
#define STALOC_PG_IO_MANY_LINKS_H

#include "pg/runtime/postgis.h"

#include "geo/space.h"

/* `ends` has two points per link. NULL if they are few, or if PostGIS stores them in an unknown way. */
bytea *geometry_of_many_links(Postgis *postgis, int srid, const Point *ends, int count);

#endif
