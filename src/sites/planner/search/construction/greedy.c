/*
 * A site that opens takes the points that gain most by it, until it is full. Sites are opened first for the
 * demand that needs service, and then for what they save. A site's merit seldom rises when another opens, so
 * it is only worked out again when it leads the heap.
 */
#include "sites/planner/search/construction/greedy.h"

#include "base/heap.h"

/* Keeps ratios finite, and lets the other factor decide among sites that cost or take nothing. */
static const double NEXT_TO_NOTHING = 1e-9;
/* What a point without load counts as, against one of mean load. */
static const double LEAST_NEED = 0.01;
/* Among points of equal worth, a site takes those with few other sites first. */
static const double SCARCITY_BONUS = 0.1;

typedef enum { FOR_NEED, FOR_SAVING, FOR_ANYTHING } Purpose;

/* What a site could take of one point. */
typedef struct {
    int demand;
    double cost, share, worth;
} Bid;

typedef struct {
    const FacilityModel *model;
    const Customers *customers;
    GreedyStyle style;
    bool has_load_limits;
    double mean_load, mean_weight;
    double *factors; /* per site, its noise */

    RuleTally tally;
    GreedyChoice choice;
    double *paid; /* per point, the cost at which its served share is served */
    int *site_of; /* NONE if it is shared */
    double served_weight;
    double unclaimed_load; /* all load, less the least loads of the open sites */

    VECTOR(Bid) bids;
    KeyedVector order;
} Greedy;

/* A point that must be served, but not by a site that lists it, is guessed to go twice as far. */
static double cost_if_unserved(const Greedy *greedy, int demand)
{
    double beyond = greedy->customers->beyond[demand], penalty = greedy->model->penalties[demand];
    if (isinf(beyond))
        return penalty;
    return MIN(penalty, 2 * beyond - greedy->model->options[demand].costs[0]);
}

static double need_of(const Greedy *greedy, int demand)
{
    const FacilityModel *model = greedy->model;
    double need = 0;
    if (isinf(model->penalties[demand]))
        need = greedy->has_load_limits ? MAX(model->loads[demand] / greedy->mean_load, LEAST_NEED) : 1;
    if (greedy->served_weight < model->least_served)
        need += model->weights[demand] / greedy->mean_weight;
    return need * greedy->style.urgency[demand];
}

static Bid bid_for(const Greedy *greedy, Purpose purpose, int demand, double cost)
{
    double unserved = greedy->choice.unserved[demand];
    Bid bid = {.demand = demand, .cost = cost, .share = unserved};
    if (unserved == 0 && purpose == FOR_SAVING) {
        bid.share = 1;
        bid.worth = greedy->paid[demand] - cost;
    } else if (unserved > 0 && purpose == FOR_NEED) {
        bid.worth = unserved * need_of(greedy, demand);
    } else if (unserved > 0 && isfinite(cost_if_unserved(greedy, demand))) {
        bid.worth = unserved * (cost_if_unserved(greedy, demand) - cost);
    }
    return bid;
}

static double rank_of(const Greedy *greedy, Purpose purpose, Bid bid)
{
    const FacilityModel *model = greedy->model;
    const Options *options = &model->options[bid.demand];
    double load = bid.share * model->loads[bid.demand];
    if (load == 0)
        return -INFINITY;
    if (model->is_coverage)
        return -bid.worth / load * (1 + SCARCITY_BONUS / options->count);
    if (purpose == FOR_NEED)
        return bid.share * (bid.cost - options->costs[0]) / bid.worth;
    return -bid.worth / load;
}

/* Cuts the bids down to what fits. */
static void fit_bids(Greedy *greedy, Purpose purpose, double room)
{
    KeyedVector *order = &greedy->order;
    order->count = 0;
    for (int i = 0; i < greedy->bids.count; i++)
        PUSH(*order, (Keyed){rank_of(greedy, purpose, greedy->bids.items[i]), i});
    sort_keyed(order->items, order->count);
    for (int i = 0; i < order->count; i++) {
        Bid *bid = &greedy->bids.items[order->items[i].index];
        double load = bid->share * greedy->model->loads[bid->demand], part = 1;
        if (load > room)
            part = greedy->model->is_split ? room / load : 0;
        bid->share *= part;
        bid->worth *= part;
        room = MAX(room - part * load, 0);
    }
    greedy->choice.work += 8 * (int64_t)order->count;
}

