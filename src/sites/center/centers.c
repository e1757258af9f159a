/*
 * A radius is possible if p sites cover all demand within it. If a subset of the demand needs more than p
 * sites, so does the whole; and a cover of the subset either serves all, or shows which points to add. So
 * only the subset's pairs with the sites are ever listed.
 *
 * Invariant: the incumbent's objective is that of `sites` over all demand, every radius below its bound is
 * impossible, and each point of the subset has listed all its sites within the objective.
 */
#include "sites/center/centers.h"

enum {
    WORK_PER_NEAREST = 120,
    WORK_PER_ENTRY = 6,
    /* Points that join at once, per site and at least. More would be likely to say the same twice. */
    JOINING_PER_SITE = 4,
    FEWEST_JOINING = 16,
    /* What must stay free for each listed pair, for the matrices that the techniques make of them. */
    SPARE_BYTES_PER_ENTRY = 48
};
/* Points that join together are this share of the radius apart, as one of them stands for its neighbours. */
static const double SPACING = 0.5;

Centers centers_new(const SiteProblem *problem, int p, const Ints *start)
{
    Travel *travel = problem->travel;
    Ints required = flagged_indices(problem->required, travel->site_count);
    Centers centers = {.problem = problem,
                       .required = required,
                       .free_count = MIN(p, travel->site_count) - required.count,
                       .sites = ints_with_room(8),
                       .best = incumbent_new(MINIMISE, 0, 0),
                       .nearby = nearby_new(travel, NULL),
                       .subset = ints_with_room(8),
                       .in_subset = NEW(bool, travel->demand_count)};
    RESERVE(centers.to_required, 8);
    ASSIGN(centers.sites, *start);
    const Keyed *closest = closest_sites(travel);
    Keyed *nearest = nearest_sites(travel, start);
    double objective = 0, bound = 0;
    for (int demand = 0; demand < travel->demand_count; demand++) {
        objective = MAX(objective, nearest[demand].key);
        bound = MAX(bound, closest[demand].key);
    }
    memory_free(nearest);
    incumbent_offer(&centers.best, objective);
    incumbent_bound(&centers.best, bound);
    if (centers.free_count == 0)
        incumbent_exhausted(&centers.best);
    return centers;
}

Ints centers_free_sites(const Centers *centers)
{
    Ints sites = ints_with_room(8);
    for (int i = 0; i < centers->sites.count; i++)
        if (!centers->problem->required[centers->sites.items[i]])
            PUSH(sites, centers->sites.items[i]);
    return sites;
}

bool centers_are_finished(const Centers *centers)
{
    Outcome outcome = incumbent_outcome(&centers->best);
    run_report(outcome);
    return outcome_suffices(outcome) || centers->is_full || out_of_time();
}

double centers_next_radius(const Centers *centers)
{
    return MAX(incumbent_limit(&centers->best), centers->best.bound);
}

static void join(Centers *centers, int demand)
{
    int64_t before = centers->nearby.work;
    const SiteList *list =
        nearby_list(&centers->nearby, demand, 1, centers->best.objective * (1 + FILTER_MARGIN));
    double to_required = INFINITY;
    for (int i = 0; i < list->count && isinf(to_required); i++)
        if (centers->problem->required[list->sites[i]])
            to_required = list->distances[i];
    centers->in_subset[demand] = true;
    PUSH(centers->subset, demand);
    PUSH(centers->to_required, to_required);
    centers->entries += list->count;
    centers->is_full = (size_t)centers->entries * SPARE_BYTES_PER_ENTRY > memory_available();
    centers->work += centers->nearby.work - before;
}

/* Two points count as close together if the closest site of one is among the first sites of the other. */
int centers_admit(Centers *centers, KeyedVector *points, double radius)
{
    Travel *travel = centers->problem->travel;
    const Keyed *closest = closest_sites(travel);
    bool *is_taken = NEW(bool, travel->site_count);
    int64_t most = FEWEST_JOINING + JOINING_PER_SITE * (int64_t)centers->free_count;
    int joined = 0;
    sort_keyed(points->items, points->count);
    for (int i = 0; i < points->count && joined < most && !centers->is_full; i++) {
        int demand = points->items[i].index;
        poll_at(i);
        if (centers->in_subset[demand] || is_taken[closest[demand].index])
            continue;
        if (out_of_time())
            break;
        join(centers, demand);
        joined++;
        const SiteList *list = &centers->nearby.lists[demand];
        double near = list->distances[0] + SPACING * MAX(radius - list->distances[0], 0);
        for (int k = 0; k < list->count && list->distances[k] <= near; k++)
            is_taken[list->sites[k]] = true;
    }
    memory_free(is_taken);
    return joined;
}

int centers_try(Centers *centers, const Ints *free_sites, double radius)
{
    Travel *travel = centers->problem->travel;
    Ints sites = {0};
    ASSIGN(sites, *free_sites);
    APPEND(sites, centers->required.items, centers->required.count);
    Keyed *nearest = nearest_sites(travel, &sites);
    KeyedVector missed = {0};
    double largest = 0;
    for (int demand = 0; demand < travel->demand_count; demand++) {
        largest = MAX(largest, nearest[demand].key);
        if (nearest[demand].key > radius)
            PUSH(missed, (Keyed){.key = -nearest[demand].key, .index = demand});
    }
    centers->work += WORK_PER_NEAREST * (int64_t)travel->demand_count + travel->search_work;
    if (incumbent_offer(&centers->best, largest))
        ASSIGN(centers->sites, sites);
    int joined = centers_admit(centers, &missed, radius);
    memory_free(missed.items);
    memory_free(nearest);
    memory_free(sites.items);
    return joined;
}

SubsetCover subset_cover(Centers *centers, double radius)
{
    SubsetCover cover = {.positions = ints_with_room(centers->subset.count), .next_radius = INFINITY};
    Lists rows = lists_new();
    for (int position = 0; position < centers->subset.count; position++) {
        const SiteList *list = centers_list(centers, position);
        host_poll();
        if (centers->to_required.items[position] <= radius)
            continue;
        int within = count_at_most(list->distances, list->count, radius);
        double next = within < list->count ? list->distances[within] : list->beyond;
        cover.next_radius = MIN(cover.next_radius, next);
        cover.has_empty_row |= within == 0;
        lists_append(&rows, list->sites, within);
        PUSH(cover.positions, position);
    }
    INVARIANT(cover.next_radius > radius);
    int site_count = centers->problem->travel->site_count;
    cover.matrix = matrix_from_rows(&rows, site_count, doubles_filled(site_count, 1));
    lists_free(&rows);
    centers->work += WORK_PER_ENTRY * matrix_size(&cover.matrix);
    return cover;
}
