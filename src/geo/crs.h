/* What the definition of a coordinate system means for distances, as PROJ reads it. */
#ifndef STALOC_GEO_CRS_H
#define STALOC_GEO_CRS_H

typedef enum {
    CRS_UNKNOWN,
    CRS_PLANAR,
    CRS_WEB_MERCATOR,
    CRS_WORLD_MERCATOR, /* any other Mercator that is true to scale on the equator */
    CRS_DEGREES,
    CRS_OTHER_ANGLES
} CrsKind;

typedef struct {
    CrsKind kind;
    double radius, flattening; /* of the ellipsoid, for CRS_DEGREES */
} Crs;

/* In PostGIS's order of preference. A form that is not given is empty. */
enum { CRS_AUTHORITY_CODE, CRS_WKT, CRS_PROJ_TEXT, CRS_FORMS };

/* Goes by the first form that PROJ can read. Takes milliseconds, and never raises an error. */
Crs crs_resolve(const char *const forms[CRS_FORMS]);

#endif