static void collect_bids(Greedy *greedy, Purpose purpose, int site, double room)
{
    const Lists *points = &greedy->customers->points;
    const double *cost = greedy->customers->costs + points->starts.items[site];
    double load = 0;
    greedy->bids.count = 0;
    FOR_ITEMS (demand, points, site) {
        Bid bid = bid_for(greedy, purpose, demand, *cost++);
        if (bid.worth > 0) {
            PUSH(greedy->bids, bid);
            load += bid.share * greedy->model->loads[demand];
        }
    }
    greedy->choice.work += 1 + list_size(points, site);
    if (load > room)
        fit_bids(greedy, purpose, room);
    host_poll();
}

static double room_of(const Greedy *greedy, int site)
{
    return greedy->model->capacities[site] * greedy->style.usable * (1 + LIMIT_TOLERANCE);
}

static double share_of_limits(const SiteRules *rules, int site)
{
    double share = NEXT_TO_NOTHING + 1 / (1.0 + rules->most_sites);
    if (rules->is_new[site])
        share += 1 / (1.0 + rules->most_new);
    if (rules->budget > 0)
        share += rules->prices[site] / rules->budget;
    return share;
}

/* Above 0 if the site serves the purpose. */
static double merit_of(Greedy *greedy, Purpose purpose, int site)
{
    const FacilityModel *model = greedy->model;
    double worth = 0, cost = model->opening_costs[site], limits = share_of_limits(&model->rules, site);
    if (purpose == FOR_ANYTHING) {
        worth = 1 + MIN(model->capacities[site] / greedy->mean_load, model->demand_count);
    } else {
        collect_bids(greedy, purpose, site, room_of(greedy, site));
        for (int i = 0; i < greedy->bids.count; i++) {
            Bid bid = greedy->bids.items[i];
            worth += bid.worth;
            if (purpose == FOR_NEED)
                cost += bid.share * (bid.cost - model->options[bid.demand].costs[0]);
        }
    }
    worth *= greedy->factors[site];
    if (purpose == FOR_SAVING)
        return (worth - cost) / limits;
    return worth / pow(cost + NEXT_TO_NOTHING, greedy->style.thrift) / pow(limits, 1 - greedy->style.thrift);
}

/* Returns the room that is left. */
static double take_points(Greedy *greedy, Purpose purpose, int site, double room)
{
    collect_bids(greedy, purpose, site, room);
    for (int i = 0; i < greedy->bids.count; i++) {
        Bid bid = greedy->bids.items[i];
        double *unserved = &greedy->choice.unserved[bid.demand], *paid = &greedy->paid[bid.demand];
        if (bid.share == 0)
            continue;
        double newly_served = MIN(*unserved, bid.share);
        *unserved -= newly_served;
        greedy->served_weight += newly_served * greedy->model->weights[bid.demand];
        *paid = bid.share == 1 ? bid.cost : *paid + (bid.cost - *paid) * bid.share;
        greedy->site_of[bid.demand] = bid.share == 1 ? site : NONE;
        room -= bid.share * greedy->model->loads[bid.demand];
    }
    return MAX(room, 0);
}

static void open_site(Greedy *greedy, int site)
{
    rule_tally_open(&greedy->tally, site);
    PUSH(greedy->choice.open, site);
    greedy->unclaimed_load -= greedy->model->min_loads[site];
    double room = take_points(greedy, FOR_NEED, site, room_of(greedy, site));
    take_points(greedy, FOR_SAVING, site, room);
}

