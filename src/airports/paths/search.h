/* Annealing for paths under a capacity: ruin and recreate by strings of cities, and 2-opt* between paths. */
#ifndef STALOC_AIRPORTS_PATHS_SEARCH_H
#define STALOC_AIRPORTS_PATHS_SEARCH_H

#include "airports/core/layout.h"
#include "base/random.h"
#include "search/annealing.h"

/* Anneals from the layout, and improves it. */
void search_paths(const Cities *cities, Layout *layout, Random *random, Schedule schedule);

#endif
