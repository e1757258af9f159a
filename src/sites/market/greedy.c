/*
 * Opens the site that gains most, again and again. Where costs count, it does the same by gain per cost, and
 * keeps the better. It proves nothing.
 *
 * Invariant: a site's key in the heap is at least as good as its present one, since gains only fall as sites
 * open. So a site whose key is up to date and still leads is the best, and few gains are computed again.
 * Where all gains fall alike, all are. So past the deadline and its allowance, the order of the heap stands.
 */
#include "sites/market/greedy.h"

#include "base/heap.h"

/* So many gains for each candidate take about as long as listing the pairs, which no deadline cuts either. */
enum { ASSURED_GAINS = 50 };

/* The heap gives the least first. */
static double key_of(double gain, double cost, bool by_cost)
{
    return by_cost ? -gain_per_cost(gain, cost) : -gain;
}

static void offer_greedy_sites(Leader *leader, bool by_cost)
{
    const Market *market = leader->market;
    const double *costs = market->problem->costs;
    Scope scope = scope_open();
    Heap heap = heap_new();
    for (int i = 0; i < market->candidates.count; i++) {
        int site = market->candidates.items[i];
        heap_push(&heap, key_of(market->lone_gains[site], costs[site], by_cost), site);
        poll_at(i);
    }
    double *pulls = NEW(double, market->customer_count);
    double missing = market->problem->has_target ? leader->target_gain : INFINITY;
    SiteRoom room = leader->limits;
    Ints sites = {0};
    int64_t assured = ASSURED_GAINS * (int64_t)market->candidates.count;
    while (heap.count > 0 && room.count > 0 && missing > 0) {
        int site = heap_pop(&heap).index;
        poll_at(heap.count);
        double gain = room_takes(room, costs[site]) ? gain_of_site(market, site, pulls) : 0;
        if (is_idle(market, site, gain))
            continue;
        double key = key_of(gain, costs[site], by_cost);
        if (heap.count > 0 && heap.items[0].key < key && (assured-- > 0 || !out_of_time())) {
            heap_push(&heap, key, site);
            continue;
        }
        PUSH(sites, site);
        add_pull(market, site, pulls);
        room = room_after(room, costs[site]);
        missing -= gain;
        /* The offer sums in another order, and its sum decides. */
        if (missing <= 0)
            missing = leader->target_gain - gain_of_pulls(market, pulls);
    }
    leader_offer(leader, &sites);
    scope_close(scope);
}

void open_greedily(Leader *leader)
{
    offer_greedy_sites(leader, false);
    if (leader->market->problem->has_target || isfinite(leader->limits.cost))
        offer_greedy_sites(leader, true);
}
