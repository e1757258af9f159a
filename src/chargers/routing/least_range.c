/*
 * The least range is a bottleneck path: the least, over all routes, of the longest stretch between charges.
 * It is found leg by leg as in router.c, with that stretch in the place of cost. A site keeps one label,
 * and a stop the approaches that are not beaten in both range used and longest stretch.
 *
 * Tables for an unlimited range could be far larger than the problem's own, so their range is doubled until
 * it holds the answer. An answer within their range is exact, as it uses no hop that they lack.
 */
#include "chargers/routing/least_range.h"

/* A range of 0 cannot be doubled, so such a trip starts from this share of its length. */
static const double FIRST_SHARE_OF_TRIP = 1.0 / 16;

typedef struct {
    double used;    /* since the last charge */
    double longest; /* of the stretches before that */
} Approach;

typedef VECTOR(Approach) Approaches;

typedef struct {
    double *longest; /* per site, the longest stretch on the best way to it */
    double limit;
    Heap heap;
} Bottlenecks;

static inline void offer_hop(Bottlenecks *sites, Keyed from, int to, Hop hop)
{
    double stretch = MAX(from.key, hop.length);
    if (stretch < sites->longest[to] && stretch <= sites->limit) {
        sites->longest[to] = stretch;
        heap_push(&sites->heap, stretch, to);
    }
}

/* The site with the least label is final, as no hop shortens a stretch. */
static void spread_between_sites(const Hops *hops, Bottlenecks *sites)
{
    int count = hops->problem->site_count;
    const Lists *near = &hops->near[FORWARD];
    for (int site = 0; site < count; site++)
        if (sites->longest[site] <= sites->limit)
            heap_push(&sites->heap, sites->longest[site], site);
    while (sites->heap.count > 0) {
        Keyed from = heap_pop(&sites->heap);
        if (from.key > sites->longest[from.index])
            continue;
        host_poll();
        if (hops_are_dense(hops)) {
            const Hop *row = hops->dense[FORWARD] + (size_t)from.index * (size_t)count;
            for (int to = 0; to < count; to++)
                offer_hop(sites, from, to, row[to]);
        } else {
            for (int i = near->starts.items[from.index]; i < near->starts.items[from.index + 1]; i++)
                offer_hop(sites, from, near->entries.items[i], hops->near_hops[FORWARD][i]);
        }
    }
}

/* The least longest stretch if the best approach is followed by a hop of this length. */
static double best_ending(const Approaches *approaches, double length)
{
    double least = INFINITY;
    for (int i = 0; i < approaches->count; i++)
        least = fmin(least, fmax(approaches->items[i].longest, approaches->items[i].used + length));
    return least;
}

static void drop_beaten(Approaches *approaches)
{
    int count = approaches->count;
    Keyed *order = NEW(Keyed, count);
    Approach *all = COPY(approaches->items, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){all[i].used, i};
    sort_keyed(order, count);
    approaches->count = 0;
    for (int i = 0; i < count; i++)
        if (approaches->count == 0 || all[order[i].index].longest < LAST(*approaches).longest)
            PUSH(*approaches, all[order[i].index]);
    memory_free(order);
    memory_free(all);
}

/* Exact if the answer is at most `limit`, the range of the tables. */
static double least_range(const Hops *hops, int trip, double limit)
{
    Scope scope = scope_open();
    const Trip *of = &hops->problem->trips[trip];
    int count = hops->problem->site_count;
    Bottlenecks sites = {.longest = NEW(double, count), .limit = limit, .heap = heap_new()};
    Approaches approaches = {0};
    PUSH(approaches, (Approach){0});
    for (int leg = 0; leg < of->leg_count; leg++) {
        const Hop *entries = hops_at_stop(hops, of->stops[leg], false);
        const Hop *exits = hops_at_stop(hops, of->stops[leg + 1], true);
        for (int site = 0; site < count; site++) {
            sites.longest[site] = best_ending(&approaches, entries[site].length);
            poll_at(site);
        }
        spread_between_sites(hops, &sites);

        for (int i = 0; i < approaches.count; i++)
            approaches.items[i].used += hops->legs[trip][leg].length;
        for (int site = 0; site < count; site++)
            PUSH(approaches, (Approach){.used = exits[site].length, .longest = sites.longest[site]});
        drop_beaten(&approaches);
    }
    double least = best_ending(&approaches, 0);
    scope_close(scope);
    return least;
}

static double direct_length(const Hops *hops, int trip)
{
    double length = 0;
    for (int leg = 0; leg < hops->problem->trips[trip].leg_count; leg++)
        length += hops->legs[trip][leg].length;
    return length;
}

/* Tables of single edges are no larger than the roads, whatever their range. */
static double first_limit(const Hops *hops, int trip)
{
    if (hops->problem->model == HOPS_ON_EDGES)
        return INFINITY;
    if (hops->problem->trips[trip].range > 0)
        return hops->problem->trips[trip].range;
    return FIRST_SHARE_OF_TRIP * direct_length(hops, trip);
}

double *least_ranges(const Hops *hops, const Ints *trips)
{
    double *least = doubles_filled(trips->count, NAN), limit = 0;
    int unknown = 0;
    for (int i = 0; i < trips->count; i++) {
        if (hops->problem->model != HOPS_ON_EDGES && isinf(direct_length(hops, trips->items[i]))) {
            least[i] = INFINITY;
        } else {
            limit = fmax(limit, first_limit(hops, trips->items[i]));
            unknown++;
        }
    }
    while (unknown > 0) {
        Scope scope = scope_open();
        limit *= 2;
        const Hops *wider = hops_build(hops->problem, limit);
        for (int i = 0; i < trips->count; i++) {
            if (!isnan(least[i]))
                continue;
            double range = least_range(wider, trips->items[i], MIN(limit, DBL_MAX));
            if (range <= limit) {
                least[i] = range;
                unknown--;
            }
        }
        scope_close(scope);
    }
    return least;
}
