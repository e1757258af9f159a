/*
 * Benders decomposition. There is a binary y(s) per site, then per trip its travel x(t) above the cheapest:
 *
 *     minimise  the sum of cost(s) y(s) + the sum of x(t).
 *
 * Let a trip's best route over some set of open sites cost e above its cheapest. A route that beats it has a
 * first stay at a closed site. The best way to that stay over open sites, and on from it over all, bounds
 * what its site can save. So for any y,
 *
 *     x(t) + the sum over the closed sites of saving(s) y(s) >= e,
 *
 * with equality at that set. With no route at all, one of the closed sites that can be reached must open.
 * These cuts are added as they are violated. Each holds for every solution, so the program's bound does too.
 *
 * Only solutions that beat the incumbent matter. What they must all pay stays out of the program, and so
 * does each site that none can afford, so that a prohibitive cost leaves no trace in its coefficients.
 */
#include "chargers/site_mip.h"

#include "mip/mip.h"

typedef enum { SITE_UNDECIDED, SITE_OPEN, SITE_CLOSED } SiteState;

typedef struct {
    Router *router;
    const Fleet *cheapest;
    SiteState *states;
    double base; /* the cheapest travel, and the sites that are decided open */
    double most; /* no better solution costs this much more */
    double unit; /* of the travel variables */
    Stays stays;
    double *savings; /* per site */
} SiteMaster;

/* `most` in units: so many that GLPK's tolerance is a negligible cost. */
static const double TRAVEL_UNITS = 1e4;
/* Smaller coefficients are raised to this. A cut stays valid, and exact where their sites are closed. */
static const double LEAST_COEFFICIENT = 1e-3;
/* A site counts as open above these values: first as rounding has it, then if it is used at all. */
static const double OPEN_THRESHOLDS[] = {0.5, 0.01};

static int travel_variable(const SiteMaster *master, int position)
{
    return master->cheapest->problem->site_count + position;
}

static void close_stays_at(Stays *stays, int site)
{
    for (int stay = 0; stay < stays->count; stay++)
        if (stays->items[stay].at.site == site)
            stays->items[stay].price = INFINITY;
}

static bool route_visits(const Route *route, int site)
{
    for (int i = 0; i < route->charges.count; i++)
        if (route->charges.items[i].site == site)
            return true;
    return false;
}

/* Whether some trip has no affordable route without the site. */
static bool is_needed(SiteMaster *master, const Fleet *best, int site, const double *prices)
{
    for (int i = 0; i < best->trips->count && !out_of_time(); i++) {
        int trip = best->trips->items[i];
        if (!route_visits(&best->routes[trip], site))
            continue;
        double limit = master->cheapest->routes[trip].travel + master->most;
        list_stays(master->router, trip, NULL, prices, limit, &master->stays);
        close_stays_at(&master->stays, site);
        if (router_run(master->router, trip, &master->stays, limit, FIND_ROUTE) == INFINITY)
            return true;
    }
    return false;
}

/* Sets the states, `base` and `most`. A site that is needed leaves less to spend, which may close others. */
static void decide_sites(SiteMaster *master, const Fleet *best)
{
    const ChargerProblem *problem = best->problem;
    double *prices = NEW(double, problem->site_count);
    master->base = fleet_travel(master->cheapest);
    for (double before = -1; before < master->base;) {
        before = master->base;
        master->most = MAX(best->cost - master->base, 0) + RUNNING_SUM_ERROR * best->cost;
        for (int site = 0; site < problem->site_count; site++) {
            if (master->states[site] == SITE_UNDECIDED && problem->site_costs[site] > master->most) {
                master->states[site] = SITE_CLOSED;
                prices[site] = INFINITY;
            }
        }
        for (int site = 0; site < problem->site_count; site++) {
            if (master->states[site] != SITE_UNDECIDED)
                continue;
            if (problem->site_costs[site] == 0 ||
                (best->uses[site] && is_needed(master, best, site, prices))) {
                master->states[site] = SITE_OPEN;
                master->base += problem->site_costs[site];
            }
        }
    }
}

