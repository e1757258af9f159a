/*
 * A site's utility is its attraction times exp(-beta * x), where x is the distance, or under power decay its
 * logarithm. Only ratios matter, so each point measures x from its nearest open site, and scales by the best
 * open one. No share then overflows, or becomes 0 / 0.
 *
 * That also takes the limit at distance 0 under power decay, where x is minus infinity: sites at the point
 * divide it by their attraction, and leave nothing to the others.
 */
#include "sites/market/choice.h"

Choice choice_new(const MarketProblem *problem, const bool *is_open, bool weighs_closed)
{
    int site_count = problem->travel->site_count;
    double *log_attractions = NEW(double, site_count);
    Ints sites = ints_with_room(site_count);
    for (int site = 0; site < site_count; site++) {
        if (problem->attractions[site] > 0 && (is_open[site] || weighs_closed)) {
            PUSH(sites, site);
            log_attractions[site] = log(problem->attractions[site]);
        }
        poll_at(site);
    }
    return (Choice){.problem = problem,
                    .is_open = is_open,
                    .log_attractions = log_attractions,
                    .nearby = nearby_new(problem->travel, &sites)};
}

/* The logarithm of how much less a site draws from `distance` than from `nearest`. It may be infinite. */
static double deterrence(const MarketProblem *problem, double distance, double nearest)
{
    if (problem->beta == 0 || distance == nearest)
        return 0;
    if (problem->decay == DECAY_EXPONENTIAL)
        return problem->beta * (distance - nearest);
    /* A ratio near 1 would lose the digits that a large beta magnifies, and its inverse would lose others. */
    double low = fabs(MIN(distance, nearest)), high = MAX(distance, nearest), excess = (high - low) / low;
    double logarithm = isfinite(excess) ? log1p(excess) : log(high) - log(low);
    return problem->beta * copysign(logarithm, distance - nearest);
}

static void turn_into_utilities(const Choice *choice, KeyedVector *sites, double nearest)
{
    double best = -INFINITY, sum = 0;
    for (int i = 0; i < sites->count; i++) {
        Keyed *site = &sites->items[i];
        site->key = choice->log_attractions[site->index] - deterrence(choice->problem, site->key, nearest);
        if (choice->is_open[site->index])
            best = MAX(best, site->key);
    }
    for (int i = 0; i < sites->count; i++) {
        Keyed *site = &sites->items[i];
        site->key = exp(site->key - best);
        if (choice->is_open[site->index])
            sum += site->key;
    }
    INVARIANT(sum >= 1);
    for (int i = 0; i < sites->count; i++) {
        double utility = MIN(sites->items[i].key / sum, GREATEST_UTILITY);
        sites->items[i].key = utility < LEAST_UTILITY ? 0 : utility;
    }
}

const KeyedVector *choice_of(Choice *choice, int demand)
{
    KeyedVector *sites = &choice->nearby.found;
    host_poll();
    if (choice->nearby.sites.count == 0)
        return sites;
    nearby_search(&choice->nearby, demand, 0,
                  travel_radius(choice->problem->travel, choice->problem->radius));
    for (int i = 0; i < sites->count; i++) {
        if (choice->is_open[sites->items[i].index]) {
            turn_into_utilities(choice, sites, sites->items[i].key);
            return sites;
        }
    }
    for (int i = 0; i < sites->count; i++)
        sites->items[i].key = GREATEST_UTILITY;
    return sites;
}
