/*
 * Farthest first. Let r be the distance at which the last site joined. Every site is within r of one that was
 * there before, and those are too few to give each site of a solution its own. So two share one, or a site is
 * within r of a required one, and by the triangle inequality no solution passes 2r. A table may lack that
 * inequality, so the sites that share one are looked up. One-way roads do lack it, and get a weaker bound.
 *
 * Invariant: each site at the rim or beyond is in the heap once, keyed by no less than its present distance.
 */
#include "sites/dispersion/core/farthest.h"

#include "base/heap.h"

static const double JOINED = -1;
/* Of the greatest distance. A lower rim fills the heap, and a higher one needs more passes. */
static const double RIM_SHARE = 0.93;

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

/* The sites that have not joined. A heap of them all would spend its time on those that never come first. */
typedef struct {
    Ints sites;      /* with those that have */
    double *nearest; /* per site; JOINED once it has */
    double rim;
    Heap outer; /* those at the rim or beyond */
} Outsiders;

static void lower_rim(Outsiders *outsiders)
{
    double farthest = 0;
    for (int i = 0; i < outsiders->sites.count; i++)
        farthest = MAX(farthest, outsiders->nearest[outsiders->sites.items[i]]);
    outsiders->rim = RIM_SHARE * farthest;
    for (int i = 0; i < outsiders->sites.count; i++) {
        int site = outsiders->sites.items[i];
        if (outsiders->nearest[site] >= outsiders->rim)
            heap_push(&outsiders->outer, -outsiders->nearest[site], site);
        poll_at(i);
    }
}

static int pop_farthest(Outsiders *outsiders)
{
    for (int64_t stale = 0;; stale++) {
        if (outsiders->outer.count == 0)
            lower_rim(outsiders);
        Keyed top = heap_pop(&outsiders->outer);
        double nearest = outsiders->nearest[top.index];
        INVARIANT(-top.key >= nearest);
        if (-top.key == nearest)
            return top.index;
        if (nearest >= outsiders->rim)
            heap_push(&outsiders->outer, -nearest, top.index);
        poll_at(stale);
    }
}

Ints farthest_first(Dispersal *dispersal, int count)
{
    Separation *optional = &dispersal->optional;
    Ints sites = ints_with_room(count);
    Scope scope = scope_open();
    Outsiders outsiders = {.sites = optional->sites,
                           .nearest = COPY(dispersal->clearance, dispersal->site_count),
                           .outer = heap_new()};
    while (sites.count < count && (sites.count <= dispersal->wanted || !out_of_time())) {
        bool is_first = sites.count == 0 && dispersal->required.count == 0;
        int site = is_first ? outlying_site(optional) : pop_farthest(&outsiders);
        PUSH(sites, site);
        bring_nearer(optional, site, outsiders.nearest);
        outsiders.nearest[site] = JOINED;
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

/* Per site, the nearest chosen one but the last; NONE if no better solution can have it. */
static int *groups_around_chosen(Dispersal *dispersal)
{
    Ints centres = dispersal->chosen;
    centres.count--;
    Keyed *nearest = nearest_sites(dispersal->ways.there, &centres);
    for (int i = 0; i < centres.count; i++)
        nearest[centres.items[i]].index = centres.items[i];
    int *groups = ints_filled(dispersal->site_count, NONE);
    for (int i = 0; i < dispersal->optional.sites.count; i++) {
        int site = dispersal->optional.sites.items[i];
        if (dispersal->clearance[site] <= dispersal->best.objective)
            continue;
        INVARIANT(nearest[site].index != NONE);
        groups[site] = nearest[site].index;
    }
    return groups;
}

/* A better solution has two sites in one group. */
static double bound_by_widest_group(Dispersal *dispersal)
{
    Separation *optional = &dispersal->optional;
    const int *groups = groups_around_chosen(dispersal);
    int *sizes = NEW(int, dispersal->site_count);
    for (int site = 0; site < dispersal->site_count; site++)
        if (groups[site] != NONE)
            sizes[groups[site]]++;
    double widest = dispersal->best.objective;
    for (int site = 0; site < dispersal->site_count; site++) {
        if (groups[site] == NONE)
            continue;
        separation_within(optional, site, INFINITY, SHORTER_WAY);
        int unlisted = sizes[groups[site]] - 1;
        for (int i = 0; i < optional->found.count; i++) {
            Keyed other = optional->found.items[i];
            if (groups[other.index] == groups[site]) {
                widest = MAX(widest, other.key);
                unlisted--;
            }
        }
        if (unlisted > 0)
            return INFINITY;
    }
    return widest;
}

static double first_bound(Dispersal *dispersal)
{
    if (!dispersal->ways.there->is_spatial)
        return fmin(bound_by_far_partners(dispersal), bound_by_widest_group(dispersal));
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
