/* Each demand point's sites, nearest first, found only as far as they are asked for. */
#ifndef STALOC_TRAVEL_NEARBY_H
#define STALOC_TRAVEL_NEARBY_H

#include "geo/index.h"
#include "travel/travel.h"

typedef struct {
    double *distances;
    int *sites;
    int count;
    double beyond; /* no other site is nearer than this; INFINITY if there is none */
} SiteList;

/* Its lists grow as it is used, so no scope may be open above the one that it is made in. */
typedef struct {
    Metric *metric;
    Ints sites; /* those that it looks for */
    SiteList *lists;
    int64_t work;
    const bool *is_open; /* per site, or NULL: a network search goes on until it has met two of these */

    PointIndex index;
    Lists at_node;
    int *seen_by; /* per site: the latest search of a table that met it, or INT_MAX if it is not looked for */
    int search;
    KeyedVector found;
    Ints near;
} Nearby;

/* NULL looks for all sites. */
Nearby nearby_new(Metric *metric, const Ints *sites);

/* Leaves in `found` all sites within the radius, and at least `count` if there are so many. Returns `beyond`.
 */
double nearby_search(Nearby *nearby, int demand, int count, double radius);

/* The demand point's list, which is extended to the same. */
const SiteList *nearby_list(Nearby *nearby, int demand, int count, double radius);

#endif
