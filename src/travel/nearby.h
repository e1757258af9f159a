/* Each demand point's sites, nearest first, found only as far as they are asked for. */
#ifndef STALOC_TRAVEL_NEARBY_H
#define STALOC_TRAVEL_NEARBY_H

#include "base/lists.h"
#include "travel/travel.h"

typedef struct {
    double *distances;
    int *sites;
    int count;
    double beyond; /* no other site is nearer than this; INFINITY if there is none */
} SiteList;

/* Its lists grow as it is used, so no scope may be open above the one that it is made in. */
typedef struct Nearby {
    Travel *travel;
    Ints sites; /* those that it looks for */
    SiteList *lists;
    int64_t work;
    const bool *is_open; /* per site, or NULL: a costly search goes on until it has met two of these */

    KeyedVector found;
    void *state; /* the kind of travel's own */
} Nearby;

/* NULL looks for all sites. */
Nearby nearby_new(Travel *travel, const Ints *sites);

/* Leaves in `found` all sites within the radius, and at least `count` if so many exist. Returns `beyond`. */
double nearby_search(Nearby *nearby, int demand, int count, double radius);

/* The demand point's list, which is extended to the same. */
const SiteList *nearby_list(Nearby *nearby, int demand, int count, double radius);

#endif
