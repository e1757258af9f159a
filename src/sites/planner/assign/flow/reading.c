#include "sites/planner/assign/flow/reading.h"

static void add_arc(const FlowTree *tree, int point, int target, FlowArc arc, FlowTotals *totals)
{
    const FacilityModel *model = tree->model;
    int demand = flow_demand_of(tree, point);
    double share = arc.flow * tree->per_unit[point];
    totals->error += RUNNING_SUM_ERROR * share * fabs(arc.cost);
    /* A pivot may be refused for the rounding of the prices at both ends of its arc. */
    if (model->loads[demand] > 0)
        totals->error += 4 * SUM_ERROR * arc.flow * tree->magnitudes[target];
    if (target != tree->root) {
        totals->cost += share * arc.cost;
        totals->served_weight += share * model->weights[demand];
    } else if (model->penalties[demand] < INFINITY) {
        totals->cost += share * model->penalties[demand];
    } else {
        totals->missing += arc.flow;
    }
}

FlowTotals flow_totals(FlowTree *tree)
{
    FlowTotals totals = {0};
    for (int point = tree->root + 1; point < tree->node_count; point++)
        add_arc(tree, point, tree->arcs[point].parent, tree->arcs[point], &totals);
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        if (tree->arcs[site].parent != tree->root)
            add_arc(tree, tree->arcs[site].parent, site, tree->arcs[site], &totals);
        if (tree->model->min_loads[site] > 0)
            totals.missing += MAX(tree->model->min_loads[site] - tree->levels[site], 0.0);
    }
    tree->work += 3 * (int64_t)tree->node_count;
    return totals;
}

/* Whether a part is a crumb that rounding has left, and both sites can bear its move to the main part. */
static bool is_crumb(const FlowTree *tree, const double *levels, Serving part, Serving main_part)
{
    const FacilityModel *model = tree->model;
    double load = part.share * model->loads[part.demand];
    if (part.share > OPTIMALITY_TOLERANCE * main_part.share)
        return false;
    if (part.site != tree->root && model->min_loads[part.site] > 0 &&
        levels[part.site] - load < model->min_loads[part.site] * (1 - LOAD_TOLERANCE / 2))
        return false;
    if (main_part.site == tree->root)
        return part.share <= SUM_ERROR;
    return levels[main_part.site] + load <= model->capacities[main_part.site] * (1 + LOAD_TOLERANCE / 2);
}

/* The parts of a point, with the largest first. The unserved one has the root for its site. */
static void list_parts(const FlowTree *tree, int point, Servings *parts)
{
    int demand = flow_demand_of(tree, point);
    FlowArc arc = tree->arcs[point];
    parts->count = 0;
    PUSH(*parts, (Serving){.demand = demand, .site = arc.parent, .share = arc.flow, .cost = arc.cost});
    double total = arc.flow;
    for (int site = tree->links[point].first_child; site != NONE; site = tree->links[site].next) {
        arc = tree->arcs[site];
        if (arc.flow == 0)
            continue;
        PUSH(*parts, (Serving){.demand = demand, .site = site, .share = arc.flow, .cost = arc.cost});
        total += arc.flow;
        if (arc.flow > parts->items[0].share)
            SWAP(Serving, parts->items[0], LAST(*parts));
    }
    for (int i = 0; i < parts->count; i++)
        parts->items[i].share = parts->count == 1 ? 1 : parts->items[i].share / total;
}

static void sweep_crumbs(const FlowTree *tree, double *levels, Servings *parts)
{
    Serving *main_part = &parts->items[0];
    for (int i = parts->count - 1; i > 0; i--) {
        Serving part = parts->items[i];
        if (!is_crumb(tree, levels, part, *main_part))
            continue;
        double load = part.share * tree->model->loads[part.demand];
        levels[part.site] -= load;
        levels[main_part->site] += load;
        main_part->share += part.share;
        parts->items[i] = POP(*parts);
    }
    if (parts->count == 1)
        main_part->share = 1;
}

bool flow_servings(const FlowTree *tree, Servings *servings)
{
    const FacilityModel *model = tree->model;
    servings->count = 0;
    RESERVE(*servings, (int64_t)model->demand_count + tree->open.count);
    Scope scope = scope_open();
    double *levels = NEW(double, tree->root + 1);
    memcpy(levels, tree->levels, (size_t)tree->root * sizeof *levels);
    Servings parts = {0};
    bool is_feasible = true;
    for (int demand = 0; demand < model->demand_count; demand++) {
        list_parts(tree, flow_node_of(tree, demand), &parts);
        sweep_crumbs(tree, levels, &parts);
        for (int i = 0; i < parts.count; i++) {
            if (parts.items[i].site != tree->root)
                PUSH(*servings, parts.items[i]);
            else if (model->penalties[demand] == INFINITY)
                is_feasible = false;
        }
        poll_at(demand);
    }
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        if (model->min_loads[site] > 0 && !load_suffices(levels[site], model->min_loads[site]))
            is_feasible = false;
    }
    scope_close(scope);
    return is_feasible;
}

/* The cost per rank from which on `low` is not above `high`. */
static double rank_cost_between(FlowPrice low, FlowPrice high)
{
    if (low.rank >= high.rank || high.rank == INFINITY)
        return 0;
    return (low.cost - high.cost) / (high.rank - low.rank);
}

double flow_rank_cost(FlowTree *tree)
{
    const FacilityModel *model = tree->model;
    double rank_cost = 0;
    bool has_ranks = false;
    for (int i = 0; i < tree->open.count; i++) {
        FlowPrice price = tree->prices[tree->open.items[i]], nothing = {0};
        has_ranks |= price.rank != 0;
        rank_cost = MAX(rank_cost, MAX(rank_cost_between(price, nothing), rank_cost_between(nothing, price)));
    }
    for (int demand = 0; has_ranks && demand < model->demand_count; demand++) {
        poll_at(demand);
        if (model->loads[demand] == 0)
            continue;
        int point = flow_node_of(tree, demand);
        FlowPrice paid = flow_price_paid(tree, point);
        const Options *options = &model->options[demand];
        for (int i = 0; i < options->count; i++) {
            FlowPrice offered = flow_price_via(tree, point, options->sites[i], options->costs[i]);
            rank_cost = MAX(rank_cost, rank_cost_between(paid, offered));
        }
        FlowPrice unserved = flow_price_via(tree, point, tree->root, tree->unserved_costs[point]);
        rank_cost = MAX(rank_cost, rank_cost_between(paid, unserved));
        tree->work += options->count;
    }
    return rank_cost;
}

void flow_site_prices(const FlowTree *tree, double rank_cost, double *site_prices)
{
    for (int site = 0; site < tree->root; site++) {
        FlowPrice price = tree->prices[site];
        site_prices[site] = flow_is_open(tree, site) ? price.rank * rank_cost + price.cost : 0;
    }
}
