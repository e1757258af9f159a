/* The distances between demand and sites: straight, along a network, or from the user's table. */
#ifndef STALOC_TRAVEL_TRAVEL_H
#define STALOC_TRAVEL_TRAVEL_H

#include "base/run.h"
#include "geo/index.h"
#include "geo/space.h"
#include "graph/paths.h"

typedef enum { METRIC_STRAIGHT, METRIC_NETWORK, METRIC_TABLE } MetricKind;

typedef struct {
    int demand, site;
    double distance;
} Pair;

typedef struct {
    MetricKind kind;
    int site_count, demand_count;
    double step;    /* see common_step */
    double longest; /* no finite distance exceeds it */

    const Keyed *closest; /* see closest_sites */

    const Space *space;
    const Place *site_places, *demand_places;

    const Graph *graph;
    const int *site_nodes, *demand_nodes;
    Paths paths;
    double path_error; /* of lengths that come from rounded coordinates */

    const Pair *pairs;
    Lists by_demand, by_site; /* pairs, nearest first; one that is listed twice counts as the nearer */
} Metric;

Metric *metric_of_places(const Space *space, const Place *sites, int site_count, const Place *demand,
                         int demand_count);
/* `nodes` has the sites' and then the demand's. */
Metric *metric_of_network(const Graph *graph, const int *nodes, int site_count, int demand_count);
Metric *metric_of_table(const Pair *pairs, int count, int site_count, int demand_count);

/* The same metric for only these demand points, numbered anew. */
Metric *metric_for_demand(const Metric *metric, const Ints *demand);

/* Per demand point, its distance from the site; INFINITY if there is none. */
void metric_from_site(Metric *metric, int site, double *distances);

/* The same for only these points. On a network it searches no further than they lie. */
void metric_between(Metric *metric, int site, const int *demand, int count, double *distances);

/* Per demand point, the distance to the nearest of these sites, and that site; INFINITY and NONE if there is
 * none. */
Keyed *nearest_sites(Metric *metric, const Ints *sites);
/* The same for all sites. It is found once, and kept in the scope of the first call. */
const Keyed *closest_sites(Metric *metric);
/* For straight distances. Its items are positions in `sites`. */
PointIndex index_of_sites(const Metric *metric, const Ints *sites);

/* Sums of lengths may pass a radius by rounding alone. */
static inline double metric_radius(const Metric *metric, double radius)
{
    return metric->kind == METRIC_NETWORK ? limit_with_tolerance(radius) + metric->path_error : radius;
}

/* Whether a pair at this distance is within the radius, as a search for the point's sites decides it. */
bool metric_reaches(const Metric *metric, int site, int demand, double distance, double radius);

#endif
