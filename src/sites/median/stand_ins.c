/*
 * Of the demand around a site s, the nearest point c stands for all, with their whole weight. Where ways are
 * the same in both directions, any site j has
 *
 *     distance(c, j) <= distance(c, s) + distance(i, s) + distance(i, j)
 *
 * for each point i of the group. So moving i to c makes no choice of sites dearer by more than its weight
 * times the first two terms. Their sum is the displacement, and a bound for the stand-ins less that is one
 * for the whole problem.
 *
 * Invariant: the stand-ins are demand points, so sites that serve all demand serve them too.
 */
#include "sites/median/stand_ins.h"

StandIns stand_ins_new(const SiteProblem *whole, const Keyed *nearest)
{
    Travel *travel = whole->travel;
    int *group_of_site = ints_filled(travel->site_count, NONE);
    double *weights = NEW(double, travel->site_count);
    Ints points = {0};
    for (int demand = 0; demand < travel->demand_count; demand++) {
        INVARIANT(nearest[demand].index != NONE);
        int *group = &group_of_site[nearest[demand].index];
        if (*group == NONE) {
            *group = points.count;
            PUSH(points, demand);
        }
        if (nearest[demand].key < nearest[points.items[*group]].key)
            points.items[*group] = demand;
        weights[*group] += whole->weights[demand];
        poll_at(demand);
    }
    double displacement = 0;
    for (int demand = 0; demand < travel->demand_count; demand++) {
        int stand_in = points.items[group_of_site[nearest[demand].index]];
        if (stand_in != demand)
            displacement += whole->weights[demand] * (nearest[demand].key + nearest[stand_in].key);
        poll_at(demand);
    }
    memory_free(group_of_site);

    StandIns stand_ins = {.problem = *whole,
                          .displacement =
                              travel->is_spatial && travel->is_symmetric ? displacement : INFINITY};
    stand_ins.problem.travel = travel_for_demand(travel, &points);
    stand_ins.problem.weights = weights;
    stand_ins.problem.demand_ids = NULL;
    return stand_ins;
}

Keyed *nearest_of_sample(Travel *travel, int count)
{
    const Keyed *closest = closest_sites(travel);
    if (count >= travel->site_count)
        return COPY(closest, travel->demand_count);
    bool *is_sampled = NEW(bool, travel->site_count);
    for (int64_t i = 0; i < count; i++)
        is_sampled[closest[i * travel->demand_count / count].index] = true;
    Ints sample = flagged_indices(is_sampled, travel->site_count);
    Keyed *nearest = nearest_sites(travel, &sample);
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (nearest[demand].index == NONE)
            nearest[demand] = closest[demand];
    memory_free(is_sampled);
    memory_free(sample.items);
    return nearest;
}

/* A bound that has met its objective was raised to it, by up to the tolerance. */
double stand_ins_bound(const StandIns *stand_ins, double bound)
{
    return bound - stand_ins->displacement - OPTIMALITY_TOLERANCE * (bound + stand_ins->displacement);
}
