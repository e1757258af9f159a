/*
 * Each site climbs the hierarchy once, and is listed at its hubs. A point then climbs too, and reads the
 * lists of its own hubs, each only as far as it needs. A pair's distance is the least sum at a hub that they
 * share. It does not depend on the radius, nor on the other sites, so all searches agree to the last bit.
 *
 * Invariant: after reading up to a limit, the sites that were met are those within it, at their distances.
 */
#include "travel/hubs.h"

/* A search for a number of sites widens its limit by the first while it has under an eighth of them. */
static const double WIDE_STEP = 2, NARROW_STEP = 1.15;
enum { FAR_FROM_ENOUGH = 8 };

/* A short climb is far cheaper, so it first goes only this many times as far as the last search had to. */
static const double HORIZON_MARGIN = 2;

enum { WORK_PER_CLIMBED_ARC = 6, WORK_PER_ENTRY = 2, SORTED_IN_SLOTS_FROM = 32 };

static void climb_from_site(Hierarchy *hierarchy, const TravelRoads *roads, int site, double radius)
{
    hierarchy_climb(hierarchy,
                    (Climb){.node = roads->site_nodes[site], .bearing = ALONG_ARCS, .limit = radius});
}

void list_sites_at_hubs(KeyedLists *at_hub, Hierarchy *hierarchy, const TravelRoads *roads, const Ints *sites,
                        double radius)
{
    Scope scope = scope_open();
    KeyedVector entries = {0};
    RESERVE(entries, 1);
    Ints ranks = ints_with_room(1);
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i];
        climb_from_site(hierarchy, roads, site, radius);
        for (int j = 0; j < hierarchy->hubs.count; j++) {
            Keyed hub = hierarchy->hubs.items[j];
            PUSH(entries, (Keyed){.key = hub.key + access_at(roads->site_access, site), .index = site});
            PUSH(ranks, hub.index);
        }
    }
    Lists by_rank = lists_by_group(ranks.items, ranks.count, hierarchy->ranks.count);
    ASSIGN(at_hub->starts, by_rank.starts);
    RESERVE(at_hub->items, entries.count);
    for (int rank = 0; rank < by_rank.count; rank++) {
        FOR_ITEMS (entry, &by_rank, rank)
            PUSH(at_hub->items, entries.items[entry]);
        sort_keyed(at_hub->items.items + by_rank.starts.items[rank], list_size(&by_rank, rank));
        host_poll();
    }
    scope_close(scope);
}

HubSearch hub_search_new(Hierarchy *hierarchy, const TravelRoads *roads, const KeyedLists *at_hub,
                         int site_count)
{
    HubSearch search = {.hierarchy = hierarchy,
                        .roads = roads,
                        .at_hub = at_hub,
                        .distances = doubles_filled(site_count, INFINITY),
                        .met = ints_with_room(site_count + 1),
                        .slot_starts = ints_with_room(site_count + 2)};
    RESERVE(search.cursors, 1);
    return search;
}

static void start_at(HubSearch *search, int demand, double radius)
{
    Hierarchy *hierarchy = search->hierarchy;
    const KeyedLists *at_hub = search->at_hub;
    int64_t work = hierarchy->work;
    hierarchy_climb(hierarchy, (Climb){.node = search->roads->demand_nodes[demand],
                                       .bearing = AGAINST_ARCS,
                                       .limit = radius,
                                       .crosses_core = true});
    search->work = WORK_PER_CLIMBED_ARC * (hierarchy->work - work);
    search->cursors.count = 0;
    for (int i = 0; i < hierarchy->hubs.count; i++) {
        Keyed hub = hierarchy->hubs.items[i];
        PUSH(search->cursors,
             (HubCursor){.next = at_hub->items.items + at_hub->starts.items[hub.index],
                         .end = at_hub->items.items + at_hub->starts.items[hub.index + 1],
                         .distance = hub.key + access_at(search->roads->demand_access, demand)});
    }
}

/* Meets the sites within the limit. Returns the least sum that is left, which no other site is nearer than.
 */
static double read_up_to(HubSearch *search, double limit)
{
    double *distances = search->distances, beyond = INFINITY;
    int *met = search->met.items, count = search->met.count;
    limit = MIN(limit, DBL_MAX);
    for (int i = 0; i < search->cursors.count; i++) {
        HubCursor cursor = search->cursors.items[i];
        const Keyed *entry = cursor.next;
        for (; entry < cursor.end && cursor.distance + entry->key <= limit; entry++) {
            /* Without a branch, as a site is about as often new as not. */
            double known = distances[entry->index];
            met[count] = entry->index;
            count += known > DBL_MAX;
            distances[entry->index] = MIN(known, cursor.distance + entry->key);
        }
        if (entry < cursor.end)
            beyond = MIN(beyond, cursor.distance + entry->key);
        search->work += WORK_PER_ENTRY * (1 + entry - cursor.next);
        search->cursors.items[i].next = entry;
    }
    search->met.count = count;
    return beyond;
}

static void forget_sites(HubSearch *search)
{
    for (int i = 0; i < search->met.count; i++)
        search->distances[search->met.items[i]] = INFINITY;
    search->met.count = 0;
}

