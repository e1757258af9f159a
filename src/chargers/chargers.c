/*
 * Choose sites, and a route for each trip that charges at those only and never exceeds its range, so that
 *
 *     the cost of the sites + the sum over trips of weight * travel cost
 *
 * is least. Every method starts by routing the trips one by one. Its first bound is the travel with all
 * sites free, which no solution can undercut. TECHNIQUES shows what each method does after that.
 */
#include "chargers/chargers.h"

#include "chargers/check.h"
#include "chargers/site_mip.h"
#include "chargers/site_search.h"
#include "search/driver.h"

enum {
    LOCAL_SEARCH_ROUNDS = 7,       /* it proves nothing, so it needs an end of its own */
    LARGEST_AUTOMATIC_MIP = 40000, /* in stays, all of which each round of cuts labels */
    FIRST_WORK_PER_STAY = 100,     /* about one routing of all trips over all sites */
    LEAST_FIRST_WORK = 10000,      /* so that a tiny problem gets some moves too */
    ROUNDS_TO_SETTLE_PRICES = 2,   /* before which slow progress of the bound is not held against it */
};

/* A turn at the bound has helped if it closed this share of the gap. */
static const double WORTHWHILE_GAIN = 0.03;
/* Prices whose bound is below this share of the objective say little about good sites. */
static const double TELLING_BOUND = 0.5;
/* Of its cost, what an unused site is priced at. It is above 1, so that no usage makes a site free. */
static const double UNDISCOUNTED = 1.05;

const char *const CHARGER_METHODS[] = {"auto", "independent", "iterative", "local_search", "mip", NULL};

