/*
 * Farthest first. Let r be the distance at which the last site joined. Every site is within r of one that was
 * there before, and those are too few to give each site of a solution its own. So two share one, or a site is
 * within r of a required one, and by the triangle inequality no solution passes 2r. One-way roads and tables
 * lack that inequality, and get weaker bounds.
 *
 * Invariant: each site that has not joined is in the heap once, with a distance no less than its present one.
 */
#include "sites/dispersion/core/farthest.h"

#include "base/heap.h"

/* The end of a long way makes a better start than a site in the middle. */
static int outlying_site(Separation *optional)
{
    Keyed farthest = {.index = optional->sites.items[0]};
    separation_within(optional, farthest.index, INFINITY, SHORTER_WAY);
    for (int i = 0; i < optional->found.count; i++)
        if (optional->found.items[i].key > farthest.key)
            farthest = optional->found.items[i];
    return farthest.index;
}

static void bring_nearer(Separation *optional, int site, double *nearest)
{
    if (nearest[site] == 0)
        return;
    separation_within(optional, site, nearest[site], SHORTER_WAY);
    for (int i = 0; i < optional->found.count; i++) {
        Keyed other = optional->found.items[i];
        if (other.key < nearest[other.index])
            nearest[other.index] = MIN(nearest[other.index], separation_exact(optional, site, other));
        poll_at(i);
    }
}

static int pop_farthest(Heap *heap, const double *nearest)
{
    for (int64_t stale = 0;; stale++) {
        Keyed top = heap_pop(heap);
        INVARIANT(-top.key >= nearest[top.index]);
        if (-top.key == nearest[top.index])
            return top.index;
        heap_push(heap, -nearest[top.index], top.index);
        poll_at(stale);
    }
}

Ints farthest_first(Dispersal *dispersal, int count)
{
    Separation *optional = &dispersal->optional;
    Ints sites = ints_with_room(count);
    Scope scope = scope_open();
    double *nearest = COPY(dispersal->clearance, dispersal->site_count);
    int first = dispersal->required.count == 0 ? outlying_site(optional) : NONE;
    if (first != NONE) {
        PUSH(sites, first);
        bring_nearer(optional, first, nearest);
    }
    Heap heap = heap_new();
    for (int i = 0; i < optional->sites.count; i++) {
        int site = optional->sites.items[i];
        if (site != first)
            heap_push(&heap, -nearest[site], site);
        poll_at(i);
    }
    while (sites.count < count && (sites.count <= dispersal->wanted || !out_of_time())) {
        int site = pop_farthest(&heap, nearest);
        PUSH(sites, site);
        bring_nearer(optional, site, nearest);
        poll_at(sites.count);
    }
    scope_close(scope);
    return sites;
}

/* If all sites have ways to and from one of them, each pair has a way over it. */
static double bound_over_one_site(Dispersal *dispersal)
{
    double *shorter = NEW(double, dispersal->site_count), *longer = NEW(double, dispersal->site_count);
    ways_from_site(dispersal->ways, LAST(dispersal->chosen), shorter, longer);
    /* Of any p sites, two are no further from it than this. */
    int p = dispersal->wanted + dispersal->required.count;
    return 2 * longer[order_by(longer, dispersal->site_count)[dispersal->site_count - p + 1]];
}

/* Each site of a solution has `wanted - 1` optional sites at the objective or further. */
static double bound_by_far_partners(Dispersal *dispersal)
{
    Separation *optional = &dispersal->optional;
    int spare = optional->sites.count - dispersal->wanted;
    double *limits = NEW(double, optional->sites.count);
    for (int i = 0; i < optional->sites.count; i++) {
        int site = optional->sites.items[i];
        separation_within(optional, site, INFINITY, SHORTER_WAY);
        sort_keyed(optional->found.items, optional->found.count);
        limits[i] = dispersal->clearance[site];
        if (spare < optional->found.count)
            limits[i] = MIN(limits[i], optional->found.items[spare].key);
    }
    return limits[order_by(limits, optional->sites.count)[spare]];
}

static double first_bound(Dispersal *dispersal)
{
    if (!dispersal->ways.there->is_spatial)
        return bound_by_far_partners(dispersal);
    return dispersal->ways.back ? bound_over_one_site(dispersal) : 2 * dispersal->best.objective;
}

void start_from_farthest(Dispersal *dispersal)
{
    Scope scope = scope_open();
    dispersal_offer(dispersal, farthest_first(dispersal, dispersal->wanted).items);
    /* A single site was chosen as the best of all. */
    if (dispersal->wanted == 1)
        incumbent_exhausted(&dispersal->best);
    if (!incumbent_is_proven(&dispersal->best))
        incumbent_bound(&dispersal->best, first_bound(dispersal));
    scope_close(scope);
}
