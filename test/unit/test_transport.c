/* Flows from given sites against a linear program, and the search over them against brute force. */
#include "facility_cases.h"
#include "mip/mip.h"
#include "sites/planner/assign/flow/greedy.h"
#include "sites/planner/assign/flow/simplex.h"
#include "sites/planner/assign/flow/start/levels.h"
#include "sites/planner/assign/flow/transport.h"
#include "sites/planner/assign/flow/weight.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/core/ways.h"
#include "sites/planner/search/flows/flows.h"
#include "sites/planner/strategy.h"
#include "travel/straight.h"

enum { FLOW_FEATURES = WITH_LOAD_LIMITS | WITH_PENALTIES | WITH_RADIUS | WITH_DECIMALS | WITH_MOST_WEIGHT };

typedef struct {
    Model program;
    int **columns; /* by point and open site; NONE out of reach */
} FlowProgram;

static FlowProgram flow_program(const FacilityCase *instance, const Ints *open)
{
    const FacilityModel *model = instance->model;
    FlowProgram flow = {.program = model_new(), .columns = NEW(int *, model->demand_count)};
    for (int demand = 0; demand < model->demand_count; demand++) {
        flow.columns[demand] = ints_filled(open->count, NONE);
        for (int i = 0; i < open->count; i++) {
            double cost = instance->costs[demand][open->items[i]];
            if (cost == INFINITY)
                continue;
            flow.columns[demand][i] = model_add_column(&flow.program, cost, 0, 1, false);
            model_add_term(&flow.program, flow.columns[demand][i], 1);
        }
        bool may_skip = isfinite(model->penalties[demand]);
        int skip =
            model_add_column(&flow.program, may_skip ? model->penalties[demand] : 0, 0, may_skip, false);
        model_add_term(&flow.program, skip, 1);
        model_close_row(&flow.program, 1, 1);
    }
    for (int i = 0; i < open->count; i++) {
        for (int demand = 0; demand < model->demand_count; demand++)
            if (flow.columns[demand][i] != NONE)
                model_add_term(&flow.program, flow.columns[demand][i], model->loads[demand]);
        model_close_row(&flow.program, model->min_loads[open->items[i]], model->capacities[open->items[i]]);
    }
    return flow;
}

static void demand_weight(FlowProgram *flow, const FacilityModel *model, const Ints *open, double weight)
{
    for (int demand = 0; demand < model->demand_count; demand++)
        for (int i = 0; i < open->count; i++)
            if (flow->columns[demand][i] != NONE)
                model_add_term(&flow->program, flow->columns[demand][i], model->weights[demand]);
    model_close_row(&flow->program, weight, INFINITY);
}

static double program_optimum(FlowProgram *flow)
{
    MipResult result = lp_solve(&flow->program, (MipOptions){0});
    return result.values ? result.objective : INFINITY;
}

static Ints random_open_sites(Random *random, const FacilityModel *model)
{
    Ints open = ints_with_room(model->site_count);
    for (int site = 0; site < model->site_count; site++)
        if (random_below(random, 4) > 0)
            PUSH(open, site);
    return open;
}

static double service_cost(const FacilityModel *model, const Ints *open, const Servings *servings)
{
    double cost = facility_cost(model, open, servings);
    for (int i = 0; i < open->count; i++)
        cost -= model->opening_costs[open->items[i]];
    return cost;
}

static void expect_cost(double cost, double optimum)
{
    if (isfinite(optimum))
        EXPECT_NEAR(cost, optimum, 1e-7 * (1 + fabs(optimum)));
    else
        EXPECT(cost == optimum);
}

