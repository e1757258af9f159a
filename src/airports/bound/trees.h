/* Lagrangian bounds from the forest without capacity. */
#ifndef STALOC_AIRPORTS_BOUND_TREES_H
#define STALOC_AIRPORTS_BOUND_TREES_H

#include "airports/core/layout.h"
#include "search/ascent.h"

typedef struct {
    Ints cities;
    Ints inside; /* its candidate railways */
    int most_railways;
} LoadSet;

typedef struct {
    const Cities *cities;
    Edges candidates; /* the ascent sees only these; a bound is always taken over all railways */
    IdMap known;      /* the candidates' pairs */
    Ascent ascent;    /* the cities' multipliers, then the sets' */
    int first_set;    /* among the multipliers; the cities have some only for paths */
    LoadSet *sets;
    int set_count;
    int steps; /* of the ascent so far */
} TreeBound;

TreeBound tree_bound_new(const Cities *cities);

/* Raises the layout's bound with about `work`. */
void tree_bound_improve(TreeBound *bound, Layout *layout, int64_t work);

#endif
