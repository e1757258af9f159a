/* The dynamic program over a dissection: the cheapest solution whose railways cross its lines at portals. */
#ifndef STALOC_AIRPORTS_SCHEMES_PORTAL_PROGRAM_H
#define STALOC_AIRPORTS_SCHEMES_PORTAL_PROGRAM_H

#include "airports/schemes/dissection.h"

enum { MOST_PORTAL_STATES = 300000 };

typedef struct {
    double limit;    /* states that must cost more are dropped */
    int beam;        /* if not 0, each table keeps only about this many of its cheapest */
    int64_t work;    /* is used up */
    int most_states; /* in one table so far */
} PortalBudget;

/*
 * Returns the cost along the portals, INFINITY if there is no such solution within the limit, or NaN if
 * states, work or time ran out. The railways go straight from city to city.
 */
double run_portal_program(const Cities *cities, const Dissection *dissection, PortalBudget *budget,
                          Edges *railways);

#endif
