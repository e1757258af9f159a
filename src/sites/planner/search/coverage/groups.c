#include "sites/planner/search/coverage/groups.h"

#include "base/random.h"

/* Each rank costs the flow a pass of its own. */
enum { MOST_OPTIONAL_RANKS = 5 };

/* A point that must be served starts as worth so many others. */
static const double NEED_FACTOR = 4;
static const double LEAST_NEED = 0.01;

static double saving_of(const FacilityModel *model, int demand)
{
    const Options *options = &model->options[demand];
    if (!model->is_coverage || !options->count || isinf(model->penalties[demand]))
        return 0;
    return MAX(model->penalties[demand] - options->costs[0], 0);
}

static PointGroup *single_points(const FacilityModel *model, bool has_load_limits)
{
    int count = model->demand_count;
    PointGroup *points = NEW(PointGroup, count);
    double savings = 0, total_load = doubles_sum(model->loads, count);
    for (int demand = 0; demand < count; demand++)
        savings += saving_of(model, demand);
    double scale = savings > 0 ? savings : count, reward = 0;
    if (model->least_served > 0)
        reward = scale / MAX(doubles_sum(model->weights, count), model->least_served);
    for (int demand = 0; demand < count; demand++) {
        PointGroup *point = &points[demand];
        point->takes_room = has_load_limits && model->loads[demand] > 0;
        point->load = point->takes_room ? model->loads[demand] : 1;
        point->weight = model->weights[demand];
        point->saving = saving_of(model, demand);
        point->is_needed = isinf(model->penalties[demand]);
        point->worth = point->saving + reward * point->weight;
        if (point->is_needed) {
            double need = point->takes_room ? MAX(point->load * count / total_load, LEAST_NEED) : 1;
            point->worth = need * NEED_FACTOR * scale / count;
        }
        if (!model->options[demand].count)
            point->worth = 0;
        poll_at(demand);
    }
    return points;
}

/* Returns the number of ranks. Each holds a like share of the load, but equals are not parted. */
static int rank_points(PointGroup *points, int count)
{
    KeyedVector order = {0};
    double total = 0, below = 0;
    for (int i = 0; i < count; i++)
        if (points[i].takes_room && points[i].worth > 0 && !points[i].is_needed) {
            PUSH(order, (Keyed){points[i].worth / points[i].load, i});
            total += points[i].load;
        }
    sort_keyed(order.items, order.count);
    int rank = 0;
    for (int i = 0; i < order.count; i++) {
        if (i > 0 && order.items[i].key > order.items[i - 1].key * (1 + FILTER_MARGIN) &&
            below >= total * (rank + 1) / MOST_OPTIONAL_RANKS)
            rank++;
        points[order.items[i].index].rank = rank;
        below += points[order.items[i].index].load;
    }
    int ranks = rank + 1;
    for (int i = 0; i < count; i++)
        if (points[i].is_needed && points[i].takes_room && order.count) {
            points[i].rank = rank + 1;
            ranks = rank + 2;
        }
    return ranks;
}

static int64_t fingerprint(const Options *options, const PointGroup *point)
{
    uint64_t sum = (uint64_t)point->rank;
    for (int i = 0; i < options->count; i++)
        sum += scramble((uint64_t)options->sites[i] + 1);
    return (int64_t)(sum >> 4 << 3) + (point->worth > 0 ? 4 : 0) + (point->is_needed ? 2 : 0) +
           point->takes_room;
}

/* `marks` is per site, and does not hold `b` yet. */
static bool have_same_sites(const FacilityModel *model, int a, int b, int *marks)
{
    const Options *first = &model->options[a], *second = &model->options[b];
    for (int i = 0; i < first->count; i++)
        marks[first->sites[i]] = b;
    for (int i = 0; i < second->count; i++)
        if (marks[second->sites[i]] != b)
            return false;
    return first->count == second->count;
}

/* Per point, the first one that is like it. */
static int *find_leaders(const FacilityModel *model, const PointGroup *points)
{
    int count = model->demand_count;
    int64_t *prints = NEW(int64_t, count);
    for (int demand = 0; demand < count; demand++) {
        prints[demand] = fingerprint(&model->options[demand], &points[demand]);
        poll_at(demand);
    }
    const int *order = order_by_id(prints, count);
    int *leaders = ints_identity(count), *marks = ints_filled(model->site_count, NONE);
    for (int i = 1; i < count; i++) {
        int before = order[i - 1], demand = order[i];
        if (prints[before] == prints[demand] && have_same_sites(model, before, demand, marks))
            leaders[demand] = leaders[before];
        poll_at(i);
    }
    return leaders;
}

static double least_cost_of(const FacilityModel *model)
{
    double cost = 0;
    for (int demand = 0; model->is_coverage && demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        cost += MIN(options->count ? options->costs[0] : INFINITY, model->penalties[demand]);
    }
    return cost;
}

PointGroups point_groups_new(const FacilityModel *model, bool has_load_limits)
{
    int count = model->demand_count;
    PointGroup *points = single_points(model, has_load_limits);
    PointGroups all = {
        .sites = lists_new(), .rank_count = rank_points(points, count), .least_cost = least_cost_of(model)};
    const int *leaders = find_leaders(model, points);
    int *group_of = ints_filled(count, NONE);
    for (int demand = 0; demand < count; demand++) {
        PointGroup point = points[demand];
        if (!(point.worth > 0))
            continue;
        int *index = &group_of[leaders[demand]];
        if (*index == NONE) {
            *index = all.groups.count;
            PUSH(all.groups, point);
            lists_append(&all.sites, model->options[demand].sites, model->options[demand].count);
        } else {
            PointGroup *group = &all.groups.items[*index];
            group->load += point.load;
            group->weight += point.weight;
            group->saving += point.saving;
            group->worth += point.worth;
        }
        group_of[demand] = *index;
        all.total_weight += point.weight;
        all.has_savings |= point.saving > 0;
        poll_at(demand);
    }
    all.group_of = group_of;
    all.members = lists_by_group(group_of, count, all.groups.count);
    all.of_site = lists_transpose(&all.sites, model->site_count);
    return all;
}
