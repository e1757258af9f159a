/* Chained Lin-Kernighan with Or-opt, on neighbour lists. */
#ifndef STALOC_AIRPORTS_PATHS_LIN_KERNIGHAN_H
#define STALOC_AIRPORTS_PATHS_LIN_KERNIGHAN_H

#include "airports/paths/tour.h"
#include "base/random.h"

/* Descends to a local optimum, then kicks the tour and descends again for about `work`. */
void improve_tour(Tour *tour, Random *random, int64_t work);

#endif
