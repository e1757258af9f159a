/* A forest as a search holds it. */
#ifndef STALOC_AIRPORTS_FORESTS_FOREST_H
#define STALOC_AIRPORTS_FORESTS_FOREST_H

#include "airports/core/layout.h"
#include "base/random.h"

typedef struct {
    Ints cities;
    Edges railways;
    double load;
    double airport; /* the cost of its cheapest */
    int64_t visit;  /* the latest step of rejoining that made a piece of it, */
    int piece;      /* and that piece, or NONE if the tree was cut */
} Tree;

typedef struct {
    const Cities *cities;
    VECTOR(Tree) trees;
    Ints unused; /* trees, which have no railways */
    int *tree_of;
    double cost; /* with penalties, as a running sum */
    int64_t work;
} Forest;

/* Its vectors grow as it is used, so no scope may be open above the one that it is made in. */
Forest forest_new(const Cities *cities, const Layout *layout);

/* Also sums the cost afresh, as it drifts. */
void forest_offer(Forest *forest, Layout *layout);

/* Pointers to trees may move. */
int forest_new_tree(Forest *forest);
void forest_clear_tree(Forest *forest, int tree);
void forest_add_city(Forest *forest, int tree, int city);

static inline int forest_tree_count(const Forest *forest)
{
    return forest->trees.count - forest->unused.count;
}

static inline int forest_random_city(const Forest *forest, Random *random, int tree)
{
    const Ints *cities = &forest->trees.items[tree].cities;
    return cities->items[random_below(random, cities->count)];
}

#endif