static double site_coefficient(const SiteMaster *master, double cost)
{
    return MAX(cost / master->unit, LEAST_COEFFICIENT);
}

/* Sets the savings with the sites closed whose value is up to `threshold`. Returns the extra cost then. */
static double find_savings(SiteMaster *master, int trip, const double *values, double threshold)
{
    Router *router = master->router;
    Stays *stays = &master->stays;
    double base = master->cheapest->routes[trip].travel, limit = base + master->most;
    list_stays(router, trip, NULL, NULL, limit, stays);
    router_run(router, trip, stays, limit, LABEL_FORWARD);
    router_run(router, trip, stays, limit, LABEL_BACKWARD);
    for (int stay = 0; stay < stays->count; stay++)
        stays->items[stay].price = values[stays->items[stay].at.site] > threshold ? 0 : INFINITY;
    double cost = router_run(router, trip, stays, limit, LABEL_FORWARD);
    memset(master->savings, 0, sizeof(double) * (size_t)master->cheapest->problem->site_count);
    for (int stay = 0; stay < stays->count; stay++) {
        int site = stays->items[stay].at.site;
        double *saving = &master->savings[site];
        double through =
            router->labels[FORWARD].items[stay].arrival + router->labels[BACKWARD].items[stay].departure;
        if (stays->items[stay].price > 0 && master->states[site] != SITE_CLOSED && through <= limit)
            *saving = MAX(*saving, cost - through);
    }
    return cost - base;
}

static bool add_cut(SiteMaster *master, Model *model, const double *values, int position, double threshold)
{
    int sites = master->cheapest->problem->site_count;
    double extra = find_savings(master, master->cheapest->trips->items[position], values, threshold);
    bool needs_site = isinf(extra);
    double wanted = 1, activity = 0;
    if (!needs_site) {
        wanted = extra / master->unit;
        activity = values[travel_variable(master, position)];
    }
    for (int site = 0; site < sites; site++) {
        if (master->savings[site] > 0)
            master->savings[site] = needs_site ? 1 : site_coefficient(master, master->savings[site]);
        activity += master->savings[site] * values[site];
    }
    if (activity >= wanted - CUT_VIOLATION - OPTIMALITY_TOLERANCE * wanted)
        return false;
    for (int site = 0; site < sites; site++)
        if (master->savings[site] > 0)
            model_add_term(model, site, master->savings[site]);
    if (!needs_site)
        model_add_term(model, travel_variable(master, position), 1);
    model_close_row(model, wanted, INFINITY);
    return true;
}

static void separate(void *context, Model *model, const double *values)
{
    SiteMaster *master = context;
    for (int position = 0; position < master->cheapest->trips->count && !out_of_time(); position++)
        for (int i = 0; i < LENGTH_OF(OPEN_THRESHOLDS); i++)
            if (add_cut(master, model, values, position, OPEN_THRESHOLDS[i]))
                break;
}

static bool has_own_price(const SiteMaster *master, const Stay *stay, SiteState state)
{
    return stay->twins[EARLIER] == NONE && stay->price > 0 && master->states[stay->at.site] == state;
}

