/* The portal scheme of Adamaszek, Antoniadis and Mömke. */
#ifndef STALOC_AIRPORTS_SCHEMES_PORTALS_H
#define STALOC_AIRPORTS_SCHEMES_PORTALS_H

#include "airports/core/layout.h"
#include "base/random.h"

/* A dissection takes cubic time. */
enum { MOST_PORTAL_CITIES = 200 };

/* The proof wants far more. */
int portals_per_side(double epsilon);

typedef struct {
    int shifts; /* how many were completed */
    int most_states;
} PortalReport;

/*
 * Offers the best of some random shifts, and stops at the first that passes the limit on states, or `work` in
 * all. `ceiling` is the cost of any solution, or INFINITY.
 */
PortalReport lay_out_by_portals(const Cities *cities, double epsilon, double ceiling, int shifts,
                                int64_t work, Random *random, Layout *layout);

#endif
