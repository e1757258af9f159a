#include "travel/travel.h"

#include "geo/index.h"

/* On an ellipsoid, the nearest site's chord is at most this much longer than the shortest. */
static const double CHORD_MARGIN = 1.02;

Metric *metric_of_places(const Space *space, const Place *sites, int site_count, const Place *demand,
                         int demand_count)
{
    Metric *metric = NEW(Metric, 1);
    *metric = (Metric){METRIC_STRAIGHT, site_count,           demand_count,
                       .space = space,  .site_places = sites, .demand_places = demand};
    for (int i = 0; site_count && i < site_count + demand_count; i++)
        metric->longest =
            MAX(metric->longest,
                chord_squared(sites[0].xyz, i < site_count ? sites[i].xyz : demand[i - site_count].xyz));
    metric->longest = 4 * sqrt(metric->longest);
    return metric;
}

Metric *metric_of_network(const Graph *graph, const int *nodes, int site_count, int demand_count)
{
    Metric *metric = NEW(Metric, 1);
    double *lengths = NEW(double, graph->edges.count);
    for (int edge = 0; edge < graph->edges.count; edge++)
        lengths[edge] = graph->edges.items[edge].length;
    *metric = (Metric){METRIC_NETWORK,
                       site_count,
                       demand_count,
                       common_step(lengths, graph->edges.count),
                       doubles_sum(lengths, graph->edges.count),
                       .graph = graph,
                       .site_nodes = nodes,
                       .demand_nodes = nodes + site_count,
                       .paths = paths_new(graph)};
    memory_free(lengths);
    return metric;
}

Metric *metric_of_table(const Pair *pairs, int count, int site_count, int demand_count)
{
    Metric *metric = NEW(Metric, 1);
    double *distances = NEW(double, count);
    for (int i = 0; i < count; i++)
        distances[i] = pairs[i].distance;
    int *order = order_by(distances, count), *groups = NEW(int, count);
    Pair *sorted = NEW(Pair, count);
    for (int i = 0; i < count; i++)
        sorted[i] = pairs[order[i]];
    *metric = (Metric){METRIC_TABLE,
                       site_count,
                       demand_count,
                       common_step(distances, count),
                       count ? sorted[count - 1].distance : 0,
                       .pairs = sorted};
    for (int i = 0; i < count; i++)
        groups[i] = sorted[i].demand;
    metric->by_demand = lists_by_group(groups, count, demand_count);
    for (int i = 0; i < count; i++)
        groups[i] = sorted[i].site;
    metric->by_site = lists_by_group(groups, count, site_count);
    memory_free(distances);
    memory_free(order);
    memory_free(groups);
    return metric;
}

Metric *metric_for_demand(const Metric *metric, const Ints *demand)
{
    VECTOR(Pair) pairs = {0};
    VECTOR(Place) places = {0};
    Ints nodes = {0};
    for (int i = 0; i < demand->count; i++) {
        poll_at(i);
        if (metric->kind == METRIC_STRAIGHT)
            PUSH(places, metric->demand_places[demand->items[i]]);
        else if (metric->kind == METRIC_NETWORK)
            PUSH(nodes, metric->demand_nodes[demand->items[i]]);
        else
            FOR_ITEMS (pair, &metric->by_demand, demand->items[i])
                PUSH(pairs, (Pair){i, metric->pairs[pair].site, metric->pairs[pair].distance});
    }
    if (metric->kind == METRIC_TABLE)
        return metric_of_table(pairs.items, pairs.count, metric->site_count, demand->count);
    Metric *part = COPY(metric, 1);
    part->closest = NULL;
    part->demand_count = demand->count;
    part->demand_places = places.items;
    part->demand_nodes = nodes.items;
    if (metric->kind == METRIC_NETWORK)
        part->paths = paths_new(metric->graph);
    return part;
}

void metric_from_site(Metric *metric, int site, double *distances)
{
    if (metric->kind == METRIC_NETWORK) {
        paths_clear(&metric->paths);
        paths_from_node(&metric->paths, metric->site_nodes[site], 0);
        paths_finish(&metric->paths, INFINITY);
    }
    for (int demand = 0; demand < metric->demand_count; demand++) {
        poll_at(demand);
        distances[demand] =
            metric->kind == METRIC_STRAIGHT
                ? space_distance(metric->space, &metric->demand_places[demand], &metric->site_places[site])
            : metric->kind == METRIC_NETWORK ? metric->paths.distances[metric->demand_nodes[demand]]
                                             : INFINITY;
    }
    if (metric->kind == METRIC_TABLE)
        FOR_ITEMS (pair, &metric->by_site, site)
            distances[metric->pairs[pair].demand] =
                MIN(distances[metric->pairs[pair].demand], metric->pairs[pair].distance);
}

