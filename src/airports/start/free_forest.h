/* The exact optimum of forests without a capacity, from a minimum spanning forest of the railways. */
#ifndef STALOC_AIRPORTS_START_FREE_FOREST_H
#define STALOC_AIRPORTS_START_FREE_FOREST_H

#include "graph/spanning.h"

/* Each edge of the spanning forest, if it is built, replaces one airport. */
typedef struct {
    Keyed *ranking; /* the edges by what they add to the cost, least first */
    int *displaced; /* per edge, the city whose airport it replaces */
} Exchanges;

/* `tree` is sorted by length. */
Exchanges rank_exchanges(const Edges *tree, const double *airport_costs, int city_count);

/*
 * The cheapest forest with `components` trees, or if that is 0, with at least `least_components`. Its edges
 * are the tree's. An infinite airport cost is avoided if that is possible.
 */
Edges cheapest_free_forest(const Edges *tree, const double *airport_costs, int city_count, int components,
                           int least_components);

#endif
