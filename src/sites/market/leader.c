#include "sites/market/leader.h"

/* Equal costs are a step too, whatever their digits. */
static double cost_step_of(const Market *market)
{
    int count = market->candidates.count;
    double *costs = NEW(double, count);
    for (int i = 0; i < count; i++)
        costs[i] = market->problem->costs[market->candidates.items[i]];
    count = sort_distinct(costs, count);
    double step = count == 1 ? costs[0] : common_step(costs, count);
    memory_free(costs);
    return step;
}

Leader leader_new(const Market *market)
{
    const MarketProblem *problem = market->problem;
    Leader leader = {.market = market, .cost_step = cost_step_of(market), .sites = ints_with_room(8)};
    for (int site = 0; site < market->site_count; site++)
        if (problem->roles[site] == SITE_REQUIRED)
            leader.required_cost += problem->costs[site];
    leader.limits = (SiteRoom){.count = problem->max_new,
                               .cost = limit_with_tolerance(problem->budget) - leader.required_cost};
    if (room_is_overrun(leader.limits))
        fail(FAILURE_INPUT, "Required sites count toward the budget; give those that exist a cost of 0.",
             "the required sites cost %.15g, but the budget is %.15g", leader.required_cost, problem->budget);
    if (problem->has_target) {
        leader.target_gain = problem->target * market->reachable * (1 - LIMIT_TOLERANCE) - market->held;
        leader.best = incumbent_new(MINIMISE, 0, leader.cost_step);
    } else {
        leader.best = incumbent_new(MAXIMISE, market->most_gain, market->gain_step);
    }
    leader_offer(&leader, &(Ints){0});
    return leader;
}

SiteRoom room_to_beat(const Leader *leader)
{
    SiteRoom room = leader->limits;
    /* A limit on tiny costs may round to the cost itself. */
    if (leader->market->problem->has_target && isfinite(leader->best.objective))
        room.cost =
            MIN(room.cost, MIN(incumbent_limit(&leader->best), nextafter(leader->best.objective, -1)));
    return room;
}

double gain_to_beat(const Leader *leader)
{
    if (leader->market->problem->has_target)
        return leader->target_gain;
    return MAX(incumbent_limit(&leader->best), nextafter(leader->best.objective, INFINITY));
}

bool leader_offer(Leader *leader, const Ints *sites)
{
    const Market *market = leader->market;
    INVARIANT(sites->count <= leader->limits.count);
    double gain = gain_of_sites(market, sites), objective = gain;
    leader->most_gain = MAX(leader->most_gain, gain);
    if (market->problem->has_target) {
        if (gain < leader->target_gain)
            return false;
        objective = cost_of_new_sites(market, sites);
    }
    bool is_better = incumbent_offer(&leader->best, objective);
    bool wins_tie = gain > leader->gain || (gain == leader->gain && sites->count < leader->sites.count);
    if (is_better || (objective == leader->best.objective && wins_tie)) {
        ASSIGN(leader->sites, *sites);
        leader->gain = gain;
    }
    return is_better;
}
