/*
 * The optimum of the groups' problem bounds nothing, but its multipliers do. Give each point i of a group the
 * multiplier u(i) = weight(i) * reach, where reach is the group's multiplier per unit of weight. As in
 * bound.c,
 *
 *     sum of all u(i) - sum of r(j) over the required sites and the best others, p in all
 *
 * is a bound for the whole problem, with r(j) = sum over i of weight(i) * max(0, reach - distance(i, j)). It
 * stays one if r(j) is overrated, which surplus_at does in order to take most groups in a single step.
 *
 * Invariant: the groups divide the entries of the index into runs, and a group's points lie within its radius
 * of its centroid.
 */
#include "sites/median/groups.h"

#include "base/heap.h"
#include "travel/straight.h"

static DemandGroup group_of(const Groups *groups, int first, int count)
{
    const IndexEntry *entries = groups->index.entries + first;
    DemandGroup group = {.first = first, .count = count, .centroid = entries[0].xyz};
    for (int i = 0; i < count; i++) {
        double weight = groups->whole->weights[entries[i].item];
        group.weight += weight;
        group.centroid = vec_between(group.centroid, entries[i].xyz, weight > 0 ? weight / group.weight : 0);
        poll_at(i);
    }
    double squared_radius = 0;
    for (int i = 0; i < count; i++)
        squared_radius = MAX(squared_radius, chord_squared(group.centroid, entries[i].xyz));
    group.radius = sqrt(squared_radius);
    return group;
}

/* Halves the group that distorts most, as the index does. Its leaves are in no order, and fall apart into
 * points. */
static void split_groups(Groups *groups, int wanted)
{
    Heap heap = heap_new();
    PUSH(groups->groups, group_of(groups, 0, groups->index.count));
    heap_push(&heap, 0, 0);
    while (heap.count && groups->groups.count < wanted) {
        int split = heap_pop(&heap).index;
        DemandGroup old = groups->groups.items[split];
        int parts = old.count > INDEX_LEAF_SIZE ? 2 : old.count;
        host_poll();
        for (int part = 0; part < parts; part++) {
            int from = (int)((int64_t)old.count * part / parts);
            int to = (int)((int64_t)old.count * (part + 1) / parts);
            DemandGroup group = group_of(groups, old.first + from, to - from);
            int at = split;
            if (part == 0) {
                groups->groups.items[split] = group;
            } else {
                at = groups->groups.count;
                PUSH(groups->groups, group);
            }
            if (group.weight * group.radius > 0)
                heap_push(&heap, -group.weight * group.radius, at);
        }
    }
    memory_free(heap.items);
}

/* On the ellipsoid the centroid lies below the surface, so the mean of the coordinates stands for it. */
static Place centre_of(const Groups *groups, const DemandGroup *group)
{
    const PointIndex *index = &groups->index;
    Point at = index->places[index->entries[group->first].item].at;
    double total = 0;
    for (int i = 0; i < group->count; i++) {
        int demand = index->entries[group->first + i].item;
        double weight = groups->whole->weights[demand];
        total += weight;
        at =
            space_between(index->space, at, index->places[demand].at, weight > 0 ? weight / total : 0, false);
        poll_at(group->first + i);
    }
    return place_of(index->space, at);
}

static int grouped_points(const Groups *groups)
{
    int count = 0;
    for (int i = 0; i < groups->groups.count; i++)
        count += groups->groups.items[i].count;
    return count;
}

Groups groups_new(const SiteProblem *whole, int count)
{
    const Travel *travel = whole->travel;
    Groups groups = {.whole = whole,
                     .problem = *whole,
                     .index =
                         index_build(travel->places->space, travel->places->demand, travel->demand_count)};
    split_groups(&groups, count);
    INVARIANT(grouped_points(&groups) == travel->demand_count);
    count = groups.groups.count;
    Place *centres = NEW(Place, count);
    double *weights = NEW(double, count);
    for (int i = 0; i < count; i++) {
        centres[i] = centre_of(&groups, &groups.groups.items[i]);
        weights[i] = groups.groups.items[i].weight;
    }
    TravelPlaces places = *travel->places;
    places.demand = centres;
    groups.problem.travel = travel_straight(places, travel->site_count, count);
    groups.problem.weights = weights;
    groups.problem.demand_ids = NULL;
    return groups;
}

/* The multiplier per unit of weight: how far the group's points are willing to go. */
static double reach_of(const Groups *groups, const double *multipliers, int group)
{
    double weight = groups->groups.items[group].weight;
    return weight > 0 ? MIN(multipliers[group] / weight, groups->whole->travel->longest) : 0;
}

double *groups_spread(const Groups *groups, const double *multipliers)
{
    double *spread = NEW(double, groups->index.count);
    for (int i = 0; i < groups->groups.count; i++) {
        DemandGroup group = groups->groups.items[i];
        for (int entry = group.first; entry < group.first + group.count; entry++) {
            int demand = groups->index.entries[entry].item;
            spread[demand] = groups->whole->weights[demand] * reach_of(groups, multipliers, i);
            poll_at(entry);
        }
    }
    return spread;
}

/*
 * At least what the points would pay above their distances to the site. A chord is no longer than a distance,
 * and is convex, so the centroid can stand for a group that is wholly in reach.
 */
static double surplus_at(const Groups *groups, const DemandGroup *group, double reach, Vec3 site)
{
    double chord = sqrt(chord_squared(group->centroid, site)), surplus = 0;
    if (chord + group->radius <= reach)
        return group->weight * (reach - chord);
    for (int i = 0; i < group->count; i++) {
        const IndexEntry *entry = &groups->index.entries[group->first + i];
        surplus +=
            groups->whole->weights[entry->item] * MAX(reach - sqrt(chord_squared(entry->xyz, site)), 0);
        poll_at(i);
    }
    return surplus;
}

/* Those that open are the required sites, and then those that collect most. */
static double collected_by_best(const SiteProblem *problem, const double *collected, int p)
{
    int count = problem->travel->site_count;
    Keyed *ranking = NEW(Keyed, count);
    for (int site = 0; site < count; site++)
        ranking[site] = (Keyed){problem->required[site] ? -INFINITY : -collected[site], site};
    select_smallest(ranking, count, p);
    double total = 0;
    for (int i = 0; i < MIN(p, count); i++)
        total += collected[ranking[i].index];
    return total;
}

double groups_bound(const Groups *groups, const double *multipliers, int p)
{
    Scope scope = scope_open();
    const Travel *travel = groups->whole->travel;
    PointIndex sites = index_build(travel->places->space, travel->places->sites, travel->site_count);
    double *collected = NEW(double, travel->site_count), willing = 0;
    Ints near = {0};
    for (int i = 0; i < groups->groups.count && !out_of_time(); i++) {
        const DemandGroup *group = &groups->groups.items[i];
        double reach = reach_of(groups, multipliers, i);
        willing += group->weight * reach;
        /* Each point may have moved the centroid by a rounding error. */
        reach += group->count * space_resolution(travel->places->space,
                                                 groups->problem.travel->places->demand[i].at,
                                                 reach + group->radius);
        index_near_segment(&sites, group->centroid, group->centroid, reach + group->radius, &near);
        for (int j = 0; j < near.count; j++)
            collected[near.items[j]] +=
                surplus_at(groups, group, reach, travel->places->sites[near.items[j]].xyz);
    }
    double paid_out = collected_by_best(groups->whole, collected, p);
    double bound = willing - paid_out - RUNNING_SUM_ERROR * (willing + paid_out);
    scope_close(scope);
    return current_run->hit_deadline ? -INFINITY : bound;
}
