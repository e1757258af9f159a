/*
 * Airports and railways: split the cities into trees or paths, each within the capacity, so that the
 * railways and the airports cost least. A tree has one airport, and a path one at each end.
 *
 * The cheapest forest without a capacity comes first: it is exact for that problem, and a bound for all
 * others. Then either an approximation scheme runs, or a construction and the rounds of TECHNIQUES.
 */
#include "airports/airports.h"

#include "airports/bound/program.h"
#include "airports/bound/radial.h"
#include "airports/bound/trees.h"
#include "airports/forests/search.h"
#include "airports/paths/lin_kernighan.h"
#include "airports/paths/search.h"
#include "airports/schemes/chunks.h"
#include "airports/schemes/scheme.h"
#include "airports/start/construction.h"
#include "airports/start/free_forest.h"
#include "airports/start/packing.h"
#include "search/driver.h"

enum {
    FIRST_WORK_PER_CITY = 10000, /* a few steps of a search, so that easy problems end early */
    LOCAL_SEARCH_ROUNDS = 11,    /* it has no bound that would stop it */
    /* The program has a variable per railway. `auto` spends time on a large one only to find any solution. */
    MOST_MIP_RAILWAYS = 20000,
    AUTOMATIC_MIP_RAILWAYS = 1500,
    /* A round that lasts until the deadline is long, and the bound gets only one part in so many of it. */
    LAST_ROUND_PARTS = 12
};

#define BOUND_SHARE 0.5

const char *const AIRPORT_METHODS[] = {"auto",   "mst",     "local_search", "mip",
                                       "chunks", "portals", "scheme",       NULL};

typedef struct {
    Cities *cities;
    AirportMethod method;
    Layout layout;
    Random random;
    TreeBound tree_bound;
    Tour tour;             /* only for paths */
    bool tour_is_solution; /* without a capacity; under one it is only an order in which to cut paths */
} AirportSolver;

/* The forest without capacity is a bound for either shape, and often a solution. */
static void start_from_free_forest(const Cities *cities, Layout *layout, bool may_keep)
{
    const AirportProblem *problem = &cities->problem;
    Edges forest = cheapest_free_forest(&cities->tree, problem->airport_costs, problem->count,
                                        problem->components, cities->least_components);
    Cities relaxed = *cities;
    relaxed.capacity = INFINITY;
    relaxed.problem.shape = SHAPE_FOREST;
    if (may_keep)
        layout_offer(cities, layout, &forest);
    bool is_relaxed = isfinite(cities->capacity) || problem->shape != SHAPE_FOREST;
    double cost = may_keep && !is_relaxed ? layout->cost : railways_cost(&relaxed, &forest);
    layout_raise_bound(cities, layout, less_sum_error(cost, cost));
    memory_free(forest.items);
}

static int64_t first_work(const Cities *cities)
{
    return (int64_t)FIRST_WORK_PER_CITY * cities->problem.count;
}

static void run_tour(AirportSolver *solver, int64_t work)
{
    improve_tour(&solver->tour, &solver->random, work);
    Scope scope = scope_open();
    if (solver->tour_is_solution) {
        Edges railways = tour_railways(&solver->tour);
        layout_offer(solver->cities, &solver->layout, &railways);
    } else {
        build_by_cutting(solver->cities, tour_cities(&solver->tour), &solver->layout);
    }
    scope_close(scope);
}

static void construct(AirportSolver *solver)
{
    Cities *cities = solver->cities;
    cities_find_neighbours(cities);
    if (cities->problem.shape == SHAPE_FOREST) {
        build_by_savings(cities, &solver->layout);
    } else {
        solver->tour_is_solution = isinf(cities->capacity);
        solver->tour = tour_new(cities, !solver->tour_is_solution);
        run_tour(solver, solver->tour_is_solution ? 0 : first_work(cities));
    }
    if (!layout_is_feasible(&solver->layout))
        build_by_packing(cities, &solver->layout);
    if (isinf(solver->layout.cost))
        layout_offer(cities, &solver->layout, &(Edges){0});
}

