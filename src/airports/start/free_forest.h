/* The exact optimum of forests without a capacity, from a minimum spanning forest of the railways. */
#ifndef STALOC_AIRPORTS_START_FREE_FOREST_H
#define STALOC_AIRPORTS_START_FREE_FOREST_H

#include "graph/spanning.h"

/*
 * Join each city to one more vertex at its airport's cost. In a minimum spanning tree of that graph, each
 * edge of the forest competes with one airport: the dearer of the cheapest on its two sides, among the
 * cheaper edges. Adding the same amount to all airports changes no such pair. So the best forest with any
 * number of components takes the edges that save most.
 */
typedef struct {
    Keyed *ranking; /* the edges by what they add to the cost, least first */
    int *displaced; /* per edge, the city whose airport it replaces */
} Exchanges;

Exchanges rank_exchanges(const Edges *tree, const double *airport_costs, int city_count);

/*
 * The cheapest forest with `components` trees, or if that is 0, with at least `least_components`. Its edges
 * are the tree's. An infinite airport cost is avoided if that is possible.
 */
Edges cheapest_free_forest(const Edges *tree, const double *airport_costs, int city_count, int components,
                           int least_components);

#endif
