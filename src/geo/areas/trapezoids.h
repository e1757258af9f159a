/* Cuts an area into trapezoids, from the bottom up. */
#ifndef STALOC_GEO_AREAS_TRAPEZOIDS_H
#define STALOC_GEO_AREAS_TRAPEZOIDS_H

#include "base/sort.h"
#include "geo/areas/outline.h"

typedef struct {
    double bottom, top;
    double left[2], right[2]; /* x at the bottom and at the top */
} Trapezoid;

typedef VECTOR(Trapezoid) Trapezoids;

/* The latest trapezoid to the right of a side. */
typedef struct {
    int trapezoid, right_side;
} OpenTrapezoid;

typedef struct {
    const Outline *outline;
    KeyedVector waiting; /* the sides above y that are not level, keyed by minus their low end's y */
    KeyedVector active;  /* the sides that rise from y, from left to right */
    double y;
    bool *is_inside;     /* per polygon */
    OpenTrapezoid *open; /* per side */
    Trapezoids found;
} AreaSweep;

AreaSweep area_sweep_new(const Outline *outline);

/* Where the rest of the area starts; INFINITY if there is none. */
double area_sweep_bottom(const AreaSweep *sweep);

/* Replaces `found` by the trapezoids of the rest up to `limit`. They do not overlap. */
void area_sweep_to(AreaSweep *sweep, double limit);

#endif
