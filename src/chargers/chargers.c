#include "chargers/chargers.h"

#include "chargers/site_mip.h"
#include "chargers/site_search.h"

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
    fleet_route_all(fleet, &model->router, order, prices, true, best);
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

static bool is_finished(const Fleet *best, double *bound, double found, double step)
{
    found = round_bound_up(found, step);
    *bound = clamp(found, *bound, best->cost);
    run_report((Outcome){best->cost, *bound});
    return outcome_suffices((Outcome){best->cost, *bound}) || out_of_time();
}

static double improve(ChargerModel *model, ChargerMethod method, Fleet *best)
{
    const ChargerProblem *problem = best->problem;
    Router *router = &model->router;
    Pricing pricing = pricing_new(router, &model->cheapest);
    Fleet other = fleet_new(problem, &model->served);
    Random random = {current_run->seed};
    double bound = pricing.bound, step = cost_step(model);
    int64_t stays = 1;
    bool pays_to_bound = true;
    for (int i = 0; i < model->served.count; i++)
        stays += (int64_t)problem->trips[model->served.items[i]].leg_count * problem->site_count;

    if (method == CHARGERS_MIP && !is_finished(best, &bound, 0, step))
        is_finished(best, &bound, choose_sites_by_mip(router, &model->cheapest, NULL, best, 0), step);
    int rounds = method == CHARGERS_AUTO           ? INT_MAX
                 : method == CHARGERS_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS
                                                   : 0;
    for (int round = 0; round < rounds && !is_finished(best, &bound, 0, step); round++) {
        int64_t work = work_in_round(FIRST_WORK_PER_STAY * stays + 10000, round);
        run_phase("search");
        search_sites(router, best, best, bound, &random, work);
        if (method != CHARGERS_AUTO || is_finished(best, &bound, 0, step))
            continue;
        run_phase("bound");
        double before = pricing.bound;
        pricing_improve(&pricing, best->cost, pays_to_bound ? 3 * work : work / 4);
        pays_to_bound = round < 2 || pricing.bound - before > 0.03 * (best->cost - before);
        pays_to_bound &= round < 1 || pricing.bound > 0.5 * best->cost;
        if (is_finished(best, &bound, pricing.bound, step))
            break;
        if (round > 0 && pricing.bound > 0.5 * best->cost) {
            run_phase("search");
            build_from_prices(model, &pricing, &random, best, &other);
            search_sites(router, &other, best, bound, &random, work / 2);
        }
        if (stays < LARGEST_AUTOMATIC_MIP && !is_finished(best, &bound, 0, step)) {
            run_phase("mip");
            is_finished(best, &bound,
                        choose_sites_by_mip(router, &model->cheapest, &pricing, best, work / 16), step);
        }
    }
    return MIN(bound, best->cost);
}

typedef struct {
    int stop_count;
    double used, range;
} Check;

static void check_hop(void *context, int terminal, Hop hop)
{
    Check *check = context;
    check->used += hop.length;
    verify(isfinite(hop.cost) && check->used <= check->range * (1 + 1e-11), "no trip exceeds its range");
    check->used = terminal < check->stop_count ? check->used : 0;
}

Fleet place_chargers(ChargerModel *model, ChargerMethod method, Outcome *outcome)
{
    const ChargerProblem *problem = model->hops->problem;
    Fleet best = fleet_new(problem, &model->served);
    run_phase("construct");
    if (!fleet_route_all(&best, &model->router, model->served.items, problem->site_costs,
                         method != CHARGERS_INDEPENDENT, &model->cheapest))
        detail_text("note", "time ran out before all trips were routed by this method");
    double bound = improve(model, method, &best);
    *outcome = (Outcome){best.cost, bound};

    int open = 0;
    for (int site = 0; site < problem->site_count; site++)
        open += best.uses[site] > 0;
    detail_set("open_sites", open);
    for (int i = 0; i < model->served.count; i++) {
        int trip = model->served.items[i];
        walk_route(model->hops, trip, &best.routes[trip], check_hop,
                   &(Check){problem->stop_count, 0, problem->trips[trip].range});
    }
    return best;
}