/* The Lagrangian bound of these prices. */
static double dual_value(const FacilityCase *instance, const Ints *open, const double *prices)
{
    const FacilityModel *model = instance->model;
    double value = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        double least = model->penalties[demand];
        for (int i = 0; i < open->count; i++) {
            int site = open->items[i];
            least = MIN(least, instance->costs[demand][site] + prices[site] * model->loads[demand]);
        }
        value += least;
    }
    for (int i = 0; i < open->count; i++) {
        int site = open->items[i];
        if (fabs(prices[site]) > 1e-9)
            value -= prices[site] * (prices[site] > 0 ? model->capacities[site] : model->min_loads[site]);
    }
    return value;
}

static FacilityCase *random_split_case(Random *random, unsigned possible, unsigned certain)
{
    unsigned features = random_facility_features(random, possible, certain | WITH_SPLIT);
    return random_facility_case(random, random_between(random, 1, 12), random_between(random, 1, 30),
                                features);
}

static void flow_is_optimal_with_its_duals(Random *random)
{
    FacilityCase *instance = random_split_case(random, FLOW_FEATURES, 0);
    FacilityModel *model = instance->model;
    Ints open = random_open_sites(random, model);
    FlowProgram flow = flow_program(instance, &open);
    double optimum = program_optimum(&flow), *prices = NEW(double, model->site_count);
    Servings servings = {0};
    EXPECT(transport_serve(model, &open, &servings, prices) == isfinite(optimum));
    if (!isfinite(optimum))
        return;
    expect_cost(service_cost(model, &open, &servings), optimum);
    expect_cost(dual_value(instance, &open, prices), optimum);
    int shared = 0;
    for (int i = 1; i < servings.count; i++)
        shared += servings.items[i].demand == servings.items[i - 1].demand;
    EXPECT(shared < MAX(open.count, 1));
}

static void flow_serves_the_least_weight(Random *random)
{
    FacilityCase *instance = random_split_case(random, FLOW_FEATURES | WITH_COVERAGE, WITH_LEAST_SERVED);
    FacilityModel *model = instance->model;
    Ints open = random_open_sites(random, model);
    FlowProgram flow = flow_program(instance, &open);
    demand_weight(&flow, model, &open, model->least_served);
    double optimum = program_optimum(&flow);
    Servings servings = {0};
    Transport result = transport_solve(model, &open, &servings);
    EXPECT(result.is_feasible == isfinite(optimum));
    expect_cost(result.bound, optimum);
    if (result.is_feasible) {
        expect_cost(service_cost(model, &open, &servings), optimum);
        expect_cost(result.cost, optimum);
    }
}

static void most_weight_comes_before_cost(Random *random)
{
    FacilityCase *instance = random_split_case(random, WITH_RADIUS | WITH_DECIMALS, WITH_CAPACITIES);
    FacilityModel *model = instance->model;
    model->penalties = NEW(double, model->demand_count);
    Ints open = random_open_sites(random, model);
    FlowProgram most = flow_program(instance, &open), cheapest = flow_program(instance, &open);
    for (int demand = 0; demand < model->demand_count; demand++)
        for (int i = 0; i < open.count; i++)
            if (most.columns[demand][i] != NONE)
                most.program.columns.items[most.columns[demand][i]].cost = -model->weights[demand];
    double weight = -program_optimum(&most);
    demand_weight(&cheapest, model, &open, weight * (1 - LIMIT_TOLERANCE));
    double optimum = program_optimum(&cheapest);

    Servings servings = {0};
    Transport result = transport_serve_most(model, &open, &servings);
    model->least_served = weight * (1 - CHECK_TOLERANCE);
    expect_cost(result.weight, weight);
    expect_cost(service_cost(model, &open, &servings), optimum);
    expect_cost(result.bound, optimum);
}

static void equal_loads_give_whole_shares(Random *random)
{
    FacilityModel *model = random_split_case(random, WITH_RADIUS | WITH_DECIMALS | WITH_PENALTIES, 0)->model;
    for (int demand = 0; demand < model->demand_count; demand++)
        model->loads[demand] = 0.1;
    for (int site = 0; site < model->site_count; site++)
        model->capacities[site] = random_below(random, 8) / 10.0;
    Ints open = random_open_sites(random, model);
    Servings servings = {0};
    if (!transport_serve(model, &open, &servings, NULL))
        return;
    EXPECT(isfinite(facility_cost(model, &open, &servings)));
    for (int i = 0; i < servings.count; i++)
        EXPECT(servings.items[i].share == 1);
}