/* A trip's travel plus the prices of the open sites is at least the cost of its cheapest priced route. */
static void add_priced_cut(const SiteMaster *master, const Pricing *pricing, int position, Model *model)
{
    int trip = pricing->trips->items[position];
    const Stays *stays = &pricing->corridors[trip].stays;
    double limit = trip_floor(master->router->hops, trip) + pricing->corridors[trip].width;
    double value = fmin(router_run(master->router, trip, stays, limit, FIND_ROUTE), limit);
    double wanted = less_sum_error(value, value) - master->cheapest->routes[trip].travel;
    for (int i = 0; i < stays->count; i++)
        if (has_own_price(master, &stays->items[i], SITE_OPEN))
            wanted -= stays->items[i].price;
    if (wanted < LEAST_COEFFICIENT * master->unit)
        return;
    /* A site that satisfies the cut alone needs no larger coefficient. */
    for (int i = 0; i < stays->count; i++)
        if (has_own_price(master, &stays->items[i], SITE_UNDECIDED))
            model_add_term(model, stays->items[i].at.site,
                           site_coefficient(master, MIN(stays->items[i].price, wanted)));
    model_add_term(model, travel_variable(master, position), 1);
    model_close_row(model, wanted / master->unit - CUT_VIOLATION, INFINITY);
}

static void offer_sites(Router *router, const double *values, BestFleet *best)
{
    const ChargerProblem *problem = best->fleet.problem;
    double *prices = NEW(double, problem->site_count);
    for (int site = 0; site < problem->site_count; site++)
        prices[site] = values[site] > 0.5 ? 0 : INFINITY;
    Fleet fleet = fleet_new(problem, best->fleet.trips);
    fleet_route_all(&fleet, router,
                    (Routing){.order = fleet.trips->items,
                              .prices = prices,
                              .guide = &best->fleet,
                              .assured_work = ASSURED_ROUTING_WORK});
    fleet_offer(best, &fleet);
}

/* Returns their values in the fleet's solution. */
static double *add_columns(const SiteMaster *master, const Fleet *fleet, Model *model)
{
    const ChargerProblem *problem = fleet->problem;
    double *values = NEW(double, problem->site_count + fleet->trips->count);
    for (int site = 0; site < problem->site_count; site++) {
        double least = master->states[site] == SITE_OPEN ? 1 : 0;
        if (master->states[site] == SITE_UNDECIDED)
            model_add_binary(model, problem->site_costs[site]);
        else
            model_add_column(model, 0, least, least, true);
        INVARIANT(!fleet->uses[site] || master->states[site] != SITE_CLOSED);
        values[site] = fleet->uses[site] > 0 ? 1 : least;
    }
    for (int i = 0; i < fleet->trips->count; i++) {
        int trip = fleet->trips->items[i];
        double extra = fleet->routes[trip].travel - master->cheapest->routes[trip].travel;
        int column = model_add_column(model, master->unit, 0, TRAVEL_UNITS, false);
        INVARIANT(column == travel_variable(master, i));
        values[column] = MAX(extra, 0) / master->unit;
    }
    return values;
}

void choose_sites_by_mip(Router *router, const Fleet *cheapest, const Pricing *pricing, BestFleet *best,
                         int64_t work_limit)
{
    Scope scope = scope_open();
    int sites = cheapest->problem->site_count;
    SiteMaster master = {.router = router,
                         .cheapest = cheapest,
                         .states = NEW(SiteState, sites),
                         .savings = NEW(double, sites)};
    decide_sites(&master, &best->fleet);
    master.unit = master.most / TRAVEL_UNITS;
    incumbent_bound_better_ones(&best->incumbent, less_sum_error(master.base, master.base));
    if (!outcome_suffices(incumbent_outcome(&best->incumbent))) {
        Model model = model_new();
        const double *start = add_columns(&master, &best->fleet, &model);
        double known_cost = best->fleet.cost - master.base;
        for (int i = 0; pricing && pricing->steps && i < pricing->trips->count && !out_of_time(); i++)
            add_priced_cut(&master, pricing, i, &model);
        MipResult result = mip_solve(&model, (MipOptions){.start = start,
                                                          .known_cost = &known_cost,
                                                          .gap = current_run->gap,
                                                          .work_limit = work_limit,
                                                          .separate = separate,
                                                          .context = &master});
        if (result.values)
            offer_sites(router, result.values, best);
        incumbent_bound_better_ones(&best->incumbent,
                                    less_sum_error(master.base, master.base) + result.bound);
    }
    scope_close(scope);
}
