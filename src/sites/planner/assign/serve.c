/*
 * Where loads do not matter, each point goes to its cheapest open site. Otherwise the flow is rounded, and
 * ejection chains repair it while the prices of overloaded sites rise. Once it is feasible the prices fall
 * again, so that the search keeps crossing the border of what fits, where the good packings lie.
 */
#include "sites/planner/assign/serve.h"

#include "sites/planner/assign/shares.h"
#include "sites/planner/assign/whole/chains.h"
#include "sites/planner/core/ways.h"

/* Few chains go further than a point's nearest open sites. If those do not suffice, the lists grow. */
enum { FIRST_DEPTH = 6, DEPTH_GROWTH = 4, MOST_DEEPENINGS = 2 };
/* The first attempt raises prices ever faster, until they outweigh any cost. */
enum { FIRST_RAISES = 60 };
static const double FIRST_RISE = 1.2, RISE_GROWTH = 1.02;
/* Beyond this it goes on only while there is time, and no other plan. */
enum { FIRST_WORK_PER_POINT = 20000 };
/* Afterwards prices move slowly. */
static const double PRICE_RISE = 1.15, PRICE_FALL = 0.8;

/* From so many sites per open one, and pairs to reach those, it pays to list the open sites alone. */
enum { SPARSE_SITES = 16, SPARSE_PAIRS = 300000 };

/* The point's cheapest open site that costs at most `limit`; NONE if there is none. */
static Keyed cheapest_open(FacilityModel *model, int demand, const bool *is_open, double limit)
{
    for (int wanted = 1;;) {
        const Options *options = facility_options(model, demand, wanted, -INFINITY);
        for (int i = 0; i < options->count && options->costs[i] <= limit; i++)
            if (is_open[options->sites[i]])
                return (Keyed){options->costs[i], options->sites[i]};
        if (options->beyond == INFINITY || options->beyond > limit)
            return (Keyed){INFINITY, NONE};
        wanted = 2 * options->count + 1;
    }
}

/* Adds those that would rather pay their penalty, by least loss per weight, until enough is served. */
static bool serve_reluctant(const FacilityModel *model, const Servings *reluctant, double weight,
                            Servings *servings)
{
    double *losses = NEW(double, reluctant->count);
    for (int i = 0; i < reluctant->count; i++) {
        Serving serving = reluctant->items[i];
        losses[i] = (serving.cost - model->penalties[serving.demand]) / model->weights[serving.demand];
    }
    const int *order = order_by(losses, reluctant->count);
    for (int i = 0; i < reluctant->count && weight < model->least_served; i++) {
        Serving serving = reluctant->items[order[i]];
        double missing = model->least_served * (1 + SUM_ERROR) - weight;
        if (model->is_split)
            serving.share = MIN(missing / model->weights[serving.demand], 1.0);
        weight += serving.share * model->weights[serving.demand];
        PUSH(*servings, serving);
    }
    return weight >= model->least_served;
}

static bool serve_cheapest(FacilityModel *model, const bool *is_open, Servings *servings)
{
    Servings reluctant = {0};
    double weight = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        double penalty = model->penalties[demand];
        bool is_wanted = model->least_served > 0 && model->weights[demand] > 0;
        Keyed choice = cheapest_open(model, demand, is_open, is_wanted ? INFINITY : penalty);
        Serving serving = {.demand = demand, .site = choice.index, .share = 1, .cost = choice.key};
        poll_at(demand);
        if (choice.index == NONE) {
            if (isinf(penalty))
                return false;
        } else if (choice.key <= penalty) {
            PUSH(*servings, serving);
            weight += model->weights[demand];
        } else {
            PUSH(reluctant, serving);
        }
    }
    return serve_reluctant(model, &reluctant, weight, servings);
}

/* Whether it costs too much even without capacities. Lists grow only until that is plain. */
static bool is_hopeless(FacilityModel *model, const bool *is_open, double limit)
{
    double *least = NEW(double, model->demand_count), spare = limit;
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = facility_options(model, demand, 1, -INFINITY);
        least[demand] = MIN(options->count ? options->costs[0] : INFINITY, model->penalties[demand]);
        spare -= least[demand];
    }
    for (int demand = 0; demand < model->demand_count && spare >= 0; demand++) {
        double penalty = model->penalties[demand];
        Keyed choice = cheapest_open(model, demand, is_open, MIN(penalty, least[demand] + spare));
        spare -= MIN(choice.key, penalty) - least[demand];
        poll_at(demand);
    }
    return spare < 0;
}

static bool loads_matter(const FacilityModel *model, const Ints *open)
{
    double total = doubles_sum(model->loads, model->demand_count);
    for (int i = 0; i < open->count; i++)
        if (model->capacities[open->items[i]] < total || model->min_loads[open->items[i]] > 0)
            return true;
    return false;
}

static bool are_whole(const Servings *servings)
{
    for (int i = 0; i < servings->count; i++)
        if (servings->items[i].share != 1)
            return false;
    return true;
}