static void restarts_match_fresh_flows(Random *random)
{
    FacilityModel *model = random_split_case(random, FLOW_FEATURES | WITH_LEAST_SERVED, 0)->model;
    Ints open = random_open_sites(random, model);
    FlowTree *tree = flow_tree_new(model, &open), *copy = flow_tree_new(model, &open);
    Servings servings = {0};
    for (int step = 0; step < 12; step++) {
        int site = random_below(random, model->site_count);
        flow_tree_copy(copy, tree);
        SWAP(FlowTree *, tree, copy);
        if (flow_is_open(tree, site))
            flow_tree_close(tree, site);
        else
            flow_tree_open(tree, site);
        Transport fresh = transport_solve(model, &tree->open, &servings);
        EXPECT(flow_solve(tree, &servings).is_feasible == fresh.is_feasible);
        if (fresh.is_feasible)
            expect_cost(service_cost(model, &tree->open, &servings), fresh.cost);
    }
}

static void fixed_sites_are_proven_without_a_round(Random *random)
{
    unsigned possible = FLOW_FEATURES | WITH_LEAST_SERVED | WITH_SPLIT | WITH_HUGE_COSTS;
    FacilityCase *instance =
        random_facility_case(random, 4, 7, random_facility_features(random, possible, WITH_CAPACITIES));
    FacilityModel *model = instance->model;
    static const bool all[] = {true, true, true, true};
    model->rules.is_required = all;
    double optimum = facility_optimum(instance);
    FacilityPlan plan = facility_plan_new(model);
    solve_facilities(model, &plan, (PlannerOptions){.method = SITES_AUTO, .rounds = 0});
    EXPECT(plan.best.bound <= optimum + 1e-9 * fabs(optimum));
    if (facility_plan_exists(&plan))
        expect_valid_facility_plan(instance, &plan);
    if (model->is_split && !(instance->features & WITH_HUGE_COSTS)) {
        expect_cost(plan.best.objective, optimum);
        expect_cost(plan.best.bound, optimum);
    }
}

/* A crowd in one corner overflows across the map, on a lattice with ties or on the ellipsoid. */
static FacilityCase *crowded_case(Random *random, int sites, int points, bool is_ellipsoid, int fineness)
{
    Space *space = NEW(Space, 1);
    if (is_ellipsoid)
        *space = space_on_ellipsoid(6378137, 1 / 298.257223563);
    Point *at = NEW(Point, sites + points);
    for (int i = 0; i < sites + points; i++) {
        int side = i < sites || random_below(random, 4) == 0 ? 60 : 15;
        at[i] = (Point){random_below(random, side * fineness) / (double)fineness,
                        random_below(random, side * fineness) / (double)fineness};
    }
    Place *places = places_of(space, at, sites + points);
    Travel *travel = travel_straight((TravelPlaces){space, places, places + sites}, sites, points);
    double *weights = NEW(double, points);
    FacilityCase *instance = NEW(FacilityCase, 1);
    FacilityModel *model = instance->model = facility_model_over((Ways){.travel = travel, .rates = weights});
    model->is_split = true;
    model->weights = weights;
    instance->costs = NEW(double *, points);
    bool are_loads_weights = random_below(random, 2), has_min_loads = random_below(random, 3) == 0;
    for (int demand = 0; demand < points; demand++) {
        weights[demand] = random_below(random, 20);
        model->loads[demand] = are_loads_weights ? weights[demand] : random_below(random, 20);
        instance->costs[demand] = NEW(double, sites);
        for (int site = 0; site < sites; site++)
            instance->costs[demand][site] =
                weights[demand] * space_distance(space, &places[sites + demand], &places[site]);
    }
    double mean_load = doubles_sum(model->loads, points) / sites;
    for (int site = 0; site < sites; site++) {
        model->capacities[site] = 1.2 * mean_load;
        model->min_loads[site] = has_min_loads ? 0.5 * mean_load : 0;
    }
    return instance;
}