static void between_on_network(Metric *metric, int site, const int *demand, int count, double *distances)
{
    Paths *paths = &metric->paths;
    double settled = 0; /* distances up to this are final */
    paths_clear(paths);
    paths_from_node(paths, metric->site_nodes[site], 0);
    for (int i = 0; i < count; i++) {
        int target = metric->demand_nodes[demand[i]];
        while (paths->distances[target] > settled) {
            int node = paths_next(paths, INFINITY);
            settled = node == NONE ? INFINITY : paths->distances[node];
        }
        distances[i] = paths->distances[target];
    }
}

static double listed_distance(const Metric *metric, int site, int demand)
{
    FOR_ITEMS (pair, &metric->by_demand, demand)
        if (metric->pairs[pair].site == site)
            return metric->pairs[pair].distance;
    return INFINITY;
}

void metric_between(Metric *metric, int site, const int *demand, int count, double *distances)
{
    if (metric->kind == METRIC_NETWORK) {
        between_on_network(metric, site, demand, count, distances);
        return;
    }
    for (int i = 0; i < count; i++) {
        if (metric->kind == METRIC_TABLE)
            distances[i] = listed_distance(metric, site, demand[i]);
        else
            distances[i] =
                space_distance(metric->space, &metric->demand_places[demand[i]], &metric->site_places[site]);
        poll_at(i);
    }
}

bool metric_reaches(const Metric *metric, int site, int demand, double distance, double radius)
{
    if (metric->kind == METRIC_STRAIGHT && isfinite(radius))
        return space_within(metric->space, &metric->demand_places[demand], &metric->site_places[site],
                            radius);
    return isfinite(distance) && distance <= metric_radius(metric, radius);
}

PointIndex index_of_sites(const Metric *metric, const Ints *sites)
{
    Place *places = NEW(Place, sites->count);
    for (int i = 0; i < sites->count; i++)
        places[i] = metric->site_places[sites->items[i]];
    return index_build(metric->space, places, sites->count);
}

static void nearest_by_index(const Metric *metric, const Ints *sites, Keyed *nearest)
{
    PointIndex index = index_of_sites(metric, sites);
    const Place *places = index.places;
    KeyedVector first = {0};
    Ints close = {0};
    for (int demand = 0; sites->count && demand < metric->demand_count; demand++) {
        const Place *at = &metric->demand_places[demand];
        index_nearest(&index, at->xyz, 1, &first);
        nearest[demand] = (Keyed){space_distance(metric->space, at, &places[first.items[0].index]),
                                  sites->items[first.items[0].index]};
        if (metric->space->is_ellipsoid)
            index_near_segment(&index, at->xyz, at->xyz,
                               MIN(nearest[demand].key, CHORD_MARGIN * sqrt(first.items[0].key)), &close);
        for (int i = 0; close.count > 1 && i < close.count; i++) {
            double distance = space_distance(metric->space, at, &places[close.items[i]]);
            nearest[demand] = distance < nearest[demand].key ? (Keyed){distance, sites->items[close.items[i]]}
                                                             : nearest[demand];
        }
    }
}

static void nearest_by_network(Metric *metric, const Ints *sites, Keyed *nearest)
{
    Paths *paths = &metric->paths;
    int *origins = ints_filled(metric->graph->node_count, NONE);
    paths_clear(paths);
    for (int i = sites->count - 1; i >= 0; i--) {
        paths_from_node(paths, metric->site_nodes[sites->items[i]], 0);
        origins[metric->site_nodes[sites->items[i]]] = sites->items[i];
    }
    for (int node; (node = paths_next(paths, INFINITY)) != NONE;)
        if (paths->via[node] != NONE) {
            const int *ends = metric->graph->edges.items[paths->via[node]].ends;
            origins[node] = origins[ends[ends[0] == node]];
        }
    for (int demand = 0; demand < metric->demand_count; demand++)
        nearest[demand] =
            (Keyed){paths->distances[metric->demand_nodes[demand]], origins[metric->demand_nodes[demand]]};
}

Keyed *nearest_sites(Metric *metric, const Ints *sites)
{
    Keyed *nearest = NEW(Keyed, metric->demand_count);
    for (int demand = 0; demand < metric->demand_count; demand++)
        nearest[demand] = (Keyed){INFINITY, NONE};
    Scope scope = scope_open();
    if (metric->kind == METRIC_STRAIGHT)
        nearest_by_index(metric, sites, nearest);
    else if (metric->kind == METRIC_NETWORK)
        nearest_by_network(metric, sites, nearest);
    for (int i = 0; metric->kind == METRIC_TABLE && i < sites->count; i++) {
        host_poll();
        FOR_ITEMS (index, &metric->by_site, sites->items[i]) {
            Pair pair = metric->pairs[index];
            nearest[pair.demand] = pair.distance < nearest[pair.demand].key
                                       ? (Keyed){pair.distance, pair.site}
                                       : nearest[pair.demand];
        }
    }
    scope_close(scope);
    return nearest;
}

const Keyed *closest_sites(Metric *metric)
{
    if (!metric->closest) {
        Ints all = flagged_indices(NULL, metric->site_count);
        metric->closest = nearest_sites(metric, &all);
        memory_free(all.items);
    }
    return metric->closest;
}
