/* The two limits on sites as knapsacks, in which a site may take any fraction from 0 to 1. */
#ifndef STALOC_SITES_MARKET_PRICES_H
#define STALOC_SITES_MARKET_PRICES_H

#include "base/sort.h"

typedef struct {
    double value;
    double size;      /* its share of the knapsack, at most 1 */
    double fraction;  /* the one that it has now */
    double stiffness; /* positive: the surplus that moves its fraction by 1 */
} KnapsackItem;

/* The least price of the whole knapsack at which the items that are worth more than their part of it fit. */
double price_of_best_items(const KnapsackItem *items, int count, Keyed *scratch);

/* The item's fraction after its surplus at this price has moved it. */
static inline double moved_fraction(const KnapsackItem *item, double price)
{
    return clamp(item->fraction + (item->value - price * item->size) / item->stiffness, 0, 1);
}

/* The least price at which the moved fractions fit. `scratch` holds twice the count. */
double price_of_moved_items(const KnapsackItem *items, int count, Keyed *scratch);

#endif