static void crowded_flows_meet_their_dual_bound(Random *random)
{
    FacilityCase *instance = crowded_case(random, 20, 600, random_below(random, 4) == 0, 1);
    FacilityModel *model = instance->model;
    if (random_below(random, 3) == 0)
        model->ways = NULL;
    Ints open = flagged_indices(NULL, model->site_count);
    double *prices = NEW(double, model->site_count);
    Servings servings = {0};
    EXPECT(transport_serve(model, &open, &servings, prices));
    for (int i = 0; i < servings.count; i++)
        EXPECT_EQUAL(servings.items[i].cost,
                     instance->costs[servings.items[i].demand][servings.items[i].site]);
    EXPECT_EQUAL(service_cost(model, &open, &servings), dual_value(instance, &open, prices));
}

static void vary_crowd(Random *random, FacilityModel *model, int variant)
{
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (variant == 0) /* as degenerate as can be */
            model->loads[demand] = 10;
        else if (variant == 1)
            model->loads[demand] *= random_below(random, 200) ? 0.01 : 170.3;
        else if (variant == 2 && random_below(random, 4))
            model->penalties[demand] = random_below(random, 300);
        else if (variant == 3) /* with too little room */
            model->penalties[demand] = 0;
    }
    double mean_load = doubles_sum(model->loads, model->demand_count) / model->site_count;
    for (int site = 0; site < model->site_count; site++) {
        model->capacities[site] = (variant == 3 ? 0.75 : 1.25) * mean_load;
        model->min_loads[site] = variant < 3 && model->min_loads[site] > 0 ? 0.5 * mean_load : 0;
    }
}

static void starts_from_clusters_match_plain_ones(Random *random)
{
    static int trial;
    int variant = trial++ % 5;
    FacilityModel *model = crowded_case(random, 26, 4200, variant == 4, 8)->model;
    vary_crowd(random, model, variant);
    Ints open = flagged_indices(NULL, model->site_count);
    open.count--;
    Servings servings = {0};
    FlowTotals totals[2];
    for (int is_plain = 0; is_plain < 2; is_plain++) {
        FlowTree *tree = flow_tree_new(model, &open);
        flow_price_weight(tree, variant == 3 ? INFINITY : 0);
        (is_plain ? flow_start_greedily : flow_start)(tree);
        EXPECT((tree->start_error == 0) == is_plain);
        EXPECT(flow_optimise(tree) && flow_servings(tree, &servings));
        totals[is_plain] = flow_totals(tree);
        EXPECT_EQUAL(service_cost(model, &open, &servings), totals[is_plain].cost);
    }
    EXPECT_EQUAL(totals[0].cost, totals[1].cost);
    if (variant == 3)
        EXPECT_EQUAL(totals[0].served_weight, totals[1].served_weight);
}

static void late_flows_are_feasible_and_bounded(Random *random)
{
    FacilityModel *model = crowded_case(random, 200, 9000, false, random_between(random, 1, 4))->model;
    Ints open = flagged_indices(NULL, model->site_count);
    Servings servings = {0};
    current_run->deadline = 0;
    Transport late = transport_solve(model, &open, &servings);
    EXPECT(late.is_feasible && current_run->hit_deadline);
    EXPECT_EQUAL(service_cost(model, &open, &servings), late.cost);
    run_restore(INFINITY);
    EXPECT(late.bound > 0 || model->min_loads[0] > 0);
    expect_between(late.bound, transport_solve(model, &open, &servings).cost, late.cost);
}

