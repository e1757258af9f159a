/*
 * Lagrangian bounds from the forest without capacity. For paths, a multiplier per city holds its railways and
 * airports to two, as Held and Karp do. Sets of cities that the forests overload get one too: such a set
 * holds at most as many railways as it has cities, less the components that its load needs.
 */
#ifndef STALOC_AIRPORTS_BOUND_TREES_H
#define STALOC_AIRPORTS_BOUND_TREES_H

#include "airports/layout.h"
#include "search/ascent.h"

typedef struct {
    Ints cities;
    Ints inside; /* its candidate railways */
    int most_railways;
} LoadSet;

typedef struct {
    const Cities *cities;
    Edges candidates; /* the ascent sees only these; a bound is always taken over all railways */
    IdMap known;
    Ascent ascent; /* the cities' multipliers, then the sets' */
    int first_set;
    LoadSet *sets;
    int set_count;
    int steps;
} TreeBound;

TreeBound tree_bound_new(const Cities *cities);

/* Raises the layout's bound with about `work`. */
void tree_bound_improve(TreeBound *bound, Layout *layout, int64_t work);

#endif
