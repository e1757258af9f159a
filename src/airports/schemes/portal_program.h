/* The dynamic program over a dissection: the cheapest solution whose railways cross its lines at portals. */
#ifndef STALOC_AIRPORTS_SCHEMES_PORTAL_PROGRAM_H
#define STALOC_AIRPORTS_SCHEMES_PORTAL_PROGRAM_H

#include "airports/schemes/dissection.h"
#include "airports/schemes/portal_table.h"

/*
 * Returns the cost along the portals, INFINITY if there is no such solution within the limit, or NaN if
 * states, work or time ran out. The railways go straight from city to city.
 */
double run_portal_program(const Cities *cities, const Dissection *dissection, PortalBudget *budget,
                          Edges *railways);

#endif
