/* Knapsacks with real weights, solved for a bound: the answer is optimal, or that of a relaxation. */
#ifndef STALOC_SITES_PLANNER_BOUND_KNAPSACK_H
#define STALOC_SITES_PLANNER_BOUND_KNAPSACK_H

#include "base/base.h"

typedef struct {
    double rate, weight; /* its worth is their product; the weight is above 0, and the rate not below */
    double share;        /* how much of it the answer takes */
    int index;
} KnapsackItem;

typedef struct {
    VECTOR(KnapsackItem) items; /* the caller's; solving reorders them */
    int64_t work;
    Ints inside, outside;
    struct Packing *packings, *merged;
} Knapsack;

Knapsack knapsack_new(int most_items);

static inline void knapsack_add(Knapsack *knapsack, double worth, double weight, int index)
{
    INVARIANT(knapsack->items.count < knapsack->items.capacity);
    knapsack->items.items[knapsack->items.count++] =
        (KnapsackItem){.rate = worth / weight, .weight = weight, .index = index};
}

/*
 * Takes the most worth that fits. If whole items are too hard to choose, it divides one all the same.
 * Returns the rate at which divisible items stop being taken, which `guess` may be near.
 */
double knapsack_fill(Knapsack *knapsack, double room, bool is_whole, double guess);

/* The same for the least worth that weighs at least `need`. INFINITY if all together do not. */
double knapsack_cover(Knapsack *knapsack, double need, bool is_whole);

#endif
