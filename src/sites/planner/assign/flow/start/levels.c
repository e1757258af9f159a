/*
 * Where overflow must travel far, the simplex method moves it there in small steps, again and again. So the
 * flow is first found for a few large clusters of points. Each level then starts from the tree of the one
 * before, with the most blurred clusters divided, and has only to mend it locally. Levels measure by chords.
 * They prove nothing about the points: that is left to flow_optimise.
 */
#include "sites/planner/assign/flow/start/levels.h"

#include "sites/planner/assign/flow/greedy.h"
#include "sites/planner/assign/flow/simplex.h"
#include "sites/planner/assign/flow/start/refine.h"
#include "sites/planner/core/ways.h"
#include "travel/straight.h"

enum {
    FEWEST_POINTS = 4000,  /* below this, the points themselves are as quick */
    FEWEST_CLUSTERS = 600, /* enough for an atlas */
    LEVEL_GROWTH = 3
};

/* A level with more than this share of all clusters is skipped. */
static const double FINEST_SHARE = 0.8;

static void list_clusters(const FlowClusters *clusters, int number, double most_blur, Ints *listed)
{
    const FlowCluster *cluster = &clusters->items[number];
    poll_at(number);
    if (cluster->blur <= most_blur) {
        PUSH(*listed, number);
        return;
    }
    list_clusters(clusters, number + 1, most_blur, listed);
    list_clusters(clusters, cluster->second_half, most_blur, listed);
}

static FacilityModel *model_of_clusters(const FacilityModel *whole, const FlowClusters *clusters,
                                        const Ints *listed)
{
    static const Space chords = {0};
    Place *places = NEW(Place, listed->count);
    double *rates = NEW(double, listed->count), *base_costs = NEW(double, listed->count);
    for (int i = 0; i < listed->count; i++) {
        const FlowCluster *cluster = &clusters->items[listed->items[i]];
        places[i] = (Place){.at = {cluster->centre.x, cluster->centre.y}, .xyz = cluster->centre};
        rates[i] = cluster->rate;
        base_costs[i] = cluster->base_cost;
    }
    TravelPlaces ends = {.space = &chords, .sites = whole->ways->travel->places->sites, .demand = places};
    FacilityModel *model =
        facility_model_over((Ways){.travel = travel_straight(ends, whole->site_count, listed->count),
                                   .rates = rates,
                                   .base_costs = base_costs});
    model->capacities = whole->capacities;
    model->min_loads = whole->min_loads;
    for (int i = 0; i < listed->count; i++)
        model->loads[i] = clusters->items[listed->items[i]].load;
    return model;
}

static FlowLevel level_new(const FlowTree *whole, const FlowClusters *clusters, double most_blur)
{
    FlowLevel level = {0};
    list_clusters(clusters, 0, most_blur, &level.clusters);
    level.tree = flow_tree_new(model_of_clusters(whole->model, clusters, &level.clusters), &whole->open);
    for (int i = 0; i < level.clusters.count; i++) {
        const FlowCluster *cluster = &clusters->items[level.clusters.items[i]];
        level.tree->unserved_ranks[flow_node_of(level.tree, i)] = cluster->unserved_rank;
        level.tree->unserved_costs[flow_node_of(level.tree, i)] = cluster->unserved_cost;
    }
    return level;
}

static FlowLevel level_of_points(FlowTree *tree, const FlowClusters *clusters)
{
    int count = tree->model->demand_count;
    FlowLevel level = {.tree = tree, .clusters = {.items = ints_filled(count, NONE), .count = count}};
    for (int number = 0; number < clusters->count; number++)
        if (clusters->items[number].second_half == NONE)
            level.clusters.items[clusters->items[number].demand] = number;
    return level;
}

/* By about how much the level misjudges the cost of a unit of load. */
static double error_of(const FlowClusters *clusters, const FlowLevel *level)
{
    double blur = 0, load = clusters->items[0].load;
    for (int i = 0; i < level->clusters.count; i++)
        blur += clusters->items[level->clusters.items[i]].blur;
    return blur / load * clusters->items[0].rate / load;
}

static void take_over(const FlowClusters *clusters, const FlowLevel *coarse, const FlowLevel *fine)
{
    flow_refine(clusters, coarse, fine);
    fine->tree->is_cold = false;
    fine->tree->start_error = error_of(clusters, coarse);
    fine->tree->work += coarse->tree->work;
}

/* The clusters that can be divided, most blurred first, with their negated blurs. */
static KeyedVector order_of_division(const FlowClusters *clusters)
{
    KeyedVector order = {0};
    for (int number = 0; number < clusters->count; number++)
        if (clusters->items[number].blur > 0)
            PUSH(order, (Keyed){-clusters->items[number].blur, number});
    sort_keyed(order.items, order.count);
    return order;
}

static void start_from_clusters(FlowTree *tree)
{
    FlowClusters clusters = flow_clusters_new(tree);
    KeyedVector order = order_of_division(&clusters);
    int64_t size = FEWEST_CLUSTERS;
    if (order.count < LEVEL_GROWTH * size)
        return;
    FlowLevel level = level_new(tree, &clusters, -order.items[size].key);
    flow_start_greedily(level.tree);
    while (flow_improve(level.tree) && (double)(LEVEL_GROWTH * size) < FINEST_SHARE * order.count) {
        size *= LEVEL_GROWTH;
        FlowLevel finer = level_new(tree, &clusters, -order.items[size].key);
        take_over(&clusters, &level, &finer);
        level = finer;
    }
    FlowLevel points = level_of_points(tree, &clusters);
    take_over(&clusters, &level, &points);
    for (int i = 0; i < tree->open.count; i++)
        tree->start_prices[tree->open.items[i]] = level.tree->prices[tree->open.items[i]].cost;
}

void flow_start(FlowTree *tree)
{
    flow_start_greedily(tree);
    if (!tree->atlas || tree->model->demand_count < FEWEST_POINTS || tree->open.count == 0 ||
        !flow_is_crowded(tree))
        return;
    Scope scope = scope_open();
    start_from_clusters(tree);
    scope_close(scope);
}
