/* Annealing for forests under a capacity: trees are cut and rejoined, and small ones trade cities. */
#ifndef STALOC_AIRPORTS_FORESTS_SEARCH_H
#define STALOC_AIRPORTS_FORESTS_SEARCH_H

#include "airports/core/layout.h"
#include "base/random.h"
#include "search/annealing.h"

/* Anneals from the layout, and improves it. */
void search_forest(const Cities *cities, Layout *layout, Random *random, Schedule schedule);

#endif
