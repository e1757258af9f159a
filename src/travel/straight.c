/* The index works with chords, which are never longer than distances; on a plane they are the same. */
#include "travel/straight.h"

#include "geo/index.h"
#include "travel/kind.h"
#include "travel/nearby.h"
#include "travel/reach.h"

/* On an ellipsoid, the nearest site's chord is at most this much longer than the shortest. */
static const double CHORD_MARGIN = 1.02;
/* Two places are within twice the longest chord from a third, and a geodesic is under twice its chord. */
static const double LONGEST_IN_CHORDS = 4;

/* A list's radius is guessed from so many nearest sites, a little generously, and grows by these factors. */
enum { SITES_FOR_GUESS = 16 };
static const double GUESS_MARGIN = 1.001, LEAST_GROWTH = 1.1, MOST_GROWTH = 2;
/* Of the longest distance: lets a radius of 0 grow. */
static const double SMALLEST_RADIUS_SHARE = 1e-9;

typedef struct {
    PointIndex index; /* its items are positions in the sites that are looked for */
    Ints near;
} SiteIndex;

static double distance_of(const TravelPlaces *places, int site, int demand)
{
    return space_distance(places->space, &places->demand[demand], &places->sites[site]);
}

static Travel *for_demand(const Travel *travel, const Ints *demand)
{
    Place *kept = NEW(Place, demand->count);
    for (int i = 0; i < demand->count; i++) {
        kept[i] = travel->places->demand[demand->items[i]];
        poll_at(i);
    }
    TravelPlaces *places = COPY(travel->places, 1);
    places->demand = kept;
    Travel *part = COPY(travel, 1);
    part->places = places;
    part->demand_count = demand->count;
    part->closest = NULL;
    return part;
}

static void from_site(Travel *travel, int site, double *distances)
{
    for (int demand = 0; demand < travel->demand_count; demand++) {
        distances[demand] = distance_of(travel->places, site, demand);
        poll_at(demand);
    }
}

static void between(Travel *travel, int site, const int *demand, int count, double *distances)
{
    for (int i = 0; i < count; i++) {
        distances[i] = distance_of(travel->places, site, demand[i]);
        poll_at(i);
    }
}

static void trace(Travel *travel, int site, const int *demand, int count, Points *routes)
{
    for (int i = 0; i < count; i++) {
        append_vertex(&routes[i], travel->places->sites[site].at);
        append_vertex(&routes[i], travel->places->demand[demand[i]].at);
        poll_at(i);
    }
}

static SiteIndex site_index_new(const TravelPlaces *places, const Ints *sites)
{
    Place *chosen = NEW(Place, sites->count);
    for (int i = 0; i < sites->count; i++)
        chosen[i] = places->sites[sites->items[i]];
    return (SiteIndex){.index = index_build(places->space, chosen, sites->count), .near = ints_with_room(8)};
}

static void find_nearest(Travel *travel, const Ints *sites, Keyed *nearest)
{
    if (sites->count == 0)
        return;
    const TravelPlaces *places = travel->places;
    SiteIndex finder = site_index_new(places, sites);
    KeyedVector by_chord = {0};
    for (int demand = 0; demand < travel->demand_count; demand++) {
        Vec3 at = places->demand[demand].xyz;
        index_nearest(&finder.index, at, 1, &by_chord);
        int first = sites->items[by_chord.items[0].index];
        nearest[demand] = (Keyed){.key = distance_of(places, first, demand), .index = first};
        if (!places->space->is_ellipsoid)
            continue;
        double reach = MIN(nearest[demand].key, CHORD_MARGIN * sqrt(by_chord.items[0].key));
        index_near_segment(&finder.index, at, at, reach, &finder.near);
        for (int i = 0; i < finder.near.count; i++) {
            int rival = sites->items[finder.near.items[i]];
            if (rival == first)
                continue;
            double distance = distance_of(places, rival, demand);
            if (distance < nearest[demand].key)
                nearest[demand] = (Keyed){.key = distance, .index = rival};
        }
    }
}

static bool visit_within(Travel *travel, const int *order, double radius, const ReachVisitor *visitor)
{
    Scope scope = scope_open();
    Ints sites = flagged_indices(NULL, travel->site_count);
    SiteIndex finder = site_index_new(travel->places, &sites);
    for (int i = 0; i < travel->demand_count; i++) {
        index_within(&finder.index, &travel->places->demand[order[i]], MIN(radius, travel->longest),
                     &finder.near);
        visitor->visit(visitor->context, order[i], &finder.near);
        poll_at(i);
    }
    scope_close(scope);
    return true;
}

