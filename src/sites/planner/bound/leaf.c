/*
 * With the sites given, the relaxation that shares points is a flow. A least served weight is no part of a
 * flow, so it gets a price, which raises the penalties. Each flow's cost is then a line in that price, and
 * their lower envelope is a bound. Its peak is found by cutting: the next price is where the last flow that
 * serves too little meets the last that serves enough. At the peak, a mix of those two is optimal.
 */
#include "sites/planner/bound/leaf.h"

#include "sites/planner/assign/transport.h"

enum { WORK_PER_FLOW_ITEM = 400, MOST_PRICES = 60, MOST_RAISES = 8 };
/* Until some flow serves enough, the price grows by this factor. */
static const double PRICE_RAISE = 1000;

typedef struct {
    Servings servings;
    double cost, magnitude; /* at the model's own penalties */
    double weight;          /* that it serves */
} PricedFlow;

static void measure_flow(const FacilityModel *model, const Ints *open, PricedFlow *flow)
{
    double *served = NEW(double, model->demand_count);
    double cost = 0, earnings = 0;
    for (int i = 0; i < open->count; i++)
        cost += model->opening_costs[open->items[i]];
    for (int i = 0; i < flow->servings.count; i++) {
        Serving serving = flow->servings.items[i];
        served[serving.demand] += serving.share;
        cost += serving.share * MAX(serving.cost, 0.0);
        earnings -= serving.share * MIN(serving.cost, 0.0);
    }
    flow->weight = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        flow->weight += served[demand] * model->weights[demand];
        if (served[demand] < 1 - SUM_ERROR && isfinite(model->penalties[demand]))
            cost += (1 - served[demand]) * model->penalties[demand];
    }
    flow->cost = cost - earnings;
    flow->magnitude = cost + earnings;
    memory_free(served);
}

static bool find_flow(FacilityDual *dual, double price, PricedFlow *flow)
{
    FacilityModel *model = dual->model;
    double *penalties = model->penalties, *raised = NEW(double, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        raised[demand] = penalties[demand] + price * model->weights[demand];
    RESERVE(flow->servings, 1);
    model->penalties = raised;
    bool fits = transport_serve(model, &dual->open, &flow->servings, NULL);
    model->penalties = penalties;
    memory_free(raised);
    dual->work += WORK_PER_FLOW_ITEM * ((int64_t)model->demand_count + model->site_count);
    if (fits)
        measure_flow(model, &dual->open, flow);
    return fits;
}

static double value_at(const FacilityModel *model, const PricedFlow *flow, double price)
{
    return flow->cost + price * (model->least_served - flow->weight);
}

static double bound_at(const FacilityModel *model, const PricedFlow *flow, double price)
{
    return value_at(model, flow, price) - RUNNING_SUM_ERROR * (flow->magnitude + price * model->least_served);
}

/* True if it is a plan, be it better or not. */
static bool offer_flow(FacilityDual *dual, const Servings *servings)
{
    for (int i = 0; i < servings->count && !dual->model->is_split; i++)
        if (servings->items[i].share != 1)
            return false;
    return facility_offer(dual->model, dual->plan, &dual->open, servings) ||
           isfinite(facility_cost(dual->model, &dual->open, servings));
}

static void offer_mix(FacilityDual *dual, const PricedFlow *short_flow, const PricedFlow *full_flow)
{
    const FacilityModel *model = dual->model;
    double wanted = model->least_served * (1 + SUM_ERROR);
    double part = (wanted - short_flow->weight) / (full_flow->weight - short_flow->weight);
    if (part >= 1)
        return;
    Servings both = {0}, mix = {0};
    APPEND(both, short_flow->servings.items, short_flow->servings.count);
    APPEND(both, full_flow->servings.items, full_flow->servings.count);
    Keyed *order = NEW(Keyed, both.count);
    for (int i = 0; i < both.count; i++) {
        both.items[i].share *= i < short_flow->servings.count ? 1 - part : part;
        order[i] = (Keyed){(double)both.items[i].demand * model->site_count + both.items[i].site, i};
    }
    sort_keyed(order, both.count);
    for (int i = 0; i < both.count; i++) {
        Serving serving = both.items[order[i].index];
        if (i > 0 && order[i].key == order[i - 1].key)
            LAST(mix).share = MIN(LAST(mix).share + serving.share, 1.0);
        else
            PUSH(mix, serving);
    }
    offer_flow(dual, &mix);
}

static double price_least_served(FacilityDual *dual, PricedFlow short_flow)
{
    const FacilityModel *model = dual->model;
    PricedFlow full_flow = {0}, flow = {0};
    double bound = bound_at(model, &short_flow, 0);
    double price = (short_flow.magnitude + dual->spread) / model->least_served;
    bool has_full_flow = false;
    for (int i = 0; i < (has_full_flow ? MOST_PRICES : MOST_RAISES) && !dual_rules_out(dual, bound); i++) {
        if (!find_flow(dual, price, &flow) || out_of_time())
            break;
        bound = MAX(bound, bound_at(model, &flow, price));
        if (has_full_flow &&
            value_at(model, &flow, price) >= value_at(model, &short_flow, price) - SUM_ERROR * flow.magnitude)
            break;
        if (flow.weight < model->least_served) {
            SWAP(PricedFlow, flow, short_flow);
        } else {
            SWAP(PricedFlow, flow, full_flow);
            offer_flow(dual, &full_flow.servings);
            has_full_flow = true;
        }
        double last_price = price;
        price *= PRICE_RAISE;
        if (has_full_flow)
            price = MAX((full_flow.cost - short_flow.cost) / (full_flow.weight - short_flow.weight), 0.0);
        if (price == last_price)
            break;
    }
    if (has_full_flow && model->is_split)
        offer_mix(dual, &short_flow, &full_flow);
    return bound;
}

static double bound_by_flows(FacilityDual *dual)
{
    PricedFlow flow = {0};
    if (!find_flow(dual, 0, &flow))
        return INFINITY;
    bool is_plan = offer_flow(dual, &flow.servings);
    /* A flow that the deadline cut short need not be the cheapest. */
    if (out_of_time())
        return -INFINITY;
    if (is_plan)
        return INFINITY;
    if (flow.weight >= dual->model->least_served)
        return bound_at(dual->model, &flow, 0);
    return price_least_served(dual, flow);
}

double solve_leaf(FacilityDual *dual)
{
    if (!site_rules_allow(&dual->model->rules, &dual->open))
        return INFINITY;
    Scope scope = scope_open();
    double bound = bound_by_flows(dual);
    scope_close(scope);
    return bound;
}
