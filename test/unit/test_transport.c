/* Flows from given sites against a linear program, and the search over them against brute force. */
#include "facility_cases.h"
#include "mip/mip.h"
#include "sites/planner/assign/transport.h"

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

int main(void)
{
    TRIALS(flow_is_optimal_with_its_duals, 1500);
    return finish_tests();
}
