/* The local search over the open sites. */
#ifndef STALOC_REFUELLING_SEARCH_ANNEAL_H
#define STALOC_REFUELLING_SEARCH_ANNEAL_H

#include "refuelling/search/moves.h"

/*
 * One cooling from the mover's sites, which stays near them if it `polishes`. `hints` may be NULL, or give
 * each site its value in a relaxation. True if it finds a better plan.
 */
bool anneal_stations(Mover *mover, const double *hints, bool polishes, int64_t work);

#endif