static void few_of_many_sites_need_no_long_lists(Random *random)
{
    FacilityCase *instance = crowded_case(random, 1300, 1200, false, 8);
    FacilityModel *model = instance->model;
    model->rules.most_sites = 3;
    model->capacities =
        doubles_filled(model->site_count, 0.4 * doubles_sum(model->loads, model->demand_count));
    model->min_loads = NEW(double, model->site_count);
    FacilityPlan plan = facility_plan_new(model);
    solve_facilities(model, &plan, (PlannerOptions){.method = SITES_LOCAL_SEARCH, .rounds = 0});
    EXPECT(plan.open.count == 3 && model->listed_pairs < 50000);
    expect_valid_facility_plan(instance, &plan);

    Servings servings = {0};
    EXPECT(serve_from_sites(model, &plan.open, random, 0, &servings));
    EXPECT_EQUAL(facility_cost(model, &plan.open, &servings), plan.best.objective);
    EXPECT_EQUAL(transport_solve(model, &plan.open, &servings).cost, plan.best.objective);
}

static void thinned_lists_give_the_same_flow(Random *random)
{
    FacilityModel *model =
        random_facility_case(random, 200, 500, WITH_COVERAGE | WITH_CAPACITIES | WITH_PENALTIES | WITH_SPLIT)
            ->model;
    for (int demand = 0; demand < model->demand_count; demand++) {
        facility_options(model, demand, model->site_count, -INFINITY);
        model->penalties[demand] = random_between(random, 1, 9);
    }
    EXPECT(model->is_coverage && model->listed_pairs >= 20000);
    Ints open = {0};
    for (int site = 0; site < model->site_count; site += 9)
        PUSH(open, site);
    Servings servings = {0};
    Transport thin = transport_solve(model, &open, &servings);
    EXPECT_EQUAL(service_cost(model, &open, &servings), thin.cost);
    model->is_coverage = false;
    EXPECT_EQUAL(transport_solve(model, &open, &servings).cost, thin.cost);
}

static int searches, searches_at_optimum;

static void search_keeps_to_every_rule(Random *random)
{
    FacilityCase *instance =
        random_facility_case(random, 5, 7, random_facility_features(random, WITH_ANYTHING, WITH_CAPACITIES));
    FacilityPlan plan = facility_plan_new(instance->model);
    Planning planning = {.model = instance->model, .plan = &plan, .random = *random, .has_load_limits = true};
    if (!flow_search_applies(&planning, 0))
        return;
    for (int round = 0; round < 3; round++)
        flow_search_turn(&planning, (Turn){.round = round, .work = 60000});
    if (facility_plan_exists(&plan))
        expect_valid_facility_plan(instance, &plan);
    double optimum = facility_optimum(instance);
    if (isfinite(optimum)) {
        searches++;
        searches_at_optimum += plan.best.objective <= optimum + 1e-7 * (1 + fabs(optimum));
    }
}

static void search_nearly_always_finds_the_optimum(Random *random)
{
    (void)random;
    EXPECT(searches > 50);
    EXPECT_NEAR(searches_at_optimum, searches, 0.05 * searches);
}

int main(void)
{
    TRIALS(flow_is_optimal_with_its_duals, 300);
    TRIALS(flow_serves_the_least_weight, 200);
    TRIALS(most_weight_comes_before_cost, 150);
    TRIALS(equal_loads_give_whole_shares, 300);
    TRIALS(restarts_match_fresh_flows, 100);
    TRIALS(crowded_flows_meet_their_dual_bound, 8);
    TRIALS(starts_from_clusters_match_plain_ones, 5);
    TRIALS(late_flows_are_feasible_and_bounded, 2);
    TRIALS(few_of_many_sites_need_no_long_lists, 1);
    TRIALS(thinned_lists_give_the_same_flow, 2);
    TRIALS(fixed_sites_are_proven_without_a_round, 100);
    TRIALS(search_keeps_to_every_rule, 110);
    TRIALS(search_nearly_always_finds_the_optimum, 1);
    return finish_tests();
}
