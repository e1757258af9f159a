/*
 * A site's share is how often the recent steps of the ascent opened it, which approaches its value in the
 * linear relaxation. Sites are taken by falling share. But neighbouring sites split one median's share, so a
 * site whose bidders mostly bid on a chosen one has to wait until the others have had their turn.
 */
#include "sites/median/rounding.h"

/* Finding the bidders of all sites would cost a copy of the offers. */
enum { CANDIDATES_PER_MEDIAN = 20 };

void choose_apart(const Keyed *candidates, const Lists *bidders, int demand_count, int wanted, Ints *chosen)
{
    Ints waiting = {0};
    bool *is_served = NEW(bool, demand_count);
    for (int i = 0; i < bidders->count && chosen->count < wanted; i++) {
        host_poll();
        int served = 0;
        FOR_ITEMS (demand, bidders, i)
            if (is_served[demand])
                served++;
        if (served > list_size(bidders, i) / 2) {
            PUSH(waiting, candidates[i].index);
            continue;
        }
        PUSH(*chosen, candidates[i].index);
        FOR_ITEMS (demand, bidders, i)
            is_served[demand] = true;
    }
    for (int i = 0; i < waiting.count && chosen->count < wanted; i++)
        PUSH(*chosen, waiting.items[i]);
    INVARIANT(chosen->count == wanted);
}

Ints median_bound_sites(const MedianBound *bound)
{
    const Offers *offers = &bound->offers;
    Ints chosen = ints_with_room(offers->wanted + 1);
    Scope scope = scope_open();
    Keyed *ranking = NEW(Keyed, offers->undecided.count);
    for (int i = 0; i < offers->undecided.count; i++)
        ranking[i] = (Keyed){-bound->shares[offers->undecided.items[i]], offers->undecided.items[i]};
    sort_keyed(ranking, offers->undecided.count);
    int count = (int)MIN(offers->undecided.count, (int64_t)CANDIDATES_PER_MEDIAN * offers->wanted);
    int *ranks = ints_filled(site_count_of(bound), NONE);
    for (int i = 0; i < count; i++)
        ranks[ranking[i].index] = i;
    Lists bidders = median_bound_bidders(bound, ranks, count);
    choose_apart(ranking, &bidders, offers->sites.count, offers->wanted, &chosen);
    scope_close(scope);
    return offers_sites_with(offers, site_count_of(bound), &chosen);
}
