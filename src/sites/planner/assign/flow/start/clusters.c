/*
 * Clusters are cut through their centre of mass, across the axis along which that spreads most. A point's
 * mass is half its load and half its rate, the cost of a unit of its distance. The rate per load is a fourth
 * axis, as those who pay little are sent further.
 */
#include "sites/planner/assign/flow/start/clusters.h"

#include "sites/planner/core/ways.h"

enum {
    AXES = 4,
    RATE_AXIS = 3,
    DEEPEST_UNEVEN_CUT = 40, /* below this depth clusters are halved by count, which bounds the recursion */
    WORK_PER_MEMBER = 6
};

/* A rate that is e times as high counts as this share of the spread of all points. */
static const double RATE_REACH = 0.02;
/* Rates below this share of the mean are all alike. */
static const double LEAST_RATE = 1e-3;

typedef struct {
    double at[AXES], mass;
    int demand;
} Member;

typedef struct {
    double mean[AXES], deviation, mass;
    int widest_axis;
} Spread;

static Spread spread_of(const Member *members, int count)
{
    Spread spread = {0};
    double sums[AXES] = {0}, squares[AXES] = {0}, variance = 0;
    for (int i = 0; i < count; i++) {
        spread.mass += members[i].mass;
        for (int axis = 0; axis < AXES; axis++) {
            double offset = members[i].at[axis] - members[0].at[axis];
            sums[axis] += members[i].mass * offset;
            squares[axis] += members[i].mass * offset * offset;
        }
    }
    for (int axis = 0; axis < AXES; axis++) {
        double offset = sums[axis] / spread.mass;
        spread.mean[axis] = members[0].at[axis] + offset;
        squares[axis] = squares[axis] / spread.mass - offset * offset;
        if (squares[axis] > 0)
            variance += squares[axis];
        if (squares[axis] > squares[spread.widest_axis])
            spread.widest_axis = axis;
    }
    spread.deviation = sqrt(variance);
    return spread;
}

/* Moves those below the mean to the front, and returns their number. */
static int cut_members(Member *members, int count, const Spread *spread)
{
    int axis = spread->widest_axis, below = 0;
    for (int i = 0; i < count; i++) {
        if (members[i].at[axis] < spread->mean[axis]) {
            SWAP(Member, members[i], members[below]);
            below++;
        }
    }
    return below;
}

static FlowCluster single_point(const FlowTree *tree, int demand)
{
    const Ways *ways = tree->model->ways;
    int point = flow_node_of(tree, demand);
    return (FlowCluster){.centre = ways->travel->places->demand[demand].xyz,
                         .load = tree->model->loads[demand],
                         .rate = ways->rates[demand],
                         .base_cost = ways_cost(ways, demand, 0),
                         .unserved_cost = tree->unserved_costs[point],
                         .unserved_rank = tree->unserved_ranks[point],
                         .second_half = NONE,
                         .demand = demand};
}

static FlowCluster merged(const FlowCluster *a, const FlowCluster *b)
{
    double rate = a->rate + b->rate;
    return (FlowCluster){.centre = vec_between(a->centre, b->centre, rate > 0 ? b->rate / rate : 0.5),
                         .load = a->load + b->load,
                         .rate = rate,
                         .base_cost = a->base_cost + b->base_cost,
                         .unserved_cost = a->unserved_cost + b->unserved_cost,
                         .unserved_rank = MAX(a->unserved_rank, b->unserved_rank),
                         .demand = NONE};
}

static void add_cluster(FlowTree *tree, FlowClusters *clusters, Member *members, int count, int depth)
{
    int number = clusters->count++;
    poll_at(number);
    if (count == 1) {
        clusters->items[number] = single_point(tree, members[0].demand);
        return;
    }
    Spread spread = spread_of(members, count);
    int below = cut_members(members, count, &spread);
    if (below == 0 || below == count || depth > DEEPEST_UNEVEN_CUT)
        below = count / 2;
    tree->work += WORK_PER_MEMBER * (int64_t)count;
    add_cluster(tree, clusters, members, below, depth + 1);
    int second_half = clusters->count;
    add_cluster(tree, clusters, members + below, count - below, depth + 1);

    const FlowCluster *a = &clusters->items[number + 1], *b = &clusters->items[second_half];
    FlowCluster whole = merged(a, b);
    whole.second_half = second_half;
    whole.blur = MAX(spread.mass * spread.deviation, MAX(a->blur, b->blur));
    clusters->items[number] = whole;
}

FlowClusters flow_clusters_new(FlowTree *tree)
{
    const FacilityModel *model = tree->model;
    Member *members = NEW(Member, model->demand_count);
    int count = 0;
    double load = 0, rate = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        const Options *options = &model->options[demand];
        if (model->loads[demand] == 0 || (options->count == 0 && options->beyond == INFINITY))
            continue;
        Vec3 at = model->ways->travel->places->demand[demand].xyz;
        members[count++] = (Member){.at = {at.x, at.y, at.z}, .mass = model->loads[demand], .demand = demand};
        load += model->loads[demand];
        rate += model->ways->rates[demand];
    }
    FlowClusters clusters = {0};
    if (count > 0 && rate > 0) {
        double reach = RATE_REACH * spread_of(members, count).deviation;
        for (int i = 0; i < count; i++) {
            double by_rate = model->ways->rates[members[i].demand] / rate * load;
            members[i].at[RATE_AXIS] = reach * log(MIN(by_rate / members[i].mass, DBL_MAX) + LEAST_RATE);
            members[i].mass = (members[i].mass + by_rate) / 2;
        }
        RESERVE(clusters, 2 * (int64_t)count);
        add_cluster(tree, &clusters, members, count, 0);
    }
    memory_free(members);
    return clusters;
}
