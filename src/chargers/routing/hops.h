/* Tables of the hops that trips can take. */
#ifndef STALOC_CHARGERS_ROUTING_HOPS_H
#define STALOC_CHARGERS_ROUTING_HOPS_H

#include "chargers/routing/roads.h"

/* Which of a pair of tables or labels. A bool `backward` picks the same. */
enum { FORWARD, BACKWARD };

/* A floor is a lower limit on the cost of any sequence of hops between two terminals. Floors are travel. */
typedef struct {
    const ChargerProblem *problem;
    Hop *from_stop[2]; /* per stop and site */
    double *floors[2];
    Hop **legs; /* per trip and leg */
    double **leg_floors;

    Lists near[2];     /* per site, the other sites in range */
    Hop *near_hops[2]; /* beside them */
    Hop *dense[2];     /* per site and site, in place of those if most are in range; else NULL */
} Hops;

/* Hops to and from sites that are longer than `range` may be missing. */
Hops *hops_build(const ChargerProblem *problem, double range);

static inline bool hops_are_dense(const Hops *hops)
{
    return hops->dense[FORWARD] != NULL;
}

static inline const Hop *hops_at_stop(const Hops *hops, int stop, bool to_stop)
{
    return hops->from_stop[to_stop] + (size_t)stop * (size_t)hops->problem->site_count;
}

static inline const double *floors_at_stop(const Hops *hops, int stop, bool to_stop)
{
    return hops->floors[to_stop] + (size_t)stop * (size_t)hops->problem->site_count;
}

Hop hop_between_sites(const Hops *hops, int from, int to);

#endif
