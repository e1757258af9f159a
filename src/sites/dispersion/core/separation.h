/*
 * How far sites are from each other. The distance of a pair is the shorter of its two ways, and INFINITY if
 * it has none.
 */
#ifndef STALOC_SITES_DISPERSION_CORE_SEPARATION_H
#define STALOC_SITES_DISPERSION_CORE_SEPARATION_H

#include "geo/index.h"
#include "travel/nearby.h"

/* In both travels, the demand points are the sites. */
typedef struct {
    Travel *there;
    Travel *back; /* the same ways turned round, or NULL if every pair is as far both ways */
} SiteWays;

/* Where the ways are spatial, the longer one keeps the triangle inequality. The shorter one need not. */
typedef enum { SHORTER_WAY, LONGER_WAY } WhichWay;

/* It grows as it is used, but may be used in inner scopes. */
typedef struct {
    SiteWays ways;
    const TravelPlaces *places; /* NULL unless distances are straight */
    Ints sites;                 /* those that it looks for */
    KeyedVector found;
    int64_t *work; /* where it counts its effort */

    PointIndex index; /* of straight distances */
    Ints near;
    Nearby nearby[2];  /* of the others, there and back */
    double *first_way; /* per site, INFINITY between searches */
} Separation;

Separation separation_new(SiteWays ways, Ints sites, int64_t *work);

/*
 * Leaves in `found` exactly the other sites within the radius, in no order. Where distances are straight the
 * keys are chords, which on an ellipsoid are a little short and far cheaper.
 */
void separation_within(Separation *separation, int site, double radius, WhichWay way);

/* The true distance to a site that was found. */
double separation_exact(const Separation *separation, int site, Keyed found);

/* Beside the sites, the distance from each to the nearest other one. */
double *nearest_distances(SiteWays ways, const Ints *sites, int64_t *work);

/* INFINITY of none. */
double least_of(const double *distances, int count);

/* Per site, both ways to this one. Returns the work that this took. */
int64_t ways_from_site(SiteWays ways, int site, double *shorter, double *longer);

#endif