/* Moves the nearest of the sites from `place` on to there. Of equally near ones, it is the first site. */
static void bring_nearest_to(HubSearch *search, int place)
{
    int *met = search->met.items, best = place;
    for (int i = place + 1; i < search->met.count; i++) {
        double distance = search->distances[met[i]], least = search->distances[met[best]];
        if (distance < least || (distance == least && met[i] < met[best]))
            best = i;
    }
    SWAP(int, met[place], met[best]);
}

void hub_search_within(HubSearch *search, int demand, double radius, int most, Lists *reach)
{
    start_at(search, demand, radius);
    read_up_to(search, radius);
    int count = MIN(most, search->met.count);
    for (int place = 0; most < INT_MAX && place < count; place++) {
        bring_nearest_to(search, place);
        poll_at(place);
    }
    lists_append(reach, search->met.items, count);
    forget_sites(search);
}

/* Appends the sites that were met since it was last called, nearest first. They lie from `low` to `high`. */
static void append_in_order(HubSearch *search, KeyedVector *found, double low, double high)
{
    const int *sites = search->met.items + found->count;
    int count = search->met.count - found->count;
    RESERVE(*found, count);
    Keyed *items = found->items + found->count;
    found->count += count;
    double scale = count / (high - low);
    if (count < SORTED_IN_SLOTS_FROM || !isfinite(scale)) {
        for (int i = 0; i < count; i++)
            items[i] = (Keyed){search->distances[sites[i]], sites[i]};
        sort_keyed(items, count);
        return;
    }
    /* Distances spread evenly, so dealing them into as many slots leaves few comparisons to make. */
    int *starts = search->slot_starts.items;
    memset(starts, 0, sizeof(int) * (size_t)(count + 1));
    for (int i = 0; i < count; i++)
        starts[(int)((search->distances[sites[i]] - low) * scale)]++;
    int fullest = starts[0];
    for (int slot = 1; slot <= count; slot++) {
        fullest = MAX(fullest, starts[slot]);
        starts[slot] += starts[slot - 1];
    }
    for (int i = count - 1; i >= 0; i--) {
        double distance = search->distances[sites[i]];
        items[--starts[(int)((distance - low) * scale)]] = (Keyed){distance, sites[i]};
    }
    if (fullest >= SORTED_IN_SLOTS_FROM) {
        sort_keyed(items, count);
        return;
    }
    for (int i = 1; i < count; i++)
        for (int at = i; at > 0 && items[at - 1].key > items[at].key; at--)
            SWAP(Keyed, items[at - 1], items[at]);
}

/* Orders equally near sites by their index, so that a longer list begins with the shorter one. */
static void order_ties(HubSearch *search, KeyedVector *found)
{
    int *sites = search->met.items; /* free by now */
    for (int first = 0, end = 1; first < found->count; first = end++) {
        while (end < found->count && found->items[end].key == found->items[first].key)
            end++;
        if (end == first + 1)
            continue;
        for (int i = first; i < end; i++)
            sites[i] = found->items[i].index;
        sort_ints(sites + first, end - first);
        for (int i = first; i < end; i++)
            found->items[i].index = sites[i];
    }
}

/* Cuts the list where it is long enough, and returns the distance of the next site, if there is one. */
static double cut_surplus(Nearby *nearby, SitesWanted wanted)
{
    for (int i = 0; i < nearby->found.count; i++) {
        Keyed site = nearby->found.items[i];
        if (i >= wanted.count && wanted.open_count <= 0 && site.key > wanted.radius) {
            nearby->found.count = i;
            return site.key;
        }
        if (wanted.open_count > 0 && nearby->is_open[site.index])
            wanted.open_count--;
    }
    return INFINITY;
}

/* Finds the wanted sites and at least one more, or all that there are. False if the horizon is too near. */
static bool find_before(HubSearch *search, Nearby *nearby, int demand, SitesWanted wanted, double horizon)
{
    KeyedVector *found = &nearby->found;
    found->count = 0;
    start_at(search, demand, horizon);
    double beyond = read_up_to(search, -1), limit = wanted.radius;
    int open_met = 0;
    bool has_enough = false;
    while (!has_enough && isfinite(beyond) && beyond <= horizon) {
        double low = beyond;
        int first = found->count;
        limit = clamp(limit, beyond, MIN(horizon, DBL_MAX));
        beyond = read_up_to(search, limit);
        append_in_order(search, found, low, limit);
        has_enough = open_met >= wanted.open_count && found->count > MAX(first, wanted.count) &&
                     LAST(*found).key > wanted.radius;
        has_enough |= found->count == nearby->sites.count;
        for (int i = first; open_met < wanted.open_count && i < found->count; i++)
            open_met += nearby->is_open[found->items[i].index];
        limit *= found->count <= wanted.count / FAR_FROM_ENOUGH ? WIDE_STEP : NARROW_STEP;
    }
    forget_sites(search);
    order_ties(search, found);
    nearby->work += search->work;
    return has_enough || isinf(horizon);
}

double hub_search_nearby(HubSearch *search, Nearby *nearby, int demand, SitesWanted wanted)
{
    double horizon = HORIZON_MARGIN * MAX(wanted.radius, search->last_beyond);
    if (!find_before(search, nearby, demand, wanted, horizon))
        find_before(search, nearby, demand, wanted, INFINITY);
    search->last_beyond = cut_surplus(nearby, wanted);
    return search->last_beyond;
}
