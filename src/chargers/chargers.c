#include "chargers/chargers.h"

#include "chargers/site_mip.h"
#include "chargers/site_search.h"
#include "search/driver.h"

enum { LOCAL_SEARCH_ROUNDS = 7, LARGEST_AUTOMATIC_MIP = 40000, FIRST_WORK_PER_STAY = 100 };

const char *const CHARGER_METHODS[] = {"auto", "independent", "iterative", "local_search", "mip", NULL};

/* Narrow corridors are tried first: nearly always one of them holds the cheapest route. */
static bool find_cheapest_route(Router *router, int trip, Stays *stays, Route *route)
{
    static const double widths[] = {1.002, 1.05, 1.5, INFINITY};
    double floor = trip_floor(router->hops, trip);
    for (int i = floor > 0 ? 0 : LENGTH_OF(widths) - 1; i < LENGTH_OF(widths); i++) {
        double limit = isinf(widths[i]) ? INFINITY : floor * widths[i];
        list_stays(router, trip, NULL, NULL, limit, stays);
        if (router_run(router, trip, stays, limit, FIND_ROUTE) < INFINITY) {
            router_trace(router, trip, stays, route);
            return true;
        }
    }
    return false;
}

ChargerModel *chargers_model(const ChargerProblem *problem)
{
    ChargerModel *model = NEW(ChargerModel, 1);
    double range = 0;
    for (int trip = 0; trip < problem->trip_count; trip++)
        range = MAX(range, range_of(&problem->trips[trip]));
    run_phase("hops");
    model->hops = hops_build(problem, range);
    model->router = router_new(model->hops);
    model->cheapest = fleet_new(problem, &model->served);

    run_phase("route");
    Stays stays = {0};
    Route route = route_new();
    for (int trip = 0; trip < problem->trip_count; trip++) {
        if (find_cheapest_route(&model->router, trip, &stays, &route)) {
            PUSH(model->served, trip);
            fleet_set_route(&model->cheapest, trip, &route);
        } else {
            PUSH(model->unserved, trip);
            PUSH(model->failed_legs, model->router.failed_leg);
        }
    }
    fleet_recount(&model->cheapest);
    return model;
}

/* Sites that the priced routes keep using come at a discount. */
static void build_from_prices(ChargerModel *model, const Pricing *pricing, Random *random, const Fleet *best,
                              Fleet *fleet)
{
    Scope scope = scope_open();
    const ChargerProblem *problem = best->problem;
    double *prices = NEW(double, problem->site_count);
    int *order = COPY(model->served.items, model->served.count);
    for (int site = 0; site < problem->site_count; site++)
        prices[site] = problem->site_costs[site] * (1.05 - pricing->usage[site]);
    random_shuffle(random, order, model->served.count);
    fleet_route_all(fleet, &model->router,
                    (Routing){.order = order, .prices = prices, .shares_sites = true, .guide = best});
    scope_close(scope);
}

static double cost_step(const ChargerModel *model)
{
    const Roads *roads = &model->hops->problem->roads;
    bool is_free = roads->graph != NULL;
    for (int edge = 0; is_free && edge < roads->graph->edges.count; edge++)
        for (int end = 0; end < 2; end++)
            is_free &= roads->costs[end][edge] == 0 || isinf(roads->costs[end][edge]);
    return is_free ? common_step(model->hops->problem->site_costs, model->hops->problem->site_count) : 0;
}

static bool is_finished(const BestFleet *best)
{
    run_report(incumbent_outcome(&best->incumbent));
    return outcome_suffices(incumbent_outcome(&best->incumbent)) || out_of_time();
}

static int64_t count_stays(const ChargerModel *model)
{
    const ChargerProblem *problem = model->hops->problem;
    int64_t stays = 1;
    for (int i = 0; i < model->served.count; i++)
        stays += (int64_t)problem->trips[model->served.items[i]].leg_count * problem->site_count;
    return stays;
}

static int64_t work_of_round(int64_t stays, int round)
{
    return work_in_round(FIRST_WORK_PER_STAY * stays + 10000, round);
}

static void search_locally(ChargerModel *model, BestFleet *best)
{
    Random random = {current_run->seed};
    int64_t stays = count_stays(model);
    for (int round = 0; round < LOCAL_SEARCH_ROUNDS && !is_finished(best); round++) {
        run_phase("search");
        search_sites(&model->router, &best->fleet, best, &random, work_of_round(stays, round));
    }
}

/* The program is scaled by the incumbent, so one that ends unproven is worth solving again from a better one.
 */
static void solve_by_mip(ChargerModel *model, BestFleet *best)
{
    for (double before = INFINITY; best->incumbent.objective < before && !is_finished(best);) {
        before = best->incumbent.objective;
        run_phase("mip");
        choose_sites_by_mip(&model->router, &model->cheapest, NULL, best, 0);
    }
}

