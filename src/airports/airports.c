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
    FIRST_WORK_PER_CITY = 10000,
    LOCAL_SEARCH_ROUNDS = 11,
    MOST_MIP_RAILWAYS = 20000,
    AUTOMATIC_MIP_RAILWAYS = 1500
};

const char *const AIRPORT_METHODS[] = {"auto",   "mst",     "local_search", "mip",
                                       "chunks", "portals", "scheme",       NULL};

typedef struct {
    Cities *cities;
    Layout layout;
    Random random;
    Tour tour;
    bool uses_tour;
} Solver;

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

static void run_tour(Solver *solver, int64_t work)
{
    improve_tour(&solver->tour, &solver->random, work);
    Scope scope = scope_open();
    if (solver->uses_tour) {
        Edges railways = tour_railways(&solver->tour);
        layout_offer(solver->cities, &solver->layout, &railways);
    } else {
        build_by_cutting(solver->cities, tour_cities(&solver->tour), &solver->layout);
    }
    scope_close(scope);
}

static void construct(Solver *solver)
{
    Cities *cities = solver->cities;
    cities_find_neighbours(cities);
    if (cities->problem.shape == SHAPE_FOREST) {
        build_by_savings(cities, &solver->layout);
    } else {
        solver->uses_tour = isinf(cities->capacity);
        solver->tour = tour_new(cities, !solver->uses_tour);
        run_tour(solver, solver->uses_tour ? 0 : (int64_t)FIRST_WORK_PER_CITY * cities->problem.count);
    }
    if (!layout_is_feasible(&solver->layout))
        build_by_packing(cities, &solver->layout);
    if (isinf(solver->layout.cost))
        layout_offer(cities, &solver->layout, &(Edges){0});
}

/* Where cities are dense and airports dear, chunks fill the components better. */
static void try_chunks(Solver *solver, double epsilon)
{
    const Cities *cities = solver->cities;
    if (isinf(cities->capacity) || !chunks_apply(cities) || out_of_time())
        return;
    double before = solver->layout.cost;
    lay_out_by_chunks(cities, epsilon,
                      cities->problem.shape == SHAPE_PATHS ? tour_cities(&solver->tour) : NULL,
                      &solver->layout);
    detail_text("start", solver->layout.cost < before ? "chunks" : "construction");
}

static void search(Solver *solver, Schedule schedule)
{
    const Cities *cities = solver->cities;
    if (cities->problem.shape == SHAPE_FOREST) {
        search_forest(cities, &solver->layout, &solver->random, schedule);
        return;
    }
    if (solver->uses_tour)
        run_tour(solver, schedule.work / 2);
    /* A tour moves its breaks poorly, so paths are also searched as such, if there are several. */
    if (!solver->uses_tour || cities->problem.count - solver->layout.railways.count > 1)
        search_paths(cities, &solver->layout, &solver->random, schedule);
}

static bool is_finished(const Solver *solver)
{
    return layout_suffices(&solver->layout) || out_of_time();
}

static void improve(Solver *solver, AirportMethod method)
{
    const Cities *cities = solver->cities;
    TreeBound bound = tree_bound_new(cities);
    int rounds = method == AIRPORTS_AUTO           ? INT_MAX
                 : method == AIRPORTS_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS
                                                   : 1;
    for (int round = 0; round < rounds && !is_finished(solver); round++) {
        int64_t work = work_in_round((int64_t)FIRST_WORK_PER_CITY * cities->problem.count, round);
        Schedule schedule = schedule_for_round(work);
        cities_lower_penalty(solver->cities, solver->layout.best.objective);
        run_phase("bound");
        if (method == AIRPORTS_AUTO)
            tree_bound_improve(&bound, &solver->layout,
                               schedule.lasts_until_deadline ? schedule.work / 12 : work / 2);
        run_phase("search");
        schedule.started = host_clock();
        if (!is_finished(solver))
            search(solver, method == AIRPORTS_MIP ? (Schedule){work} : schedule);
        int64_t affordable = layout_is_feasible(&solver->layout) ? AUTOMATIC_MIP_RAILWAYS : MOST_MIP_RAILWAYS;
        if (!is_finished(solver) &&
            (method == AIRPORTS_MIP || (method == AIRPORTS_AUTO && railway_count(cities) <= affordable))) {
            run_phase("mip");
            lay_out_by_mip(cities, &solver->layout, method == AIRPORTS_MIP ? 0 : work / 4);
        }
    }
}

static void run_approximation(Solver *solver, AirportMethod method, double epsilon)
{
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
    const AirportProblem *problem = &cities->problem;
    int allowed = 0;
    for (int city = 0; city < problem->count; city++)
        allowed += isfinite(problem->airport_costs[city]);
    bool is_impossible = incumbent_is_proven(&layout->best);
    if (!layout_is_feasible(layout))
        fail(is_impossible ? FAILURE_INPUT : FAILURE_LIMIT,
             "Allow more airports, railways, components or capacity.",
             "%s for %d cities with a load of %.15g, capacity %.15g, %d allowed airports and %s%d components",
             is_impossible ? "there is no solution" : "no solution was found, nor shown to be impossible,",
             problem->count, doubles_sum(problem->loads, problem->count), problem->capacity, allowed,
             problem->components ? "" : "at least ", MAX(problem->components, cities->least_components));
}

Layout place_airports(Cities *cities, AirportMethod method, double epsilon)
{
    Solver solver = {.cities = cities, .layout = layout_new(cities), .random = {current_run->seed}};
    bool is_scheme = method >= AIRPORTS_CHUNKS;
    check_method(cities, method);
    start_from_free_forest(cities, &solver.layout, !is_scheme);
    if (is_scheme) {
        run_phase("scheme");
        run_approximation(&solver, method, epsilon);
        layout_raise_bound(cities, &solver.layout, radial_bound(cities));
    } else if (!layout_suffices(&solver.layout)) {
        run_phase("construct");
        construct(&solver);
        if (method == AIRPORTS_AUTO)
            try_chunks(&solver, epsilon);
        layout_raise_bound(cities, &solver.layout, radial_bound(cities));
        improve(&solver, method);
    }
    require_solution(cities, &solver.layout);
    detail_set("cities", cities->problem.count);
    detail_set("components", cities->problem.count - solver.layout.railways.count);
    return solver.layout;
}
