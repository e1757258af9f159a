/* Disjoint sets over a parent array, which starts as ints_identity(count). */
#ifndef STALOC_BASE_UNION_FIND_H
#define STALOC_BASE_UNION_FIND_H

#include "base/base.h"

static inline int find_root(int *parent, int item)
{
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

/* False if they were joined already. The smallest item is always the root. */
static inline bool join_sets(int *parent, int a, int b)
{
    a = find_root(parent, a);
    b = find_root(parent, b);
    parent[MAX(a, b)] = MIN(a, b);
    return a != b;
}

/* Replaces each parent by the number of the item's set, and returns how many sets there are. */
static inline int number_sets(int *parent, int count)
{
    int sets = 0;
    for (int item = 0; item < count; item++) {
        /* A parent is smaller than its item, so it has its number already. */
        if (parent[item] == item)
            parent[item] = sets++;
        else
            parent[item] = parent[parent[item]];
    }
    return sets;
}

#endif
