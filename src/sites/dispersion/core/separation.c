#include "sites/dispersion/core/separation.h"

enum { WORK_PER_SEARCH = 300, WORK_PER_CHORD = 12, WORK_PER_PLACE = 200, WORK_PER_ROW_ENTRY = 6 };

static int way_count(SiteWays ways)
{
    return ways.back ? 2 : 1;
}

Separation separation_new(SiteWays ways, Ints sites, int64_t *work)
{
    Separation separation = {.ways = ways, .places = ways.there->places, .sites = sites, .work = work};
    RESERVE(separation.found, 8);
    *work += WORK_PER_PLACE * (int64_t)sites.count;
    if (separation.places) {
        Place *places = NEW(Place, sites.count);
        for (int i = 0; i < sites.count; i++)
            places[i] = separation.places->sites[sites.items[i]];
        separation.index = index_build(separation.places->space, places, sites.count);
        separation.near = ints_with_room(8);
        return separation;
    }
    separation.nearby[0] = nearby_new(ways.there, &sites);
    if (ways.back) {
        separation.nearby[1] = nearby_new(ways.back, &sites);
        separation.first_way = doubles_filled(ways.there->site_count, INFINITY);
    }
    *work += WORK_PER_ROW_ENTRY * (int64_t)ways.there->site_count + ways.there->search_work;
    return separation;
}

static void find_straight(Separation *separation, int site, double radius)
{
    const Space *space = separation->places->space;
    const Place *from = &separation->places->sites[site];
    radius = MIN(radius, separation->ways.there->longest);
    double safe = space_safe_chord(space, radius);
    index_near_segment(&separation->index, from->xyz, from->xyz,
                       radius + space_resolution(space, from->at, radius), &separation->near);
    RESERVE(separation->found, separation->near.count);
    for (int i = 0; i < separation->near.count; i++) {
        int item = separation->near.items[i], other = separation->sites.items[item];
        const Place *to = &separation->index.places[item];
        double chord = sqrt(chord_squared(from->xyz, to->xyz));
        if (other != site && (chord <= safe || space_distance(space, from, to) <= radius))
            separation->found.items[separation->found.count++] = (Keyed){.key = chord, .index = other};
        poll_at(i);
    }
    *separation->work += WORK_PER_SEARCH + WORK_PER_CHORD * (int64_t)separation->near.count;
}

/* The other sites among the `count` nearest, or within the radius, by one of the two travels. */
static const KeyedVector *find_one_way(Separation *separation, int direction, int site, int count,
                                       double radius)
{
    Nearby *nearby = &separation->nearby[direction];
    nearby->work = 0;
    nearby_search(nearby, site, count, radius);
    *separation->work += nearby->work;
    int kept = 0;
    for (int i = 0; i < nearby->found.count; i++) {
        Keyed other = nearby->found.items[i];
        if (other.index != site && isfinite(other.key) && (i < count || other.key <= radius))
            nearby->found.items[kept++] = other;
    }
    nearby->found.count = kept;
    return &nearby->found;
}

static void join_ways(Separation *separation, const KeyedVector *there, const KeyedVector *back, WhichWay way)
{
    double *first_way = separation->first_way;
    for (int i = 0; i < there->count; i++)
        first_way[there->items[i].index] = there->items[i].key;
    for (int i = 0; i < back->count; i++) {
        Keyed other = back->items[i];
        double first = first_way[other.index];
        other.key = way == SHORTER_WAY ? MIN(first, other.key) : MAX(first, other.key);
        first_way[other.index] = INFINITY;
        if (isfinite(other.key))
            PUSH(separation->found, other);
    }
    for (int i = 0; i < there->count; i++) {
        Keyed other = there->items[i];
        if (way == SHORTER_WAY && isfinite(first_way[other.index]))
            PUSH(separation->found, other);
        first_way[other.index] = INFINITY;
    }
}

void separation_within(Separation *separation, int site, double radius, WhichWay way)
{
    host_poll();
    separation->found.count = 0;
    if (separation->places) {
        find_straight(separation, site, radius);
        return;
    }
    const KeyedVector *there = find_one_way(separation, 0, site, 0, radius);
    if (separation->ways.back)
        join_ways(separation, there, find_one_way(separation, 1, site, 0, radius), way);
    else
        ASSIGN(separation->found, *there);
}

double separation_exact(const Separation *separation, int site, Keyed found)
{
    const TravelPlaces *places = separation->places;
    if (!places || !places->space->is_ellipsoid)
        return found.key;
    return space_distance(places->space, &places->sites[site], &places->sites[found.index]);
}

/* On an ellipsoid the shortest chord need not span the shortest distance, but it limits the search. */
static double nearest_straight(Separation *separation, int site)
{
    index_nearest(&separation->index, separation->places->sites[site].xyz, 2, &separation->found);
    if (separation->found.count < 2)
        return INFINITY;
    Keyed second = separation->found.items[1];
    if (second.key == 0 || !separation->places->space->is_ellipsoid)
        return sqrt(second.key);
    double nearest =
        separation_exact(separation, site, (Keyed){.index = separation->sites.items[second.index]});
    separation_within(separation, site, nearest, SHORTER_WAY);
    for (int i = 0; i < separation->found.count; i++)
        nearest = MIN(nearest, separation_exact(separation, site, separation->found.items[i]));
    return nearest;
}

static double nearest_by_travel(Separation *separation, int site)
{
    double nearest = INFINITY;
    for (int direction = 0; direction < way_count(separation->ways); direction++) {
        const KeyedVector *found = find_one_way(separation, direction, site, 2, 0);
        if (found->count > 0)
            nearest = MIN(nearest, found->items[0].key);
    }
    return nearest;
}

double *nearest_distances(SiteWays ways, const Ints *sites, int64_t *work)
{
    double *nearest = NEW(double, sites->count);
    if (sites->count == 0)
        return nearest;
    Scope scope = scope_open();
    Separation among = separation_new(ways, *sites, work);
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i];
        nearest[i] = among.places ? nearest_straight(&among, site) : nearest_by_travel(&among, site);
        poll_at(i);
    }
    scope_close(scope);
    return nearest;
}

double least_of(const double *distances, int count)
{
    double least = INFINITY;
    for (int i = 0; i < count; i++)
        least = MIN(least, distances[i]);
    return least;
}

int64_t ways_from_site(SiteWays ways, int site, double *shorter, double *longer)
{
    int count = ways.there->site_count;
    travel_from_site(ways.there, site, shorter);
    if (ways.back) {
        travel_from_site(ways.back, site, longer);
        for (int other = 0; other < count; other++)
            if (longer[other] < shorter[other])
                SWAP(double, longer[other], shorter[other]);
    } else {
        memcpy(longer, shorter, sizeof *longer * (size_t)count);
    }
    /* The travel goes out to the road and back. */
    shorter[site] = longer[site] = 0;
    return way_count(ways) * (ways.there->search_work + WORK_PER_ROW_ENTRY * (int64_t)count);
}
