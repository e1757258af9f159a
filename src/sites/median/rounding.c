#include "sites/median/rounding.h"

enum { CANDIDATES_PER_MEDIAN = 20 };

/* Per site among the first `count` of the ranking, the demand that bids on it. */
static Lists bidders_of(const MedianBound *bound, const Keyed *ranking, int count)
{
    const Offers *offers = &bound->offers;
    int *ranks = ints_filled(site_count_of(bound), NONE);
    for (int i = 0; i < count; i++)
        ranks[ranking[i].index] = i;
    Lists bids = lists_new();
    for (int demand = 0; demand < offers->sites.count; demand++) {
        const double *cost = offers->costs.items + offers->sites.starts.items[demand];
        FOR_ITEMS (site, &offers->sites, demand)
            if (*cost++ < bound->ascent.best[demand] && ranks[site] != NONE)
                lists_add(&bids, ranks[site]);
        lists_close(&bids);
        host_poll();
    }
    return lists_transpose(&bids, count);
}

/* Neighbouring sites split one median's share, so a site whose bidders are mostly served has to wait. */
Ints median_bound_sites(const MedianBound *bound)
{
    const Offers *offers = &bound->offers;
    Ints chosen = ints_with_room(offers->wanted + 1), waiting = ints_with_room(8);
    Scope scope = scope_open();
    Keyed *ranking = NEW(Keyed, offers->undecided.count);
    for (int i = 0; i < offers->undecided.count; i++)
        ranking[i] = (Keyed){-bound->shares[offers->undecided.items[i]], offers->undecided.items[i]};
    sort_keyed(ranking, offers->undecided.count);
    int count = (int)MIN(offers->undecided.count, (int64_t)CANDIDATES_PER_MEDIAN * offers->wanted);
    Lists bidders = bidders_of(bound, ranking, count);
    bool *is_served = NEW(bool, offers->sites.count);
    for (int i = 0; i < count && chosen.count < offers->wanted; i++) {
        int served = 0;
        FOR_ITEMS (demand, &bidders, i)
            served += is_served[demand];
        if (served > list_size(&bidders, i) / 2) {
            PUSH(waiting, ranking[i].index);
            continue;
        }
        PUSH(chosen, ranking[i].index);
        FOR_ITEMS (demand, &bidders, i)
            is_served[demand] = true;
    }
    for (int i = 0; i < waiting.count && chosen.count < offers->wanted; i++)
        PUSH(chosen, waiting.items[i]);
    scope_close(scope);
    return offers_sites_with(offers, site_count_of(bound), &chosen);
}