static void search_and_bound(ChargerModel *model, BestFleet *best)
{
    Router *router = &model->router;
    Pricing pricing = pricing_new(router, &model->cheapest);
    Fleet other = fleet_new(best->fleet.problem, &model->served);
    Random random = {current_run->seed};
    int64_t stays = count_stays(model);
    bool pays_to_bound = true;
    for (int round = 0; !is_finished(best); round++) {
        int64_t work = work_of_round(stays, round);
        run_phase("search");
        search_sites(router, &best->fleet, best, &random, work);
        if (is_finished(best))
            break;
        run_phase("bound");
        double before = pricing.bound, cost = best->incumbent.objective;
        pricing_improve(&pricing, &best->incumbent, pays_to_bound ? 3 * work : work / 4);
        pays_to_bound = round < 2 || pricing.bound - before > 0.03 * (cost - before);
        pays_to_bound &= round < 1 || pricing.bound > 0.5 * cost;
        if (is_finished(best))
            break;
        if (round > 0 && pricing.bound > 0.5 * cost) {
            run_phase("search");
            build_from_prices(model, &pricing, &random, &best->fleet, &other);
            search_sites(router, &other, best, &random, work / 2);
        }
        if (stays < LARGEST_AUTOMATIC_MIP && !is_finished(best)) {
            run_phase("mip");
            choose_sites_by_mip(router, &model->cheapest, &pricing, best, work / 16);
        }
    }
}

/* The sums of the result's rows, hop by hop. */
typedef struct {
    const ChargerProblem *problem;
    const Trip *trip;
    bool *is_open; /* per site */
    double used, objective;
} Check;

static void check_hop(void *context, int terminal, Hop hop)
{
    Check *check = context;
    int site = terminal - check->problem->stop_count;
    check->used += hop.length;
    verify(isfinite(hop.cost), "each hop can be driven");
    verify(check->used <= range_of(check->trip) * (1 + CHECK_TOLERANCE), "no trip exceeds its range");
    check->objective += check->trip->weight * hop.cost;
    if (site < 0)
        return;
    check->used = 0;
    if (!check->is_open[site])
        check->objective += check->problem->site_costs[site];
    check->is_open[site] = true;
}

/* walk_route visits all stops of a trip whatever its route holds, so a missing route fails on its range. */
static void check_routes(const ChargerModel *model, const BestFleet *best)
{
    const ChargerProblem *problem = best->fleet.problem;
    Check check = {.problem = problem, .is_open = NEW(bool, problem->site_count)};
    verify(model->served.count + model->unserved.count == problem->trip_count,
           "each trip is routed or reported as unreachable");
    for (int i = 0; i < model->served.count; i++) {
        int trip = model->served.items[i];
        poll_at(i);
        check.trip = &problem->trips[trip];
        check.used = 0;
        walk_route(model->hops, trip, &best->fleet.routes[trip], check_hop, &check);
    }
    verify_objective(best->incumbent.objective, check.objective);
}

static BestFleet construct(ChargerModel *model, bool shares_sites)
{
    const ChargerProblem *problem = model->hops->problem;
    BestFleet best = {.fleet = fleet_new(problem, &model->served),
                      .incumbent = incumbent_new(MINIMISE, 0, cost_step(model))};
    run_phase("construct");
    if (!fleet_route_all(&best.fleet, &model->router,
                         (Routing){.order = model->served.items,
                                   .prices = problem->site_costs,
                                   .shares_sites = shares_sites,
                                   .guide = &model->cheapest,
                                   .assured_work = ASSURED_ROUTING_WORK}))
        detail_text("note", "time ran out before all trips were routed by this method");
    incumbent_offer(&best.incumbent, best.fleet.cost);

    /* The travel bound is summed as the objective is, and nothing cancels in it, so it needs no allowance. */
    incumbent_bound(&best.incumbent, fleet_travel(&model->cheapest));
    return best;
}

Fleet place_chargers(ChargerModel *model, ChargerMethod method, Outcome *outcome)
{
    BestFleet best = construct(model, method != CHARGERS_INDEPENDENT);
    if (method == CHARGERS_AUTO)
        search_and_bound(model, &best);
    else if (method == CHARGERS_LOCAL_SEARCH)
        search_locally(model, &best);
    else if (method == CHARGERS_MIP)
        solve_by_mip(model, &best);
    check_routes(model, &best);
    *outcome = incumbent_outcome(&best.incumbent);

    int open = 0;
    for (int site = 0; site < best.fleet.problem->site_count; site++)
        open += best.fleet.uses[site] > 0;
    detail_set("open_sites", open);
    return best.fleet;
}
