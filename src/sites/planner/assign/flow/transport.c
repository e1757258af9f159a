#include "sites/planner/assign/flow/transport.h"

#include "sites/planner/assign/flow/simplex.h"
#include "sites/planner/assign/flow/start/levels.h"
#include "sites/planner/assign/flow/weight.h"

enum { FEWEST_PAIRS_TO_THIN = 20000 };

/* Equal costs end no scan of a list early, and such flows take many scans. So closed sites are left out. */
static FacilityModel *with_thinned_lists(FacilityModel *model, const Ints *open)
{
    if (!model->is_coverage || model->listed_pairs < FEWEST_PAIRS_TO_THIN ||
        open->count > model->site_count / 2)
        return model;
    const bool *is_open = flags_of(open, model->site_count);
    FacilityModel *thin = COPY(model, 1);
    thin->options = NEW(Options, model->demand_count);
    thin->listed_pairs = 0;
    KeyedVector kept = {0};
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = facility_options(model, demand, model->site_count, -INFINITY);
        kept.count = 0;
        for (int i = 0; i < options->count; i++)
            if (is_open[options->sites[i]])
                PUSH(kept, (Keyed){options->costs[i], options->sites[i]});
        facility_set_options(thin, demand, kept.items, kept.count, INFINITY);
        poll_at(demand);
    }
    return thin;
}

bool transport_serve(FacilityModel *model, const Ints *open, Servings *servings, double *site_prices)
{
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    FlowTree *tree = flow_tree_new(with_thinned_lists(model, open), open);
    flow_start(tree);
    flow_optimise(tree);
    bool is_feasible = flow_servings(tree, servings);
    if (site_prices)
        flow_site_prices(tree, flow_rank_cost(tree), site_prices);
    scope_close(scope);
    return is_feasible;
}

Transport transport_solve(FacilityModel *model, const Ints *open, Servings *servings)
{
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    FlowTree *tree = flow_tree_new(with_thinned_lists(model, open), open);
    flow_start(tree);
    Transport result = flow_solve(tree, servings);
    scope_close(scope);
    return result;
}

/* What this weight would cost if the cheapest of it were served, each point by its first site. */
static double bound_without_capacities(FacilityModel *model, double weight)
{
    KeyedVector rates = {0};
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = facility_options(model, demand, 1, -INFINITY);
        if (options->count > 0 && model->weights[demand] > 0)
            PUSH(rates, (Keyed){options->costs[0] / model->weights[demand], demand});
        poll_at(demand);
    }
    sort_keyed(rates.items, rates.count);
    double cost = 0, left = weight * (1 - RUNNING_SUM_ERROR);
    for (int i = 0; i < rates.count && left > 0; i++) {
        double taken = MIN(left, model->weights[rates.items[i].index]);
        cost += taken * rates.items[i].key;
        left -= taken;
    }
    return cost * (1 - RUNNING_SUM_ERROR);
}

/* The first site that has room for the whole point; its site is NONE if there is none. */
static Serving first_room(FacilityModel *model, int demand, const double *rooms)
{
    const Options *options = &model->options[demand];
    while (true) {
        for (int i = 0; i < options->count; i++)
            if (rooms[options->sites[i]] >= model->loads[demand])
                return (Serving){
                    .demand = demand, .site = options->sites[i], .share = 1, .cost = options->costs[i]};
        host_poll();
        if (options->beyond == INFINITY)
            return (Serving){.site = NONE};
        options = facility_options(model, demand, 2 * options->count + 1, -INFINITY);
    }
}

static double widest_room(const Ints *open, const double *rooms)
{
    double widest = -INFINITY;
    for (int i = 0; i < open->count; i++)
        widest = MAX(widest, rooms[open->items[i]]);
    return widest;
}

/* To the flow it is all the same where these go, or whether they do, so they are placed afresh. */
static void place_weightless(FacilityModel *model, const Ints *open, Servings *servings)
{
    double *rooms = doubles_filled(model->site_count, -INFINITY);
    for (int i = 0; i < open->count; i++)
        rooms[open->items[i]] = model->capacities[open->items[i]];
    int kept = 0;
    for (int i = 0; i < servings->count; i++) {
        Serving serving = servings->items[i];
        if (model->weights[serving.demand] == 0 && model->loads[serving.demand] > 0)
            continue;
        rooms[serving.site] -= serving.share * model->loads[serving.demand];
        servings->items[kept++] = serving;
    }
    servings->count = kept;
    double widest = widest_room(open, rooms);
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (model->weights[demand] > 0 || model->loads[demand] == 0 || model->loads[demand] > widest)
            continue;
        Serving serving = first_room(model, demand, rooms);
        if (serving.site == NONE) {
            widest = widest_room(open, rooms);
            continue;
        }
        rooms[serving.site] -= model->loads[demand];
        PUSH(*servings, serving);
    }
}

Transport transport_serve_most(FacilityModel *model, const Ints *open, Servings *servings)
{
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    FlowTree *tree = flow_tree_new(model, open);
    flow_price_weight(tree, INFINITY);
    flow_start(tree);
    bool is_optimal = flow_optimise(tree);
    FlowTotals totals = flow_totals(tree);
    Transport result = {.is_feasible = flow_servings(tree, servings),
                        .cost = totals.cost,
                        .weight = totals.served_weight,
                        .weight_price = flow_rank_cost(tree)};
    INVARIANT(result.is_feasible);
    if (is_optimal)
        result.bound = MAX(totals.cost - totals.error, 0.0);
    else if (result.weight >= doubles_sum(model->weights, model->demand_count) * (1 - RUNNING_SUM_ERROR))
        result.bound = MAX(tree->rough_bound, bound_without_capacities(model, result.weight));
    else
        result.bound = bound_without_capacities(model, result.weight);
    place_weightless(model, open, servings);
    scope_close(scope);
    return result;
}