/* Where cities are dense and airports dear, chunks fill the components better. */
static void try_chunks(AirportSolver *solver, double epsilon)
{
    const Cities *cities = solver->cities;
    if (isinf(cities->capacity) || !chunks_apply(cities) || out_of_time())
        return;
    double before = solver->layout.cost;
    const int *order = cities->problem.shape == SHAPE_PATHS ? tour_cities(&solver->tour) : NULL;
    lay_out_by_chunks(cities, epsilon, order, &solver->layout);
    detail_text("start", solver->layout.cost < before ? "chunks" : "construction");
}

static TurnResult lower_penalty(void *context, Turn turn)
{
    (void)turn;
    AirportSolver *solver = context;
    cities_lower_penalty(solver->cities, solver->layout.best.objective);
    return TURN_HELPED;
}

static TurnResult raise_tree_bound(void *context, Turn turn)
{
    AirportSolver *solver = context;
    Schedule round = schedule_for_round((int64_t)((double)turn.work / BOUND_SHARE));
    int64_t work = round.lasts_until_deadline ? round.work / LAST_ROUND_PARTS : turn.work;
    tree_bound_improve(&solver->tree_bound, &solver->layout, work);
    return TURN_HELPED;
}

/* A search that only gives the program its start must leave it the time. */
static Schedule search_schedule(const AirportSolver *solver, Turn turn)
{
    if (solver->method == AIRPORTS_MIP)
        return (Schedule){.work = turn.work};
    return schedule_for_round(turn.work);
}

static bool is_forest(const void *context, int round)
{
    (void)round;
    const AirportSolver *solver = context;
    return solver->cities->problem.shape == SHAPE_FOREST;
}

static TurnResult anneal_forest(void *context, Turn turn)
{
    AirportSolver *solver = context;
    search_forest(solver->cities, &solver->layout, &solver->random, search_schedule(solver, turn));
    return TURN_HELPED;
}

static bool is_free_paths(const void *context, int round)
{
    (void)round;
    const AirportSolver *solver = context;
    return solver->tour_is_solution;
}

static TurnResult kick_tour(void *context, Turn turn)
{
    AirportSolver *solver = context;
    Schedule schedule = search_schedule(solver, turn);
    run_tour(solver, schedule.work / 2);
    /* A tour moves its breaks poorly, so paths are also searched as such, if there are several. */
    if (solver->cities->problem.count - solver->layout.railways.count > 1)
        search_paths(solver->cities, &solver->layout, &solver->random, schedule);
    return TURN_HELPED;
}

static bool is_limited_paths(const void *context, int round)
{
    return !is_forest(context, round) && !is_free_paths(context, round);
}

static TurnResult anneal_paths(void *context, Turn turn)
{
    AirportSolver *solver = context;
    search_paths(solver->cities, &solver->layout, &solver->random, search_schedule(solver, turn));
    return TURN_HELPED;
}

static bool mip_is_affordable(const void *context, int round)
{
    (void)round;
    const AirportSolver *solver = context;
    int most = layout_is_feasible(&solver->layout) ? AUTOMATIC_MIP_RAILWAYS : MOST_MIP_RAILWAYS;
    return railway_count(solver->cities) <= most;
}

static TurnResult branch_and_cut(void *context, Turn turn)
{
    AirportSolver *solver = context;
    lay_out_by_mip(solver->cities, &solver->layout, turn.work);
    return TURN_HELPED;
}

/* Exactly one of the three searches applies to a problem. */
static const Technique TECHNIQUES[] = {
    {.name = "lower_penalty", .methods = EVERY_METHOD, .share = UNLIMITED_SHARE, .step = lower_penalty},
    {.name = "tree_bound",
     .phase = "bound",
     .methods = METHOD(AIRPORTS_AUTO),
     .share = BOUND_SHARE,
     .step = raise_tree_bound},
    {.name = "forest_annealing",
     .phase = "search",
     .methods = EVERY_METHOD,
     .applies = is_forest,
     .share = 1,
     .step = anneal_forest},
    {.name = "tour_search",
     .phase = "search",
     .methods = EVERY_METHOD,
     .applies = is_free_paths,
     .share = 1,
     .step = kick_tour},
    {.name = "path_annealing",
     .phase = "search",
     .methods = EVERY_METHOD,
     .applies = is_limited_paths,
     .share = 1,
     .step = anneal_paths},
    {.name = "mip",
     .phase = "mip",
     .methods = METHOD(AIRPORTS_AUTO),
     .applies = mip_is_affordable,
     .share = 0.25,
     .step = branch_and_cut},
    {.name = "mip",
     .phase = "mip",
     .methods = METHOD(AIRPORTS_MIP),
     .share = UNLIMITED_SHARE,
     .step = branch_and_cut},
};

