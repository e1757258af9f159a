#include "stops/walking/spacing/spaced.h"

static void list_stretches(Spaced *spaced, Ground *ground)
{
    int kerb_count = ground->kerbs.list.count;
    Ints rows = {0};
    RESERVE(spaced->stretches, 1);
    spaced->frontages = NEW(Frontage, kerb_count);
    for (int kerb = 0; kerb < kerb_count; kerb++) {
        Frontage frontage = ground_frontage(ground, kerb);
        spaced->frontages[kerb].longest = frontage.longest;
        for (int i = 0; i < frontage.count; i++) {
            if (spaced->quota.weights[frontage.stretches[i].point] == 0)
                continue;
            PUSH(spaced->stretches, frontage.stretches[i]);
            PUSH(spaced->kerb_of, kerb);
            PUSH(rows, frontage.stretches[i].point);
            spaced->frontages[kerb].count++;
        }
    }
    for (int kerb = 0, first = 0; kerb < kerb_count; first += spaced->frontages[kerb++].count)
        spaced->frontages[kerb].stretches = spaced->stretches.items + first;
    spaced->of_row = lists_by_group(rows.items, rows.count, spaced->row_count);
    memory_free(rows.items);
}

static double cost_step(const Kerbs *kerbs)
{
    double *costs = NEW(double, kerbs->list.count);
    for (int kerb = 0; kerb < kerbs->list.count; kerb++)
        costs[kerb] = kerbs->list.items[kerb].cost;
    double step = common_step(costs, kerbs->list.count);
    memory_free(costs);
    return step;
}

Spaced spaced_new(Ground *ground, const Quota *quota)
{
    Spaced spaced = {
        .kerbs = &ground->kerbs, .spacing = ground->spacing, .row_count = ground->row_count, .quota = *quota};
    RESERVE(spaced.stands, 1);
    list_stretches(&spaced, ground);
    spaced.cheapest = INFINITY;
    for (int kerb = 0; kerb < ground->kerbs.list.count; kerb++)
        spaced.cheapest = MIN(spaced.cheapest, ground->kerbs.list.items[kerb].cost);
    double total = doubles_sum(quota->weights, spaced.row_count), lightest = INFINITY;
    for (int row = 0; row < spaced.row_count; row++)
        if (quota->weights[row] > 0)
            lightest = MIN(lightest, quota->weights[row]);
    if (quota_goal(quota) == GOAL_LEAST_COST) {
        spaced.needs_all = !quota_allows(quota, 0, 0, total - lightest);
        spaced.best = incumbent_new(MINIMISE, 0, cost_step(spaced.kerbs));
    } else {
        spaced.best = incumbent_new(MAXIMISE, total, common_step(quota->weights, spaced.row_count));
        incumbent_offer(&spaced.best, 0);
    }
    return spaced;
}

void spaced_offer(Spaced *spaced, const Stands *stands)
{
    bool *is_served = NEW(bool, spaced->row_count);
    double cost = 0, weight = 0;
    for (int i = 0; i < stands->count; i++) {
        Frontage near = frontage_at(spaced, stands->items[i]);
        for (int j = 0; j < near.count; j++)
            if (stretch_holds(near.stretches[j], stands->items[i].at))
                is_served[near.stretches[j].point] = true;
        cost += stand_cost(spaced, stands->items[i]);
        poll_at(i);
    }
    for (int row = 0; row < spaced->row_count; row++)
        if (is_served[row])
            weight += spaced->quota.weights[row];
    memory_free(is_served);
    if (!quota_allows(&spaced->quota, stands->count, cost, weight))
        return;
    double objective = quota_goal(&spaced->quota) == GOAL_LEAST_COST ? cost : weight;
    /* The same costs may add up to a little more in another order. */
    if (incumbent_offer(&spaced->best, objective) ||
        fabs(objective - spaced->best.objective) <= SUM_ERROR * objective)
        ASSIGN(spaced->stands, *stands);
}
