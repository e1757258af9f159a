#include "sites/market/prices.h"

double price_of_best_items(const KnapsackItem *items, int count, Keyed *scratch)
{
    int wanted = 0;
    for (int i = 0; i < count; i++)
        if (items[i].value > 0 && items[i].size > 0)
            scratch[wanted++] = (Keyed){.key = -items[i].value / items[i].size, .index = i};
    sort_keyed(scratch, wanted);
    double filled = 0;
    for (int i = 0; i < wanted; i++) {
        filled += items[scratch[i].index].size;
        if (filled > limit_with_tolerance(1))
            return -scratch[i].key;
    }
    return 0;
}

static double filled_at(const KnapsackItem *items, int count, double price)
{
    double filled = 0;
    host_poll();
    for (int i = 0; i < count; i++)
        filled += items[i].size * moved_fraction(&items[i], price);
    return filled;
}

/* What is filled falls with the price, in a straight line between those at which a fraction meets 0 or 1. */
double price_of_moved_items(const KnapsackItem *items, int count, Keyed *scratch)
{
    double low = 0, low_filled = filled_at(items, count, 0);
    if (low_filled <= 1)
        return 0;
    int bends = 0;
    for (int i = 0; i < count; i++) {
        for (int end = 0; end <= 1 && items[i].size > 0; end++) {
            double price = (items[i].value + (items[i].fraction - end) * items[i].stiffness) / items[i].size;
            if (price > 0)
                scratch[bends++] = (Keyed){.key = MIN(price, DBL_MAX)};
        }
    }
    sort_keyed(scratch, bends);
    double high = 0, high_filled = 0;
    for (int first = 0, last = bends - 1; first <= last;) {
        int middle = first + (last - first) / 2;
        double price = scratch[middle].key, filled = filled_at(items, count, price);
        if (filled > 1) {
            low = price;
            low_filled = filled;
            first = middle + 1;
        } else {
            high = price;
            high_filled = filled;
            last = middle - 1;
        }
    }
    return low + MAX(high - low, 0.0) * ((low_filled - 1) / (low_filled - high_filled));
}
