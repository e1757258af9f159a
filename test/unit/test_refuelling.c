/* Flow refuelling against brute force, with ties, one-way roads, free roads and driveways. */
#include <stdlib.h>

#include "refuel_cases.h"
#include "refuelling/bound/tree.h"

static void expect_method(Random *random, bool seeks_share, RefuelMethod method)
{
    const RefuelCase *instance = random_refuel_case(random, seeks_share);
    double optimum = refuel_optimum(instance);
    Outcome outcome = checked_refuelling(instance, method);
    if (method == REFUEL_AUTO || method == REFUEL_MIP)
        expect_optimum(outcome, optimum);
    else if (seeks_share)
        expect_between(outcome.bound, optimum, outcome.objective);
    else
        expect_between(outcome.objective, optimum, outcome.bound);
}

static void most_weight_is_optimal(Random *random)
{
    expect_method(random, false, REFUEL_AUTO);
}

static void least_cost_is_optimal(Random *random)
{
    expect_method(random, true, REFUEL_AUTO);
}

static void the_program_is_optimal(Random *random)
{
    expect_method(random, random_below(random, 2), REFUEL_MIP);
}

static void heuristics_are_feasible(Random *random)
{
    bool seeks_share = random_below(random, 2);
    expect_method(random, seeks_share, random_below(random, 4) ? REFUEL_GREEDY : REFUEL_LOCAL_SEARCH);
}

/*
 * The greedy plan is mostly optimal, and would hide a bound that cuts too much. This starts from the worst.
 */
static void the_tree_alone_is_optimal(Random *random)
{
    const RefuelCase *instance = random_refuel_case(random, random_below(random, 2));
    RefuelModel *model = refuelling_model(&instance->problem);
    bool is_open[REFUEL_SITES];
    for (int site = 0; site < REFUEL_SITES; site++)
        is_open[site] = instance->problem.seeks_share || instance->problem.is_required[site];
    EXPECT(offer_stations(model, is_open));
    Needs *needs = needs_new(model);
    EXPECT(needs_list(needs, INT_MAX));
    Mover *idle = mover_new(model);
    idle->free_sites.count = 0;
    /* With little memory it goes depth first. */
    size_t limit = current_memory->limit;
    if (random_below(random, 2))
        current_memory->limit = current_memory->used + 8192;
    StationTree *tree = station_tree_new(needs, idle);
    current_memory->limit = limit;
    station_tree_grow(tree, INT_MAX);
    expect_optimum(incumbent_outcome(&model->best), refuel_optimum(instance));
}

static int64_t served_weight(const RefuelCase *instance, const Stations *stations, int open)
{
    bool is_counted[REFUEL_FLOWS] = {0};
    int64_t weight = 0;
    for (int flow = 0; flow < instance->problem.flow_count; flow++) {
        int journey = stations->model->journey_of[flow];
        if (journey == NONE || is_counted[journey] || !stations_of_flow(instance, flow, open))
            continue;
        is_counted[journey] = true;
        weight += stations->weights[journey];
    }
    return weight;
}

static void stakes_are_what_a_flip_changes(Random *random)
{
    const RefuelCase *instance = random_refuel_case(random, true);
    RefuelModel *model = refuelling_model(&instance->problem);
    Stations stations = stations_new(model);
    for (int flips = random_below(random, 20); flips > 0; flips--) {
        int site = random_below(random, REFUEL_SITES);
        if (model->states[site] == SITE_FREE)
            stations_flip(&stations, site);
    }
    int open = 0;
    for (int site = 0; site < REFUEL_SITES; site++)
        open |= stations.is_open[site] << site;
    EXPECT(stations.served == served_weight(instance, &stations, open));
    for (int site = 0; site < REFUEL_SITES; site++)
        if (model->states[site] == SITE_FREE)
            EXPECT(stations.stakes[site] ==
                   llabs(served_weight(instance, &stations, open ^ 1 << site) - stations.served));
}

/* Closing a need's sites must lose the flow, and no such set may have less supply. */
static void the_weakest_need_is_a_minimum_cut(Random *random)
{
    RefuelCase *instance = random_refuel_case(random, true);
    instance->problem.weights = doubles_filled(REFUEL_FLOWS, 1);
    RefuelModel *model = refuelling_model(&instance->problem);
    if (instance->problem.flow_count == 0 || model->journey_of[0] == NONE)
        return;
    double values[REFUEL_SITES];
    int usable = 0;
    for (int site = 0; site < REFUEL_SITES; site++) {
        values[site] = random_below(random, 9) / 16.0;
        usable |= (list_size(&model->journeys_at, site) > 0) << site;
    }
    Needs *needs = needs_new(model);
    EXPECT(needs_list(needs, INT_MAX));
    needs_weigh(needs, values);
    WeakestNeed weakest = weakest_need(needs, model->journey_of[0]);
    EXPECT_EQUAL(MIN(weakest.supply, 1.0), MIN(least_cut(instance, 0, usable, values), 1.0));
    if (weakest.need == NONE)
        return;
    FOR_ITEMS (site, &needs->sites, weakest.need)
        usable &= ~(1 << site);
    EXPECT(!stations_of_flow(instance, 0, usable));
}

static void rounding_stops_at_the_deadline(Random *random)
{
    Mover *mover = mover_new(refuelling_model(&random_refuel_case(random, false)->problem));
    double deadline = current_run->deadline;
    current_run->deadline = 0;
    mover_round(mover, doubles_filled(REFUEL_SITES, 1));
    EXPECT(mover->stations.open.count <= 3);
    run_restore(deadline);
}

int main(void)
{
    TRIALS(most_weight_is_optimal, 400);
    TRIALS(least_cost_is_optimal, 150);
    TRIALS(the_program_is_optimal, 100);
    TRIALS(heuristics_are_feasible, 60);
    TRIALS(the_tree_alone_is_optimal, 300);
    TRIALS(stakes_are_what_a_flip_changes, 150);
    TRIALS(the_weakest_need_is_a_minimum_cut, 500);
    TRIALS(rounding_stops_at_the_deadline, 100);
    return finish_tests();
}
