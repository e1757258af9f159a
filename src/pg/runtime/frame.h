/* The coordinate system that all geometries of a call share. */
#ifndef STALOC_PG_RUNTIME_FRAME_H
#define STALOC_PG_RUNTIME_FRAME_H

#include "pg/runtime/postgis.h"

#include "geo/space.h"

typedef struct {
    Postgis *postgis;
    const char *first_source; /* which set the SRID; NULL until a geometry is read */
    int srid;
    int declared_srid; /* of a source's column type, for when it has no rows */
    Space space;
    Point low, high; /* around all coordinates so far */
} Frame;

Postgis *frame_postgis(Frame *frame);

/* Takes the SRID of the call's first geometry. */
void frame_adopt(Frame *frame, int srid, const char *source);

/* Notes the SRID in a PostGIS type modifier, if it has one. */
void frame_declare(Frame *frame, int32 modifier);

/* False if a coordinate is not a possible longitude and latitude, where it must be one. */
bool frame_include(Frame *frame, const Point *points, int count);

/* Warns if a distance looks like metres on data that looks like degrees without an SRID. */
void frame_check_distance(const Frame *frame, const char *name, double distance);

#endif
