/* PostGIS's extended well-known binary, in and out. Needs no server, so that it can be fuzzed. */
#ifndef STALOC_PG_IO_EWKB_H
#define STALOC_PG_IO_EWKB_H

#include "geo/lines.h"

/* Numbers above this are refused, so that their squares and sums stay finite. */
#define LARGEST_NUMBER 1e100

typedef enum { HAS_POINTS = 1, HAS_LINES = 2, HAS_POLYGONS = 4, HAS_CURVES = 8, HAS_SOLIDS = 16 } Contents;

/* One geometry in 2-D, without its empty parts. Curves and solids lose their coordinates. */
typedef struct {
    int srid;
    int contents; /* 0 if it is empty */
    bool wraps;   /* a polygon's edge spans over 180 in x, which as geography crosses the date line */
    Points points;
    Lines lines;      /* one line */
    bool keeps_rings; /* set by the caller */
    Lines rings;      /* then a line for each polygon, whose parts are its rings */
} Shape;

typedef enum { EWKB_OK, EWKB_MALFORMED, EWKB_NOT_FINITE } EwkbStatus;

Shape shape_new(void);
EwkbStatus ewkb_read(const unsigned char *bytes, size_t size, Shape *shape);

typedef enum { WKB_POINT = 1, WKB_LINE = 2, WKB_MULTIPOINT = 4, WKB_MULTILINE = 5 } WkbType;
typedef VECTOR(unsigned char) Bytes;

/* Each appends one geometry. A collection's members follow it, written with SRID 0. */
void ewkb_write_point(Bytes *out, int srid, Point point);
void ewkb_write_line(Bytes *out, int srid, const Point *vertices, int count);
void ewkb_write_collection(Bytes *out, int srid, WkbType type, int count);

#endif