static void *prepare_nearby(const Nearby *nearby)
{
    SiteIndex finder = site_index_new(nearby->travel->places, &nearby->sites);
    return COPY(&finder, 1);
}

/* Where sites are spread evenly, their number grows with the square of the radius. */
static double guess_radius(Nearby *nearby, const Place *at, int count)
{
    SiteIndex *finder = nearby->state;
    index_nearest(&finder->index, at->xyz, MIN(count, SITES_FOR_GUESS), &nearby->found);
    if (count == 0)
        return 0;
    return sqrt(LAST(nearby->found).key * count / nearby->found.count) * GUESS_MARGIN;
}

static double search_nearby(Nearby *nearby, int demand, int count, double radius)
{
    const Travel *travel = nearby->travel;
    const Place *at = &travel->places->demand[demand];
    SiteIndex *finder = nearby->state;
    count = MIN(count, nearby->sites.count);
    radius = MIN(MAX(radius, guess_radius(nearby, at, count)), travel->longest);
    index_within(&finder->index, at, radius, &finder->near);
    while (finder->near.count < count) {
        double growth = clamp(sqrt((double)count / finder->near.count), LEAST_GROWTH, MOST_GROWTH);
        radius = MAX(radius * growth, SMALLEST_RADIUS_SHARE * travel->longest);
        index_within(&finder->index, at, radius, &finder->near);
    }

    nearby->found.count = 0;
    for (int i = 0; i < finder->near.count; i++) {
        int site = nearby->sites.items[finder->near.items[i]];
        PUSH(nearby->found, (Keyed){.key = distance_of(travel->places, site, demand), .index = site});
    }
    sort_keyed(nearby->found.items, nearby->found.count);
    if (nearby->found.count == nearby->sites.count)
        return INFINITY;
    /* On an ellipsoid the index decides by the exact geodesic, so a distance may just pass the radius. */
    double furthest = nearby->found.count ? LAST(nearby->found).key : 0;
    return MAX(nextafter(radius, INFINITY), furthest);
}

/* Where the index would be a single leaf, the nearest site is found without it. */
static bool list_within(Travel *travel, const Ints *sites, double radius, int most, Lists *reach)
{
    const TravelPlaces *places = travel->places;
    if (!sites || sites->count > INDEX_LEAF_SIZE || most != 1 || places->space->is_ellipsoid)
        return false;
    *reach = lists_new();
    RESERVE(reach->starts, travel->demand_count);
    RESERVE(reach->entries, travel->demand_count);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        double least = INFINITY;
        int nearest = NONE;
        for (int i = 0; i < sites->count; i++) {
            int site = sites->items[i];
            double squared = chord_squared(places->demand[demand].xyz, places->sites[site].xyz);
            nearest = squared < least ? site : nearest;
            least = MIN(squared, least);
        }
        if (nearest != NONE && sqrt(least) <= radius)
            lists_add(reach, nearest);
        lists_close(reach);
        poll_at(demand);
    }
    return true;
}

static double longest_chord(Vec3 from, const Place *places, int count)
{
    double squared = 0;
    for (int i = 0; i < count; i++)
        squared = MAX(squared, chord_squared(from, places[i].xyz));
    return sqrt(squared);
}

Travel *travel_straight(TravelPlaces places, int site_count, int demand_count)
{
    static const TravelKind kind = {.for_demand = for_demand,
                                    .from_site = from_site,
                                    .between = between,
                                    .find_nearest = find_nearest,
                                    .visit_within = visit_within,
                                    .trace = trace,
                                    .list_within = list_within,
                                    .prepare_nearby = prepare_nearby,
                                    .search_nearby = search_nearby};
    Travel travel = {.site_count = site_count,
                     .demand_count = demand_count,
                     .places = COPY(&places, 1),
                     .is_spatial = true,
                     .is_symmetric = true,
                     .kind = &kind};
    if (site_count > 0) {
        Vec3 first = places.sites[0].xyz;
        travel.longest = LONGEST_IN_CHORDS * MAX(longest_chord(first, places.sites, site_count),
                                                 longest_chord(first, places.demand, demand_count));
    }
    return COPY(&travel, 1);
}
