/* Groups of cells of which at most one can have a stop. */
#ifndef STALOC_STOPS_WALKING_SPACING_CLIQUES_H
#define STALOC_STOPS_WALKING_SPACING_CLIQUES_H

#include "stops/walking/spacing/cells.h"

/*
 * Appends cliques whose values add up to more than 1 + excess, among the cells whose value is above `excess`.
 * For whole values it finds one if there is any, unless time runs out. Returns its work.
 */
int64_t find_violated_cliques(const KerbCells *cells, const double *values, double excess, Lists *cliques);

#endif
