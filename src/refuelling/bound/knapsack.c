/*
 * Put any price on each limit. A plan's scores then add up to at most the price of all the room, plus each
 * site's score beyond its price. For one limit the best price is that of the site at which a greedy filling
 * runs out of room. With two, each is set in turn.
 */
#include "refuelling/bound/knapsack.h"

#include "base/sort.h"

double margin_of(const RefuelRelaxation *relaxation, const WeightBound *bound, int site)
{
    double margin = relaxation->scores[site];
    for (int i = 0; i < MIN(bound->limits.count, MOST_LIMITS); i++)
        margin -= bound->prices[i] * bound->limits.items[i].sizes[site];
    return margin;
}

/* The free sites with a margin and a size, by falling ratio of the two, which is the negated key. */
static KeyedVector by_ratio(const RefuelRelaxation *relaxation, const WeightBound *bound, const double *sizes)
{
    KeyedVector order = {0};
    RESERVE(order, relaxation->free_sites.count);
    for (int i = 0; i < relaxation->free_sites.count; i++) {
        int site = relaxation->free_sites.items[i];
        double margin = margin_of(relaxation, bound, site);
        if (margin > 0 && sizes[site] > 0)
            PUSH(order, (Keyed){.key = -MIN(margin / sizes[site], DBL_MAX), .index = site});
    }
    sort_keyed(order.items, order.count);
    relaxation->model->drive.work += 30 * (int64_t)relaxation->free_sites.count;
    return order;
}

static void set_price(const RefuelRelaxation *relaxation, WeightBound *bound, int which)
{
    SiteLimit limit = bound->limits.items[which];
    bound->prices[which] = 0;
    KeyedVector order = by_ratio(relaxation, bound, limit.sizes);
    for (int i = 0; i < order.count && limit.room >= 0; i++) {
        limit.room -= limit.sizes[order.items[i].index];
        if (limit.room < 0)
            bound->prices[which] = -order.items[i].key;
    }
    memory_free(order.items);
}

WeightBound bound_weight(const RefuelRelaxation *relaxation, SiteLimits limits)
{
    WeightBound bound = {.weight = relaxation->base,
                         .limits = limits,
                         .prices = {relaxation->prices[0], relaxation->prices[1]}};
    for (int i = 0; i < limits.count; i++)
        set_price(relaxation, &bound, i);
    for (int i = 0; i < limits.count; i++)
        bound.weight += bound.prices[i] * limits.items[i].room;
    for (int i = 0; i < relaxation->free_sites.count; i++)
        bound.weight += MAX(margin_of(relaxation, &bound, relaxation->free_sites.items[i]), 0.0);
    return bound;
}

/*
 * The same with the roles exchanged: at any price for weight, a plan costs that of its weight less its
 * savings.
 */
double bound_cost(const RefuelRelaxation *relaxation, double weight)
{
    const double *costs = relaxation->model->problem->site_costs, *scores = relaxation->scores;
    KeyedVector order = by_ratio(relaxation, &(WeightBound){0}, costs);
    long double lacking = (long double)weight - relaxation->base, rest = lacking, price = 0, savings = 0;
    for (int i = 0; i < order.count && rest > 0; i++) {
        int site = order.items[i].index;
        price = (long double)costs[site] / scores[site];
        rest -= scores[site];
    }
    memory_free(order.items);
    for (int i = 0; i < relaxation->free_sites.count; i++) {
        int site = relaxation->free_sites.items[i];
        savings += MAX(price * scores[site] - costs[site], 0.0L);
    }
    double cost = less_sum_error((double)(price * lacking - savings), (double)(price * lacking + savings));
    return isfinite(cost) ? MAX(cost, 0.0) : 0;
}
