/* Where stops may stand: closed, unbroken stretches of lines, each with one price. */
#ifndef STALOC_STOPS_WALKING_CORE_KERBS_H
#define STALOC_STOPS_WALKING_CORE_KERBS_H

#include "geo/measured.h"

/* Of positions. Both ends belong to it, and they may be equal. */
typedef struct {
    double from, to;
} Extent;

typedef VECTOR(Extent) Extents;

typedef struct {
    int line; /* the street's edge, or the route */
    int first_place, last_place;
    Extent extent;
    double cost;
} Kerb;

typedef struct {
    Path path; /* of all lines; the cost of walking an edge is linear in its positions */
    VECTOR(Kerb) list;
} Kerbs;

typedef struct {
    int kerb;
    double at;
} Stand;

typedef VECTOR(Stand) Stands;

/* Every part of every route. */
Kerbs kerbs_of_routes(const MeasuredLines *routes, const double *costs);

/* The pieces that the kerb lies on, as a view. The first and the last may reach beyond it. */
Path kerb_path(const Kerbs *kerbs, int kerb);
Place stand_place(const Kerbs *kerbs, Stand stand);

typedef struct {
    double at;
    Vec3 xyz;
} Corner;

typedef VECTOR(Corner) Outline;

/* Replaces the outline by the extent's two ends and the vertices between them. */
void kerb_outline(const Kerbs *kerbs, int kerb, Extent extent, Outline *outline);

/* How far apart stops must be. Those that are `min_spacing` apart in decimals keep to it. */
typedef struct {
    double least; /* two stops that are nearer conflict */
    double rim;   /* a little more, so that a stop on a computed circle of this radius does not */
} Spacing;

Spacing spacing_on(const Kerbs *kerbs, double min_spacing);

/* Replaces `clear` by what the blocked extents leave of `whole`, and sorts those. A rim is left. */
void extents_between(Extent whole, Extents *blocked, Extents *clear);

/* Cuts out what is too near to these points. */
void kerbs_keep_away(Kerbs *kerbs, const Points *points, Spacing spacing);

static inline double extent_middle(Extent extent)
{
    return (extent.from + extent.to) / 2;
}

#endif
