/*
 * A radius is impossible if the subset has more than p points of which no two share a site within it, or if
 * even a fractional cover of the subset takes more than p sites. The subset's cover problem stays the same up
 * to the next distance between one of its points and a site, so that distance is then a bound for all demand.
 *
 * The relaxation's value also tells where to look next: in the plane, the sites needed fall with the square
 * of the radius. Elsewhere that guess is only slower, as no bound rests on it.
 */
#include "sites/center/bound.h"

enum { PACKING_HALVINGS = 8, FIRST_STEPS = 60, MOST_STEPS = 4000 };
/* The next radius aims at a relaxation this share above p, which leaves room for an unfinished iteration. */
static const double AIM_ABOVE = 0.0005;
/* Between one radius and the next. */
static const double LARGEST_FACTOR = 1.5;
/* A turn has helped if it closes this share of the gap. */
static const double USEFUL_GAP_SHARE = 0.03;
/* While more than this share of the subset joins at once, the relaxation is not worth more steps. */
static const double SETTLED_GROWTH = 0.02;

/* Returns the bound that a greedy packing proves, or 0. Points with few sites come first. */
static double pack(const Centers *centers, double radius)
{
    Scope scope = scope_open();
    KeyedVector points = {0};
    for (int position = 0; position < centers->subset.count; position++) {
        const SiteList *list = centers_list(centers, position);
        if (centers->to_required.items[position] > radius)
            PUSH(points, (Keyed){count_at_most(list->distances, list->count, radius), position});
    }
    sort_keyed(points.items, points.count);
    bool *is_used = NEW(bool, centers->problem->travel->site_count);
    double next_radius = INFINITY;
    int packed = 0;
    for (int i = 0; i < points.count && packed <= centers->free_count; i++) {
        const SiteList *list = centers_list(centers, points.items[i].index);
        int within = (int)points.items[i].key, unused = 0;
        host_poll();
        while (unused < within && !is_used[list->sites[unused]])
            unused++;
        if (unused < within)
            continue;
        for (int k = 0; k < within; k++)
            is_used[list->sites[k]] = true;
        next_radius = MIN(next_radius, within < list->count ? list->distances[within] : list->beyond);
        packed++;
    }
    scope_close(scope);
    return packed > centers->free_count ? next_radius : 0;
}

/* The first sites are far apart, and so are the points furthest from them. */
void bound_by_packing(Centers *centers)
{
    Incumbent *best = &centers->best;
    if (incumbent_is_proven(best) || out_of_time())
        return;
    Ints sites = centers_free_sites(centers);
    centers_try(centers, &sites, best->objective / 2);
    memory_free(sites.items);
    double high = best->objective;
    for (int i = 0; i < PACKING_HALVINGS && best->bound < high; i++) {
        double radius = best->bound + (high - best->bound) / 2, proven = pack(centers, radius);
        if (proven > 0)
            incumbent_bound(best, proven);
        else
            high = radius;
    }
}

RadiusBound radius_bound_new(Centers *centers)
{
    return (RadiusBound){.centers = centers, .fractions = fractions_new(centers), .steps = FIRST_STEPS};
}

/* Returns how many sites the subset is proven to need, as a share of those that there are. */
static double relax(RadiusBound *bound, double radius)
{
    Centers *centers = bound->centers;
    Scope scope = scope_open();
    SubsetCover cover = subset_cover(centers, radius);
    double needed = centers->free_count + 1;
    if (cover.matrix.rows.count == 0) {
        needed = 0;
    } else if (!cover.has_empty_row) {
        Relaxation relaxation = fractions_improve(&bound->fractions, centers, &cover, bound->steps);
        needed = relaxation_safe_bound(&relaxation);
    }
    if (needed > centers->free_count)
        incumbent_bound(&centers->best, cover.next_radius);
    scope_close(scope);
    return needed / centers->free_count;
}

TurnResult radius_bound_improve(RadiusBound *bound, int64_t work)
{
    Centers *centers = bound->centers;
    const Incumbent *best = &centers->best;
    double before = best->bound;
    int64_t end = centers->work + work;
    if (bound->radius == 0)
        bound->radius = (best->bound + best->objective) / 2;
    while (centers->work < end && !centers_are_finished(centers)) {
        double radius = clamp(bound->radius, best->bound, centers_next_radius(centers));
        double needed = relax(bound, radius);
        int joined = out_of_time() ? 0 : fractions_admit_missed(&bound->fractions, centers, radius);
        bound->radius = radius * clamp(sqrt(needed / (1 + AIM_ABOVE)), 1 / LARGEST_FACTOR, LARGEST_FACTOR);
        if (joined <= SETTLED_GROWTH * centers->subset.count)
            bound->steps = MIN(bound->steps + bound->steps / 2, MOST_STEPS);
        if (joined == 0 && needed <= 1 && radius == best->bound)
            break;
    }
    return best->bound - before > USEFUL_GAP_SHARE * (best->objective - before) ? TURN_HELPED
                                                                                : TURN_FRUITLESS;
}