static bool can_reach_min_load(const Greedy *greedy, int site)
{
    const FacilityModel *model = greedy->model;
    double min_load = model->min_loads[site], in_reach = 0;
    if (min_load == 0)
        return true;
    FOR_ITEMS (demand, &greedy->customers->points, site)
        in_reach += model->loads[demand];
    return load_suffices(greedy->unclaimed_load, min_load) &&
           (!greedy->customers->is_complete || load_suffices(in_reach, min_load));
}

static bool may_open(const Greedy *greedy, int site, bool is_for_quotas)
{
    const SiteRules *rules = &greedy->model->rules;
    int kind = rules->kinds[site];
    if (is_for_quotas && (kind == NONE || greedy->tally.of_kind[kind] >= rules->least_of_kind[kind]))
        return false;
    return !greedy->tally.is_open[site] && rule_tally_allows_move(&greedy->tally, site, NONE) &&
           can_reach_min_load(greedy, site);
}

static void open_best_sites(Greedy *greedy, Purpose purpose, bool is_for_quotas)
{
    Heap heap = heap_new();
    for (int site = 0; site < greedy->model->site_count; site++)
        heap_push(&heap, -INFINITY, site);
    while (heap.count) {
        int site = heap_pop(&heap).index;
        double merit = may_open(greedy, site, is_for_quotas) ? merit_of(greedy, purpose, site) : 0;
        if (!(merit > 0))
            continue;
        if (heap.count && heap.items[0].key < -merit)
            heap_push(&heap, -merit, site);
        else
            open_site(greedy, site);
    }
    memory_free(heap.items);
}

static void sum_up(Greedy *greedy)
{
    const FacilityModel *model = greedy->model;
    GreedyChoice *choice = &greedy->choice;
    for (int i = 0; i < choice->open.count; i++)
        choice->estimate += model->opening_costs[choice->open.items[i]];
    for (int demand = 0; demand < model->demand_count; demand++) {
        double unserved = choice->unserved[demand], paid = greedy->paid[demand];
        choice->estimate += (1 - unserved) * paid;
        if (unserved > 0)
            choice->estimate += unserved * cost_if_unserved(greedy, demand);
        else if (greedy->site_of[demand] != NONE)
            PUSH(choice->servings,
                 (Serving){.demand = demand, .site = greedy->site_of[demand], .share = 1, .cost = paid});
    }
}

static double positive_mean(const double *values, int count)
{
    double sum = doubles_sum(values, count);
    return sum > 0 ? sum / count : 1;
}

GreedyChoice choose_sites_greedily(Planning *planning, const Customers *customers, GreedyStyle style)
{
    const FacilityModel *model = planning->model;
    int points = model->demand_count;
    Greedy greedy = {.model = model,
                     .customers = customers,
                     .style = style,
                     .has_load_limits = planning->has_load_limits,
                     .mean_load = positive_mean(model->loads, points),
                     .mean_weight = positive_mean(model->weights, points),
                     .factors = NEW(double, model->site_count),
                     .tally = rule_tally_new(&model->rules, &(Ints){0}),
                     .choice = {.unserved = doubles_filled(points, 1)},
                     .paid = NEW(double, points),
                     .site_of = NEW(int, points),
                     .unclaimed_load = doubles_sum(model->loads, points)};
    for (int site = 0; site < model->site_count; site++) {
        greedy.factors[site] = 1 + style.noise * random_share(&planning->random);
        if (model->rules.is_required[site])
            open_site(&greedy, site);
    }
    for (int i = 0; i < style.seeds.count; i++)
        if (may_open(&greedy, style.seeds.items[i], false))
            open_site(&greedy, style.seeds.items[i]);
    /* Least quotas come first, so that the other limits have room for them. */
    for (Purpose purpose = FOR_NEED; model->rules.kind_count && purpose <= FOR_ANYTHING; purpose++)
        open_best_sites(&greedy, purpose, true);
    open_best_sites(&greedy, FOR_NEED, false);
    open_best_sites(&greedy, FOR_SAVING, false);
    if (style.fills_up)
        open_best_sites(&greedy, FOR_ANYTHING, false);
    sum_up(&greedy);
    return greedy.choice;
}
