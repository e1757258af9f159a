#include "chargers/routing/least_range.h"

/* Dijkstra's algorithm again, but a route is as good as its longest stretch between charges is short. */
static void spread_between_sites(const Hops *hops, double *longest, double limit)
{
    int sites = hops->problem->site_count;
    Heap heap = heap_new();
    for (int site = 0; site < sites; site++)
        if (longest[site] <= limit)
            heap_push(&heap, longest[site], site);
    while (heap.count) {
        Keyed from = heap_pop(&heap);
        if (from.key > longest[from.index])
            continue;
        host_poll();
        int first = hops->dense[0] ? 0 : hops->near[0].starts.items[from.index];
        const Hop *row =
            hops->dense[0] ? hops->dense[0] + (size_t)from.index * (size_t)sites : hops->near_hops[0];
        for (int i = first, end = hops->dense[0] ? sites : hops->near[0].starts.items[from.index + 1];
             i < end; i++) {
            int to = hops->dense[0] ? i : hops->near[0].entries.items[i];
            double stretch = MAX(from.key, row[i].length);
            if (stretch < longest[to] && stretch <= limit)
                heap_push(&heap, longest[to] = stretch, to);
        }
    }
}

typedef struct {
    double used, longest;
} Approach;

/* Exact if the answer is at most `limit`, the range of the tables. */
static double least_range(const Hops *hops, int trip, double limit)
{
    Scope scope = scope_open();
    const Trip *of = &hops->problem->trips[trip];
    int sites = hops->problem->site_count;
    double *longest = NEW(double, sites), least = INFINITY;
    VECTOR(Approach) approaches = {0};
    PUSH(approaches, (Approach){0, 0});
    for (int leg = 0; leg < of->leg_count; leg++) {
        const Hop *entries = hops_at_stop(hops, of->stops[leg], false),
                  *exits = hops_at_stop(hops, of->stops[leg + 1], true);
        for (int site = 0; site < sites; site++) {
            longest[site] = INFINITY;
            for (const Approach *at = approaches.items; at < approaches.items + approaches.count; at++)
                longest[site] = fmin(longest[site], fmax(at->longest, at->used + entries[site].length));
            poll_at(site);
        }
        spread_between_sites(hops, longest, limit);

        for (int i = 0; i < approaches.count; i++)
            approaches.items[i].used += hops->legs[trip][leg].length;
        for (int site = 0; site < sites; site++)
            PUSH(approaches, (Approach){exits[site].length, longest[site]});
        Keyed *order = NEW(Keyed, approaches.count);
        Approach *all = COPY(approaches.items, approaches.count);
        int count = approaches.count;
        for (int i = 0; i < count; i++)
            order[i] = (Keyed){all[i].used, i};
        sort_keyed(order, count);
        approaches.count = 0;
        for (int i = 0; i < count; i++)
            if (approaches.count == 0 || all[order[i].index].longest < LAST(approaches).longest)
                PUSH(approaches, all[order[i].index]);
        memory_free(order);
        memory_free(all);
    }
    for (int i = 0; i < approaches.count; i++)
        least = fmin(least, fmax(approaches.items[i].used, approaches.items[i].longest));
    scope_close(scope);
    return least;
}

double *least_ranges(const Hops *hops, const Ints *trips)
{
    const ChargerProblem *problem = hops->problem;
    double *least = doubles_filled(trips->count, NAN), limit = 0;
    int left = trips->count;
    for (int i = 0; i < trips->count; i++) {
        const Trip *trip = &problem->trips[trips->items[i]];
        double whole = 0;
        for (int leg = 0; leg < trip->leg_count; leg++)
            whole += hops->legs[trips->items[i]][leg].length;
        if (isinf(whole) && problem->model != HOPS_ON_EDGES) {
            least[i] = INFINITY;
            left--;
        } else {
            limit = fmax(limit, problem->model == HOPS_ON_EDGES ? INFINITY
                                : trip->range > 0               ? trip->range
                                                                : whole / 16);
        }
    }
    /* Tables for an unlimited range could be far larger than the problem's own. */
    while (left > 0) {
        Scope scope = scope_open();
        const Hops *wider = hops_build(problem, limit *= 2);
        for (int i = 0; i < trips->count; i++) {
            double range = isnan(least[i]) ? least_range(wider, trips->items[i], MIN(limit, DBL_MAX)) : NAN;
            least[i] = range <= limit ? range : least[i];
            left -= range <= limit;
        }
        scope_close(scope);
    }
    return least;
}