static int rounds_of(AirportMethod method)
{
    if (method == AIRPORTS_AUTO)
        return ALL_ROUNDS;
    return method == AIRPORTS_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : 1;
}

static void improve(AirportSolver *solver)
{
    solver->tree_bound = tree_bound_new(solver->cities);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = solver,
                     .methods = METHOD(solver->method),
                     .first_work = first_work(solver->cities),
                     .rounds = rounds_of(solver->method),
                     .best = &solver->layout.best};
    driver_run(&driver);
}

static void run_approximation(AirportSolver *solver, double epsilon)
{
    AirportMethod method = solver->method;
    detail_set("epsilon", epsilon);
    if (method == AIRPORTS_CHUNKS)
        run_chunks(solver->cities, epsilon, &solver->layout);
    else if (method == AIRPORTS_PORTALS)
        run_portals(solver->cities, epsilon, &solver->layout);
    else
        run_scheme(solver->cities, epsilon, &solver->layout);
    if (method == AIRPORTS_PORTALS && isinf(solver->layout.cost)) {
        detail_text("note", "time ran out before the portals gave a solution");
        construct(solver);
    }
}

static void check_method(const Cities *cities, AirportMethod method)
{
    if (method == AIRPORTS_MST && (cities->problem.shape != SHAPE_FOREST || isfinite(cities->capacity)))
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'local_search' and 'mip' handle paths and capacities.",
             "method 'mst' handles only forests without a capacity");
    if (method == AIRPORTS_MIP && railway_count(cities) > MOST_MIP_RAILWAYS)
        fail(FAILURE_LIMIT, "Method 'auto' handles any size.",
             "method 'mip' handles up to %d possible railways, but there are %lld", MOST_MIP_RAILWAYS,
             (long long)railway_count(cities));
}

static void require_solution(const Cities *cities, const Layout *layout)
{
    if (layout_is_feasible(layout))
        return;
    const AirportProblem *problem = &cities->problem;
    int allowed = 0;
    for (int city = 0; city < problem->count; city++)
        if (allows_airport(problem, city))
            allowed++;
    Failure failure = FAILURE_LIMIT;
    const char *finding = "no solution was found, nor shown to be impossible,";
    if (incumbent_is_proven(&layout->best)) {
        failure = FAILURE_INPUT;
        finding = "there is no solution";
    }
    fail(failure, "Allow more airports, railways, components or capacity.",
         "%s for %d cities with a load of %.15g, capacity %.15g, %d allowed airports and %s%d components",
         finding, problem->count, doubles_sum(problem->loads, problem->count), problem->capacity, allowed,
         problem->components ? "" : "at least ", MAX(problem->components, cities->least_components));
}

Layout place_airports(Cities *cities, AirportMethod method, double epsilon)
{
    AirportSolver solver = {.cities = cities,
                            .method = method,
                            .layout = layout_new(cities),
                            .random = {.state = current_run->seed}};
    bool is_scheme = method == AIRPORTS_CHUNKS || method == AIRPORTS_PORTALS || method == AIRPORTS_SCHEME;
    check_method(cities, method);
    start_from_free_forest(cities, &solver.layout, !is_scheme);
    if (is_scheme) {
        run_phase("scheme");
        run_approximation(&solver, epsilon);
        layout_raise_bound(cities, &solver.layout, radial_bound(cities));
    } else if (!layout_suffices(&solver.layout)) {
        run_phase("construct");
        construct(&solver);
        if (method == AIRPORTS_AUTO)
            try_chunks(&solver, epsilon);
        layout_raise_bound(cities, &solver.layout, radial_bound(cities));
        improve(&solver);
    }
    require_solution(cities, &solver.layout);
    detail_set("cities", cities->problem.count);
    detail_set("components", cities->problem.count - solver.layout.railways.count);
    return solver.layout;
}
