#include "travel/table.h"

#include "travel/kind.h"
#include "travel/nearby.h"

typedef struct {
    const Pair *pairs;        /* nearest first */
    Lists by_demand, by_site; /* positions in `pairs`, so each list is nearest first too */
} Table;

/* Passes over the repeats of a pair, and over sites that are not looked for. */
typedef struct {
    int64_t search;    /* counts them, from 1 */
    int64_t *last_met; /* per site, the latest search that met it; INT64_MAX if it is not looked for */
} Sightings;

static Travel *for_demand(const Travel *travel, const Ints *demand)
{
    const Table *table = travel->state;
    VECTOR(Pair) pairs = {0};
    for (int i = 0; i < demand->count; i++) {
        FOR_ITEMS (position, &table->by_demand, demand->items[i]) {
            PUSH(pairs, table->pairs[position]);
            LAST(pairs).demand = i;
        }
        poll_at(i);
    }
    return travel_by_table(pairs.items, pairs.count, travel->site_count, demand->count);
}

static void from_site(Travel *travel, int site, double *distances)
{
    const Table *table = travel->state;
    host_poll();
    for (int demand = 0; demand < travel->demand_count; demand++)
        distances[demand] = INFINITY;
    FOR_ITEMS (position, &table->by_site, site) {
        Pair pair = table->pairs[position];
        distances[pair.demand] = MIN(distances[pair.demand], pair.distance);
    }
}

static double listed_distance(const Table *table, int site, int demand)
{
    FOR_ITEMS (position, &table->by_demand, demand)
        if (table->pairs[position].site == site)
            return table->pairs[position].distance;
    return INFINITY;
}

static void between(Travel *travel, int site, const int *demand, int count, double *distances)
{
    for (int i = 0; i < count; i++) {
        distances[i] = listed_distance(travel->state, site, demand[i]);
        poll_at(i);
    }
}

static void find_nearest(Travel *travel, const Ints *sites, Keyed *nearest)
{
    const Table *table = travel->state;
    for (int i = 0; i < sites->count; i++) {
        host_poll();
        FOR_ITEMS (position, &table->by_site, sites->items[i]) {
            Pair pair = table->pairs[position];
            if (pair.distance < nearest[pair.demand].key)
                nearest[pair.demand] = (Keyed){.key = pair.distance, .index = pair.site};
        }
    }
}

static void *prepare_nearby(const Nearby *nearby)
{
    int site_count = nearby->travel->site_count;
    Sightings sightings = {.last_met = NEW(int64_t, site_count)};
    for (int site = 0; site < site_count; site++)
        sightings.last_met[site] = INT64_MAX;
    for (int i = 0; i < nearby->sites.count; i++)
        sightings.last_met[nearby->sites.items[i]] = 0;
    return COPY(&sightings, 1);
}

static double search_nearby(Nearby *nearby, int demand, int count, double radius)
{
    const Table *table = nearby->travel->state;
    Sightings *sightings = nearby->state;
    sightings->search++;
    host_poll();
    FOR_ITEMS (position, &table->by_demand, demand) {
        Pair pair = table->pairs[position];
        if (sightings->last_met[pair.site] >= sightings->search)
            continue;
        if (nearby->found.count >= count && pair.distance > radius)
            return pair.distance;
        sightings->last_met[pair.site] = sightings->search;
        PUSH(nearby->found, (Keyed){.key = pair.distance, .index = pair.site});
    }
    return INFINITY;
}

static Table table_new(const Pair *pairs, const double *distances, int count, int site_count,
                       int demand_count)
{
    int *order = order_by(distances, count), *groups = NEW(int, count);
    Pair *sorted = NEW(Pair, count);
    for (int i = 0; i < count; i++)
        sorted[i] = pairs[order[i]];
    Table table = {.pairs = sorted};
    for (int i = 0; i < count; i++)
        groups[i] = sorted[i].demand;
    table.by_demand = lists_by_group(groups, count, demand_count);
    for (int i = 0; i < count; i++)
        groups[i] = sorted[i].site;
    table.by_site = lists_by_group(groups, count, site_count);
    memory_free(order);
    memory_free(groups);
    return table;
}

Travel *travel_by_table(const Pair *pairs, int count, int site_count, int demand_count)
{
    static const TravelKind kind = {.for_demand = for_demand,
                                    .from_site = from_site,
                                    .between = between,
                                    .find_nearest = find_nearest,
                                    .prepare_nearby = prepare_nearby,
                                    .search_nearby = search_nearby};
    double *distances = NEW(double, count);
    for (int i = 0; i < count; i++)
        distances[i] = pairs[i].distance;
    Table table = table_new(pairs, distances, count, site_count, demand_count);
    Travel travel = {.site_count = site_count,
                     .demand_count = demand_count,
                     .step = common_step(distances, count),
                     .longest = count ? table.pairs[count - 1].distance : 0,
                     .kind = &kind,
                     .state = COPY(&table, 1)};
    memory_free(distances);
    return COPY(&travel, 1);
}