static double cost_without_idle_sites(const FacilityModel *model, const Servings *servings)
{
    bool *is_used = NEW(bool, model->site_count);
    double *unserved = doubles_filled(model->demand_count, 1), cost = 0;
    for (int i = 0; i < servings->count; i++) {
        Serving serving = servings->items[i];
        if (!is_used[serving.site])
            cost += model->opening_costs[serving.site];
        is_used[serving.site] = true;
        unserved[serving.demand] -= serving.share;
        cost += serving.share * serving.cost;
    }
    for (int demand = 0; demand < model->demand_count; demand++)
        if (unserved[demand] > SUM_ERROR)
            cost += unserved[demand] * model->penalties[demand];
    return cost;
}

static void descend(Chains *chains)
{
    chains_descend(chains);
    chains->packing->changes.count = 0;
    packing_recount(chains->packing);
}

/* A chain trades one point for one. After a kick it can trade two for one. */
static void try_kicks(Chains *chains, Random *random)
{
    const Packing *packing = chains->packing;
    chains_try_kick(chains, packing->open.items[random_below(random, packing->open.count)], random);
    for (int i = 0; i <= packing->open.count; i++) {
        const PackedSite *site = &packing->sites[packing_site_at(packing, i)];
        if (site_excess(site, site->load) > 0)
            chains_try_kick(chains, packing_site_at(packing, i), random);
    }
}

static void lower_prices(Packing *packing)
{
    for (int i = 0; i <= packing->open.count; i++) {
        int site = packing_site_at(packing, i);
        packing_set_price(packing, site, packing->sites[site].price * PRICE_FALL);
        packing_wake(packing, site);
    }
}

/* Leaves the best feasible packing that it meets in `servings`, if there is one. */
static bool pack(Packing *packing, Random *random, int64_t work, bool is_optional, Servings *servings)
{
    Chains chains = chains_new(packing);
    int64_t patience = packing->work + FIRST_WORK_PER_POINT * ((int64_t)packing->model->demand_count + 1);
    descend(&chains);
    double rise = FIRST_RISE, best = INFINITY;
    for (int raise = 1; raise <= FIRST_RAISES && packing->faults > 0; raise++) {
        if (packing->work > patience && (is_optional || out_of_time()))
            break;
        if (raise > FIRST_RAISES / 4)
            try_kicks(&chains, random);
        chains_raise_prices(&chains, rise);
        descend(&chains);
        rise *= RISE_GROWTH;
    }
    int64_t until = packing->work + work;
    while (true) {
        if (packing_is_feasible(packing) && packing->cost < best) {
            best = packing->cost;
            packing_read(packing, servings, NULL);
        }
        if (packing->work >= until || out_of_time())
            return isfinite(best);
        bool was_feasible = packing->faults == 0;
        try_kicks(&chains, random);
        if (!was_feasible)
            chains_raise_prices(&chains, PRICE_RISE);
        else if (packing->faults > 0 || packing->cost >= best)
            lower_prices(packing);
        descend(&chains);
    }
}

/* Whether the lists would have to grow much before they reach a few open sites. */
static bool are_sparse(const FacilityModel *model, const Ints *open)
{
    if (open->count == 0 || model->site_count / open->count < SPARSE_SITES)
        return false;
    int64_t pairs = (int64_t)model->demand_count * (model->site_count / open->count);
    return pairs >= SPARSE_PAIRS && model->listed_pairs < FIRST_DEPTH / 2 * pairs &&
           facility_ways_are_straight(model);
}

static bool serve(FacilityModel *model, const Ints *open, Random *random, int64_t work, double limit,
                  Servings *servings)
{
    const bool *is_open = flags_of(open, model->site_count);
    int open_in_lists = open->count; /* per as many entries as there are sites */
    if (are_sparse(model, open)) {
        model = facility_model_listing(model, open);
        open_in_lists = model->site_count;
    }
    if (!loads_matter(model, open))
        return serve_cheapest(model, is_open, servings);
    if ((isfinite(limit) && is_hopeless(model, is_open, limit)) || !serve_in_shares(model, open, servings))
        return false;
    if (model->is_split || are_whole(servings))
        return true;
    if (cost_without_idle_sites(model, servings) >= limit)
        return false;
    PackingStart start = {.open = open,
                          .servings = servings,
                          .is_usable = is_open,
                          .depth = packing_affordable_depth(model, open_in_lists, FIRST_DEPTH)};
    for (int deepenings = 0;; deepenings++) {
        Scope scope = scope_open();
        Packing packing = packing_new(model, start);
        bool found = pack(&packing, random, work >> deepenings, isfinite(limit), servings);
        scope_close(scope);
        int deeper = packing_affordable_depth(model, open_in_lists, start.depth * DEPTH_GROWTH);
        bool can_deepen = !packing.is_complete && deeper > start.depth && deepenings < MOST_DEEPENINGS;
        if (found || !can_deepen || isfinite(limit) || out_of_time())
            return found;
        start.depth = deeper;
    }
}

bool serve_below(FacilityModel *model, const Ints *open, Random *random, int64_t work, double limit,
                 Servings *servings)
{
    servings->count = 0;
    RESERVE(*servings, 1);
    Scope scope = scope_open();
    bool found = serve(model, open, random, work, limit, servings);
    scope_close(scope);
    return found;
}

bool serve_from_sites(FacilityModel *model, const Ints *open, Random *random, int64_t work,
                      Servings *servings)
{
    return serve_below(model, open, random, work, INFINITY, servings);
}
