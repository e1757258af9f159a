/*
 * How far it is between sites and demand: straight, along a network, or from the user's table. Solvers never
 * ask which. They ask for distances, and may look at the properties that allow a shortcut.
 */
#ifndef STALOC_TRAVEL_TRAVEL_H
#define STALOC_TRAVEL_TRAVEL_H

#include "base/run.h"
#include "base/sort.h"
#include "geo/lines.h"

typedef struct TravelKind TravelKind;

typedef struct {
    const Space *space;
    const Place *sites, *demand;
} TravelPlaces;

typedef struct Travel {
    int site_count, demand_count;
    double step;    /* see common_step */
    double longest; /* no finite distance exceeds it */

    const TravelPlaces *places; /* if distances are straight lines between these; else NULL */
    bool is_spatial;            /* points near each other have like distances, so one can stand for all */
    bool is_symmetric;          /* points that share one site can all reach the same sites */
    int64_t search_work;        /* of finding one site's distances, or 0 if each can be had by itself */
    bool searches_from_sites;   /* for the pairs within a radius; see reach.h */

    const TravelKind *kind;
    void *state;          /* the kind's own */
    const Keyed *closest; /* see closest_sites */
} Travel;

/* The same travel for only these demand points, numbered anew. */
Travel *travel_for_demand(const Travel *travel, const Ints *demand);

/* Per demand point, its distance from the site; INFINITY if there is none. */
void travel_from_site(Travel *travel, int site, double *distances);

/* The same for only these points. On a network it searches no further than they lie. */
void travel_between(Travel *travel, int site, const int *demand, int count, double *distances);

/* Per demand point, the distance to the nearest of these sites, and that site; else INFINITY and NONE. */
Keyed *nearest_sites(Travel *travel, const Ints *sites);
/* The same for all sites. It is found once, and kept in the scope of the first call. */
const Keyed *closest_sites(Travel *travel);

/*
 * For deciding which sites serve all this demand, at whatever distance. May drop sites that reach no more
 * than one that stays, and points that every site of a point that stays reaches too. Each point must have a
 * site.
 */
void travel_keep_decisive(Travel *travel, Ints *sites, Ints *demand);

/*
 * Per given point, the vertices of its way, in order from the site whichever way one travels, without
 * repeats. On a network they follow the roads, from and to the points beside them. Empty without a way or
 * geometry.
 */
Points *travel_routes(Travel *travel, int site, const int *demand, int count);

/* The radius to search with: wider than the user's where sums of lengths may pass it by rounding alone. */
double travel_radius(const Travel *travel, double radius);

/* Whether a pair at this distance is within the radius, as a search for the point's sites decides it. */
bool travel_reaches(const Travel *travel, int site, int demand, double distance, double radius);

#endif
