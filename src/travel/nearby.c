#include "travel/nearby.h"

enum { MOST_NEAREST = 16 };
/* Of the longest distance: lets a radius of 0 grow. */
static const double SMALLEST_RADIUS_SHARE = 1e-9;

Nearby nearby_new(Metric *metric, const Ints *sites)
{
    Nearby nearby = {metric, sites ? *sites : flagged_indices(NULL, metric->site_count),
                     NEW(SiteList, metric->demand_count), .near = ints_with_room(8)};
    int count = nearby.sites.count;
    RESERVE(nearby.found, 8);
    if (metric->kind == METRIC_STRAIGHT) {
        nearby.index = index_of_sites(metric, &nearby.sites);
    } else if (metric->kind == METRIC_NETWORK) {
        int *nodes = ints_filled(metric->site_count, NONE);
        for (int i = 0; i < count; i++)
            nodes[nearby.sites.items[i]] = metric->site_nodes[nearby.sites.items[i]];
        nearby.at_node = lists_by_group(nodes, metric->site_count, metric->graph->node_count);
    } else {
        nearby.seen_by = ints_filled(metric->site_count, INT_MAX);
        for (int i = 0; i < count; i++)
            nearby.seen_by[nearby.sites.items[i]] = 0;
    }
    return nearby;
}

static double search_index(Nearby *nearby, int demand, int count, double radius)
{
    const Metric *metric = nearby->metric;
    const Place *at = &metric->demand_places[demand];
    count = MIN(count, nearby->sites.count);
    index_nearest(&nearby->index, at->xyz, MIN(count, MOST_NEAREST), &nearby->found);
    if (count > 0)
        radius = MAX(radius, sqrt(LAST(nearby->found).key * count / nearby->found.count) * 1.001);
    for (radius = MIN(radius, metric->longest);
         index_within(&nearby->index, at, radius, &nearby->near), nearby->near.count < count;)
        radius = MAX(radius * clamp(sqrt((double)count / nearby->near.count), 1.1, 2),
                     SMALLEST_RADIUS_SHARE * metric->longest);
    nearby->found.count = 0;
    for (const int *i = nearby->near.items; i < nearby->near.items + nearby->near.count; i++)
        PUSH(nearby->found,
             (Keyed){space_distance(metric->space, at, &nearby->index.places[*i]), nearby->sites.items[*i]});
    sort_keyed(nearby->found.items, nearby->found.count);
    if (nearby->found.count == nearby->sites.count)
        return INFINITY;
    /* On an ellipsoid the index decides by the exact geodesic, so a distance may just pass the radius. */
    return MAX(nextafter(radius, INFINITY), nearby->found.count ? LAST(nearby->found).key : 0);
}

static double search_network(Nearby *nearby, int demand, int count, double radius)
{
    Paths *paths = &nearby->metric->paths;
    paths_clear(paths);
    paths_from_node(paths, nearby->metric->demand_nodes[demand], 0);
    for (int node, open = nearby->is_open ? 0 : 2;
         nearby->found.count < nearby->sites.count && (node = paths_next(paths, INFINITY)) != NONE;) {
        if (nearby->found.count >= count && open >= 2 && paths->distances[node] > radius)
            return paths->distances[node];
        FOR_ITEMS (site, &nearby->at_node, node) {
            PUSH(nearby->found, (Keyed){paths->distances[node], site});
            open += nearby->is_open && nearby->is_open[site];
        }
        nearby->work += 40;
    }
    return INFINITY;
}

static double search_table(Nearby *nearby, int demand, int count, double radius)
{
    nearby->search++;
    host_poll();
    FOR_ITEMS (index, &nearby->metric->by_demand, demand) {
        Pair pair = nearby->metric->pairs[index];
        if (nearby->seen_by[pair.site] >= nearby->search)
            continue;
        if (nearby->found.count >= count && pair.distance > radius)
            return pair.distance;
        nearby->seen_by[pair.site] = nearby->search;
        PUSH(nearby->found, (Keyed){pair.distance, pair.site});
    }
    return INFINITY;
}

double nearby_search(Nearby *nearby, int demand, int count, double radius)
{
    MetricKind kind = nearby->metric->kind;
    nearby->found.count = 0;
    double beyond = (kind == METRIC_STRAIGHT  ? search_index
                     : kind == METRIC_NETWORK ? search_network
                                              : search_table)(nearby, demand, count, radius);
    nearby->work += 40 * (int64_t)nearby->found.count + 100;
    return beyond;
}

const SiteList *nearby_list(Nearby *nearby, int demand, int count, double radius)
{
    SiteList *list = &nearby->lists[demand];
    if (list->beyond == INFINITY || (list->count >= count && list->beyond > radius))
        return list;
    /* Half as long again, so that growing step by step does not repeat the search each time. */
    list->beyond = nearby_search(nearby, demand, MAX(count, list->count + list->count / 2), radius);
    list->count = nearby->found.count;
    list->distances = memory_resize(list->distances, (size_t)list->count, sizeof(double) + sizeof(int));
    list->sites = (int *)(list->distances + list->count);
    for (int i = 0; i < list->count; i++) {
        list->distances[i] = nearby->found.items[i].key;
        list->sites[i] = nearby->found.items[i].index;
    }
    return list;
}
