#include "median_cases.h"

#include "search/driver.h"
#include "sites/median/balancing.h"
#include "sites/median/branching.h"
#include "sites/median/coarse.h"
#include "sites/median/cooling.h"
#include "sites/median/crossing.h"
#include "sites/median/districts.h"
#include "sites/median/likeness.h"
#include "sites/median/narrowing.h"
#include "sites/median/strategy.h"
#include "sites/spread.h"
#include "travel/roads.h"
#include "travel/straight.h"

static SiteProblem problem_with(Travel *travel)
{
    return (SiteProblem){.travel = travel,
                         .weights = doubles_filled(travel->demand_count, 1),
                         .costs = NEW(double, travel->site_count),
                         .required = NEW(bool, travel->site_count)};
}

SiteProblem straight_problem(const Place *sites, int site_count, const Place *demand, int demand_count)
{
    TravelPlaces places = {.space = &PLANE, .sites = sites, .demand = demand};
    return problem_with(travel_straight(places, site_count, demand_count));
}

static const double *skewed_weights(Random *random, int count)
{
    double *weights = NEW(double, count);
    for (int i = 0; i < count; i++)
        weights[i] = floor(1 / (random_share(random) + 0.001));
    return weights;
}

SiteProblem random_country(Random *random, int site_count, int demand_count)
{
    Place *places = NEW(Place, site_count + demand_count);
    for (int i = 0; i < site_count + demand_count; i++)
        places[i] = place_of(&PLANE, (Point){random_below(random, 1000), random_below(random, 1000)});
    SiteProblem problem = straight_problem(places, site_count, places + site_count, demand_count);
    problem.weights = skewed_weights(random, demand_count);
    return problem;
}

/* The first junctions are the sites. */
static Travel *torus(int side, const int *junctions, int site_count)
{
    Edges streets = {0};
    for (int node = 0; node < side * side; node++) {
        PUSH(streets, (Edge){.ends = {node, node / side * side + (node + 1) % side}, .length = 1});
        PUSH(streets, (Edge){.ends = {node, (node + side) % (side * side)}, .length = 1});
    }
    Graph graph = graph_of_edges(&streets, side * side), *kept = COPY(&graph, 1);
    TravelRoads roads = {
        .from_sites = kept, .from_demand = kept, .site_nodes = junctions, .demand_nodes = junctions};
    return travel_on_roads(roads, site_count, side * side);
}

SiteProblem problem_on_torus(int side)
{
    return problem_with(torus(side, ints_identity(side * side), side * side));
}

static SiteProblem random_town(Random *random, int side, int site_count)
{
    int *junctions = ints_identity(side * side);
    random_shuffle(random, junctions, side * side);
    SiteProblem problem = problem_with(torus(side, junctions, site_count));
    problem.weights = skewed_weights(random, side * side);
    return problem;
}

static MedianSolver spread_medians(const SiteProblem *problem, int p)
{
    Ints start = spread_sites(problem, p, true);
    return median_solver_new(problem, &start, NULL);
}

static Outcome finish(MedianSolver *solver, int method)
{
    const Medians *medians = &solver->medians;
    if (!medians_are_final(medians))
        narrow_sites(solver);
    improve_medians(solver, method, ALL_ROUNDS);
    EXPECT_EQUAL(medians->best.objective, medians_cost(medians->problem, &medians->sites));
    return incumbent_outcome(&medians->best);
}

Outcome grouped_medians(Random *random, int method)
{
    SiteProblem problem = random_country(random, 80, 200);
    MedianSolver solver = spread_medians(&problem, 3);
    Groups groups = groups_new(&problem, 40);
    start_from_groups(&solver, &groups);
    return finish(&solver, method);
}

Outcome stand_in_medians(Random *random, int method)
{
    SiteProblem problem = random_town(random, 12, 30);
    MedianSolver solver = spread_medians(&problem, 3);
    start_from_stand_ins(&solver, 20);
    return finish(&solver, method);
}

Outcome coarse_medians(Random *random, int method)
{
    SiteProblem problem = random_town(random, 12, 30);
    MedianSolver solver = spread_medians(&problem, 3);
    start_from_coarse_of(&solver, 15);
    return finish(&solver, method);
}

Outcome many_medians(Random *random, int method)
{
    SiteProblem problem = random_town(random, 8, 50);
    MedianSolver solver = spread_medians(&problem, 15);
    Medians *medians = &solver.medians;
    MedianBound bound = median_bound_new(medians, offers_new(medians, &solver.nearby, 12, NULL), NULL);
    median_bound_balance(&bound);
    bound_by_districts(&bound, 12, random, 1000000);
    Ints cooled = cool_medians(&bound, random, 200000);
    medians_cross(medians, &cooled);
    MedianPath path = median_path_new();
    for (int turn = 0; turn < 2; turn++)
        median_bound_branch(&bound, &path, 100000);
    return finish(&solver, method);
}
