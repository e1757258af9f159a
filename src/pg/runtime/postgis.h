/* PostGIS's types and functions, found through the catalog so that its schema need not be on the search path.
 */
#ifndef STALOC_PG_RUNTIME_POSTGIS_H
#define STALOC_PG_RUNTIME_POSTGIS_H

#include "pg/compat.h"

#include "fmgr.h"

#include "geo/crs.h"

typedef struct {
    Oid schema, geometry_type, geography_type;
    FmgrInfo geometry_to_bytea, geography_to_bytea, bytea_to_geometry;
} Postgis;

/* Looked up for each call, as PostGIS may be dropped or moved in between. */
Postgis *postgis_find(void);

bytea *postgis_to_ewkb(Postgis *postgis, Datum value, Oid type);
Datum postgis_from_ewkb(Postgis *postgis, bytea *ewkb);

/* ST_CurveToLine, ST_PointOnSurface and ST_ShiftLongitude, from EWKB to EWKB. */
bytea *postgis_linearise(Postgis *postgis, bytea *ewkb);
bytea *postgis_point_on_surface(Postgis *postgis, bytea *ewkb);
bytea *postgis_shift_longitude(Postgis *postgis, bytea *ewkb);

/* ST_Points: all vertices, as a MultiPoint. */
bytea *postgis_vertices(Postgis *postgis, bytea *ewkb);

/* For ST_Intersects between values of one type, geometry or geography. */
Datum postgis_from_ewkb_as(Postgis *postgis, bytea *ewkb, Oid type);
void postgis_find_intersects(const Postgis *postgis, Oid type, FmgrInfo *function);

/* The SRID's definitions in spatial_ref_sys. False if it has no row. */
bool postgis_describe_srid(const Postgis *postgis, int srid, const char *forms[CRS_FORMS]);

#endif
