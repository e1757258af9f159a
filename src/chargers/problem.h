/* Chargers for multi-stop trips: which sites to open, and how each trip then runs. */
#ifndef STALOC_CHARGERS_PROBLEM_H
#define STALOC_CHARGERS_PROBLEM_H

#include "base/run.h"
#include "geo/space.h"
#include "graph/driveways.h"

typedef enum { HOPS_ON_PATHS, HOPS_ON_EDGES, HOPS_STRAIGHT } HopModel;

typedef struct {
    const int *stops;
    int leg_count; /* one less than its stops */
    double range, weight;
    double length_error; /* how far the rounding of coordinates can lengthen a stretch between charges */
} Trip;

/* Stops and sites are both terminals: the stops are numbered first. */
typedef struct {
    int stop_count, site_count, trip_count;
    const double *site_costs;
    const Trip *trips;
    HopModel model;

    const Space *space; /* for straight hops */
    const Place *places;
    double detour;

    Roads roads; /* for the others */
    const int *nodes;
    const Driveway *driveways; /* per terminal; NULL if all stand on their nodes */
} ChargerProblem;

/* A stay at a site, on the way from one stop to the next. */
typedef struct {
    int leg, site;
} Charge;

typedef struct {
    VECTOR(Charge) charges;
    double travel; /* weighted */
} Route;

/* Sums of lengths may pass a range by rounding alone. */
static inline double range_of(const Trip *trip)
{
    return limit_with_tolerance(trip->range) + trip->length_error;
}

#endif