/* Narrow corridors are tried first: nearly always one of them holds the cheapest route. */
static bool find_cheapest_route(Router *router, int trip, Stays *stays, Route *route)
{
    static const double widths[] = {1.002, 1.05, 1.5, INFINITY};
    double floor = trip_floor(router->hops, trip);
    int widest = LENGTH_OF(widths) - 1;
    for (int i = floor > 0 ? 0 : widest; i <= widest; i++) {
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

/* Where travel is free, every objective is a sum of site costs. */
static double cost_step(const ChargerProblem *problem)
{
    const Roads *roads = &problem->roads;
    if (!roads->graph)
        return 0;
    for (int edge = 0; edge < roads->graph->edges.count; edge++)
        for (int end = 0; end < 2; end++)
            if (roads->costs[end][edge] != 0 && !isinf(roads->costs[end][edge]))
                return 0;
    for (int terminal = 0; problem->driveways && terminal < problem->stop_count + problem->site_count;
         terminal++)
        if (problem->driveways[terminal].cost != 0 && !isinf(problem->driveways[terminal].cost))
            return 0;
    return common_step(problem->site_costs, problem->site_count);
}

static BestFleet construct(ChargerModel *model, bool shares_sites)
{
    const ChargerProblem *problem = model->hops->problem;
    BestFleet best = {.fleet = fleet_new(problem, &model->served),
                      .incumbent = incumbent_new(MINIMISE, 0, cost_step(problem))};
    Routing routing = {.order = model->served.items,
                       .prices = problem->site_costs,
                       .shares_sites = shares_sites,
                       .guide = &model->cheapest,
                       .assured_work = ASSURED_ROUTING_WORK};
    run_phase("construct");
    if (!fleet_route_all(&best.fleet, &model->router, routing))
        detail_text("note", "time ran out before all trips were routed by this method");
    incumbent_offer(&best.incumbent, best.fleet.cost);

    /* The travel bound is summed as the objective is, and nothing cancels in it, so it needs no allowance. */
    incumbent_bound(&best.incumbent, fleet_travel(&model->cheapest));
    return best;
}

typedef struct {
    ChargerModel *model;
    BestFleet *best;
    Random random;
    int64_t stays; /* all pairs of a leg and a site: the size of the problem */
    bool mip_has_stalled;

    Pricing pricing; /* for the automatic method only, as is the next */
    Fleet priced_fleet;
} ChargerSolver;

static TurnResult search_from_best(void *context, Turn turn)
{
    ChargerSolver *solver = context;
    search_sites(&solver->model->router, &solver->best->fleet, solver->best, &solver->random, turn.work);
    return TURN_HELPED;
}

static bool prices_are_telling(const void *context, int round)
{
    (void)round;
    const ChargerSolver *solver = context;
    return solver->pricing.bound > TELLING_BOUND * solver->best->incumbent.objective;
}

static TurnResult raise_bound(void *context, Turn turn)
{
    ChargerSolver *solver = context;
    double before = solver->pricing.bound, gap = solver->best->incumbent.objective - before;
    pricing_improve(&solver->pricing, &solver->best->incumbent, turn.work);
    if (turn.round > 0 && !prices_are_telling(solver, turn.round))
        return TURN_FRUITLESS;
    if (turn.round < ROUNDS_TO_SETTLE_PRICES || solver->pricing.bound - before > WORTHWHILE_GAIN * gap)
        return TURN_HELPED;
    return TURN_FRUITLESS;
}

/* Sites that the priced routes keep using come at a discount. */
static void build_from_prices(ChargerSolver *solver)
{
    Scope scope = scope_open();
    ChargerModel *model = solver->model;
    const ChargerProblem *problem = model->hops->problem;
    double *prices = NEW(double, problem->site_count);
    int *order = COPY(model->served.items, model->served.count);
    for (int site = 0; site < problem->site_count; site++)
        prices[site] = problem->site_costs[site] * (UNDISCOUNTED - solver->pricing.usage[site]);
    random_shuffle(&solver->random, order, model->served.count);
    Routing routing = {.order = order, .prices = prices, .shares_sites = true, .guide = &solver->best->fleet};
    fleet_route_all(&solver->priced_fleet, &model->router, routing);
    scope_close(scope);
}

static TurnResult search_from_prices(void *context, Turn turn)
{
    ChargerSolver *solver = context;
    build_from_prices(solver);
    search_sites(&solver->model->router, &solver->priced_fleet, solver->best, &solver->random, turn.work);
    return TURN_HELPED;
}

static bool is_small(const void *context, int round)
{
    (void)round;
    const ChargerSolver *solver = context;
    return solver->stays < LARGEST_AUTOMATIC_MIP;
}

static TurnResult solve_priced_mip(void *context, Turn turn)
{
    ChargerSolver *solver = context;
    ChargerModel *model = solver->model;
    choose_sites_by_mip(&model->router, &model->cheapest, &solver->pricing, solver->best, turn.work);
    return TURN_HELPED;
}

/* The program is scaled by the incumbent, so one that ends unproven is solved again from a better one. */
static TurnResult solve_whole_mip(void *context, Turn turn)
{
    ChargerSolver *solver = context;
    ChargerModel *model = solver->model;
    double before = solver->best->incumbent.objective;
    choose_sites_by_mip(&model->router, &model->cheapest, NULL, solver->best, turn.work);
    solver->mip_has_stalled = solver->best->incumbent.objective >= before;
    return solver->mip_has_stalled ? TURN_FRUITLESS : TURN_HELPED;
}

static bool has_stalled(const void *context)
{
    const ChargerSolver *solver = context;
    return solver->mip_has_stalled;
}

/* The paper's two methods end with their construction. */
static const Technique TECHNIQUES[] = {
    {.name = "local_search",
     .phase = "search",
     .methods = METHOD(CHARGERS_AUTO) | METHOD(CHARGERS_LOCAL_SEARCH),
     .share = 1,
     .step = search_from_best},
    {.name = "pricing",
     .phase = "bound",
     .methods = METHOD(CHARGERS_AUTO),
     .share = 3,
     .setback = 1.0 / 12,
     .most_setbacks = 1,
     .step = raise_bound},
    {.name = "search_from_prices",
     .phase = "search",
     .methods = METHOD(CHARGERS_AUTO),
     .first_round = 1,
     .applies = prices_are_telling,
     .share = 1.0 / 2,
     .step = search_from_prices},
    {.name = "priced_mip",
     .phase = "mip",
     .methods = METHOD(CHARGERS_AUTO),
     .applies = is_small,
     .share = 1.0 / 16,
     .step = solve_priced_mip},
    {.name = "mip",
     .phase = "mip",
     .methods = METHOD(CHARGERS_MIP),
     .share = UNLIMITED_SHARE,
     .step = solve_whole_mip},
};

static int64_t count_stays(const ChargerModel *model)
{
    const ChargerProblem *problem = model->hops->problem;
    int64_t stays = 1;
    for (int i = 0; i < model->served.count; i++)
        stays += (int64_t)problem->trips[model->served.items[i]].leg_count * problem->site_count;
    return stays;
}

static void improve(ChargerModel *model, ChargerMethod method, BestFleet *best)
{
    ChargerSolver solver = {
        .model = model, .best = best, .random = {.state = current_run->seed}, .stays = count_stays(model)};
    if (method == CHARGERS_AUTO) {
        solver.pricing = pricing_new(&model->router, &model->cheapest);
        solver.priced_fleet = fleet_new(model->hops->problem, &model->served);
    }
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = FIRST_WORK_PER_STAY * solver.stays + LEAST_FIRST_WORK,
                     .rounds = method == CHARGERS_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS,
                     .best = &best->incumbent,
                     .is_done = has_stalled};
    driver_run(&driver);
}

Fleet place_chargers(ChargerModel *model, ChargerMethod method, Outcome *outcome)
{
    BestFleet best = construct(model, method != CHARGERS_INDEPENDENT);
    if (method != CHARGERS_INDEPENDENT && method != CHARGERS_ITERATIVE)
        improve(model, method, &best);
    verify(model->served.count + model->unserved.count == best.fleet.problem->trip_count,
           "each trip is routed or reported as unreachable");
    check_fleet(model->hops, &best.fleet, best.incumbent.objective);
    *outcome = incumbent_outcome(&best.incumbent);

    int open = 0;
    for (int site = 0; site < best.fleet.problem->site_count; site++)
        if (best.fleet.uses[site] > 0)
            open++;
    detail_set("open_sites", open);
    return best.fleet;
}
