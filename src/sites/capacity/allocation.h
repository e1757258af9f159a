/* Single-source capacitated location: each demand point goes whole to one open site with room for it. */
#ifndef STALOC_SITES_CAPACITY_ALLOCATION_H
#define STALOC_SITES_CAPACITY_ALLOCATION_H

#include "base/random.h"
#include "search/incumbent.h"
#include "sites/problem.h"

typedef struct {
    const SiteProblem *problem;
    Lists options;        /* per demand point, its sites, nearest first */
    Doubles option_costs; /* beside them */
    bool is_complete;     /* whether no other site could serve it */
    const double *site_costs;
    int most_sites;
    const double *capacities; /* rounded down to what the weights can fill */

    /* The best so far. A site is open if it is required or has demand. */
    int *choices; /* per demand point, an entry of `options`, or NONE */
    int unserved;
    Incumbent best; /* has an objective once all are served */
} Allocation;

static inline bool fits(double load, double capacity)
{
    return load <= capacity * (1 + LOAD_TOLERANCE);
}

/* Keeps the choices if they are within the limits, and serve more points or all for less. */
void allocation_offer(Allocation *allocation, const int *choices);

/* Opens the sites of `start`, and then others as needed. It may leave points unserved. */
void construct_allocation(Allocation *allocation, const Ints *start, Random *random);
/* Goes on from the best until all points are served, for at most about `work`. */
void repair_allocation(Allocation *allocation, Random *random, int64_t work);
/* The same, but it then lowers the cost. */
void search_allocation(Allocation *allocation, Random *random, int64_t work);

/* `work_limit` is as in MipOptions. The bound becomes infinite if there is no solution. */
void allocate_by_mip(Allocation *allocation, int64_t work_limit);

#endif
