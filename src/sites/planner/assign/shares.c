/*
 * The flow knows no least_served, so a reward per unit of weight is added to the penalties. Each reward gives
 * a line that bounds the cost from below. The next is tried where the lines of a flow that serves too little
 * and of one that serves enough meet. When no flow lies below that point, the blend of the two is optimal.
 */
#include "sites/planner/assign/shares.h"

#include "sites/planner/assign/flow/transport.h"

/* Rewards grow by this factor until enough is served; all raises together span the digits of a double. */
static const double REWARD_GROWTH = 32;
enum { MOST_RAISES = 11, MOST_REFINEMENTS = 20 };

typedef struct {
    Servings servings;
    double cost, weight; /* the cost is counted from that of serving nobody who has a penalty */
} RewardedFlow;

static bool flow_with_reward(FacilityModel *model, const Ints *open, double reward, RewardedFlow *flow)
{
    double *penalties = model->penalties, *raised = NEW(double, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        raised[demand] = penalties[demand] + reward * model->weights[demand];
    RESERVE(flow->servings, 8);
    flow->servings.count = 0;
    model->penalties = raised;
    bool fits = transport_serve(model, open, &flow->servings, NULL);
    model->penalties = penalties;
    memory_free(raised);
    flow->cost = flow->weight = 0;
    for (int i = 0; fits && i < flow->servings.count; i++) {
        Serving serving = flow->servings.items[i];
        double saved = isfinite(penalties[serving.demand]) ? penalties[serving.demand] : 0;
        flow->cost += serving.share * (serving.cost - saved);
        flow->weight += serving.share * model->weights[serving.demand];
    }
    return fits;
}

static double first_reward(const FacilityModel *model)
{
    double costs = 0, weight = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        if (options->count > 0)
            costs += fabs(options->costs[options->count - 1]);
        weight += model->weights[demand];
    }
    return costs > 0 && weight > 0 ? costs / weight : 1;
}

static void blend(const FacilityModel *model, const RewardedFlow *scant, const RewardedFlow *ample,
                  Servings *servings)
{
    double wanted = model->least_served * (1 + SUM_ERROR);
    double part = MIN((wanted - scant->weight) / (ample->weight - scant->weight), 1.0);
    ASSIGN(*servings, ample->servings);
    if (part == 1)
        return;
    int *demand_of = NEW(int, servings->count);
    for (int i = 0; i < servings->count; i++) {
        servings->items[i].share *= part;
        demand_of[i] = servings->items[i].demand;
    }
    Lists by_demand = lists_by_group(demand_of, servings->count, model->demand_count);
    for (int i = 0; i < scant->servings.count; i++) {
        Serving serving = scant->servings.items[i];
        serving.share *= 1 - part;
        int same = NONE;
        FOR_ITEMS (other, &by_demand, serving.demand)
            if (servings->items[other].site == serving.site)
                same = other;
        if (same == NONE)
            PUSH(*servings, serving);
        else
            servings->items[same].share = MIN(servings->items[same].share + serving.share, 1.0);
    }
}

static bool serve_enough(FacilityModel *model, const Ints *open, Servings *servings)
{
    RewardedFlow scant = {0}, ample = {0}, next = {0};
    if (!flow_with_reward(model, open, 0, &ample))
        return false;
    if (ample.weight >= model->least_served) {
        ASSIGN(*servings, ample.servings);
        return true;
    }
    double reward = first_reward(model);
    for (int raise = 0; ample.weight < model->least_served; raise++) {
        SWAP(RewardedFlow, scant, ample);
        if (raise == MOST_RAISES || !flow_with_reward(model, open, reward, &ample))
            return false;
        reward *= REWARD_GROWTH;
    }
    for (int i = 0; i < MOST_REFINEMENTS && !out_of_time(); i++) {
        reward = (ample.cost - scant.cost) / (ample.weight - scant.weight);
        if (reward <= 0 || !flow_with_reward(model, open, reward, &next))
            break;
        double gain = (ample.cost - reward * ample.weight) - (next.cost - reward * next.weight);
        if (gain <= RUNNING_SUM_ERROR * (fabs(ample.cost) + reward * ample.weight))
            break;
        if (next.weight < model->least_served)
            SWAP(RewardedFlow, scant, next);
        else
            SWAP(RewardedFlow, ample, next);
    }
    blend(model, &scant, &ample, servings);
    return true;
}

bool serve_in_shares(FacilityModel *model, const Ints *open, Servings *servings)
{
    if (model->least_served <= 0)
        return transport_serve(model, open, servings, NULL);
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    bool found = serve_enough(model, open, servings);
    scope_close(scope);
    return found;
}
