#include "airport_cases.h"
#include "airports/airports.h"
#include "airports/bound/radial.h"
#include "airports/bound/trees.h"
#include "airports/city_rows.h"
#include "airports/paths/lin_kernighan.h"

static void exact_methods_agree_with_brute_force(Random *random)
{
    AirportAttempt attempt = {.problem = any_airport_problem(random),
                              .method = random_below(random, 3) ? AIRPORTS_AUTO : AIRPORTS_MIP};
    double optimum = airport_optimum(&attempt.problem);
    if (attempt.problem.shape == SHAPE_FOREST && isinf(attempt.problem.capacity))
        attempt.method = AIRPORTS_MST;
    const char *failure = failure_of(attempt_airports, &attempt);
    expect_refusal_only_if_impossible(failure, optimum);
    if (failure)
        EXPECT(!strstr(failure, "nor shown"));
    else
        expect_optimum(attempt.outcome, optimum);
}

/* Users write "forbidden" as a huge cost, also beside costs that really are infinite. */
static void add_huge_costs(Random *random, AirportProblem *problem)
{
    double huge = random_below(random, 2) ? 1e12 : 1e15,
           *costs = COPY(problem->airport_costs, problem->count);
    for (int city = 0; city < problem->count; city++)
        costs[city] = random_below(random, 5) ? costs[city] + random_below(random, 100) / 100.0 : huge;
    problem->airport_costs = costs;
    for (int i = 0; problem->railways && i < problem->railways->count; i++)
        if (random_below(random, 5) == 0)
            problem->railways->items[i].length = huge;
}

static void huge_costs_give_no_false_proof(Random *random)
{
    AirportAttempt attempt = {.problem = any_airport_problem(random), .method = AIRPORTS_MIP};
    add_huge_costs(random, &attempt.problem);
    double optimum = airport_optimum(&attempt.problem);
    const char *failure = failure_of(attempt_airports, &attempt);
    expect_refusal_only_if_impossible(failure, optimum);
    if (failure)
        return;
    expect_between(attempt.outcome.bound, optimum, attempt.outcome.objective);
    if (optimum < 1e12)
        expect_optimum(attempt.outcome, optimum);
}

/* Without a lower penalty, the search's sums would round to multiples of 1e84. */
static void a_huge_cost_does_not_blind_the_search(Random *random)
{
    AirportAttempt attempt = {.problem = plain_airport_problem(random, 8, 20),
                              .method = AIRPORTS_LOCAL_SEARCH};
    double *costs = COPY(attempt.problem.airport_costs, 8);
    costs[0] = 1e100;
    costs[1] = 1e100;
    attempt.problem.airport_costs = costs;
    attempt.problem.capacity = 3;
    attempt_airports(&attempt);
    EXPECT_EQUAL(attempt.outcome.objective, airport_optimum(&attempt.problem));
}

typedef struct {
    AirportProblem problem;
    CityRow *rows;
    double objective;
} Claim;

static void check_claim(void *context)
{
    const Claim *claim = context;
    check_city_rows(&claim->problem, claim->rows, claim->objective);
}

static void the_final_check_refuses_spoilt_rows(Random *random)
{
    Claim claim = {.problem = plain_airport_problem(random, 6, 20)};
    claim.problem.components = 2;
    Cities *cities = cities_new(&claim.problem);
    Layout layout = place_airports(cities, AIRPORTS_MIP, DEFAULT_EPSILON);
    claim.rows = city_rows(cities, &layout);
    claim.objective = layout.best.objective;
    CityRow *row = &claim.rows[random_below(random, 5)];
    switch (random_below(random, 7)) {
    case 0:
        row->city = row[1].city;
        break;
    case 1:
        row->next = row->city;
        break;
    case 2:
        row->airports = !row->airports;
        break;
    case 3:
        row->railway_cost += 0.01;
        break;
    case 4:
        claim.problem.capacity = 2.9;
        break;
    case 5:
        claim.problem.components = 3;
        break;
    default:
        claim.objective -= 0.01;
    }
    EXPECT(failure_of(check_claim, &claim));
}

static void local_search_finds_small_optima(Random *random)
{
    AirportAttempt attempt = {.problem = plain_airport_problem(random, 7, 20),
                              .method = AIRPORTS_LOCAL_SEARCH};
    attempt.problem.capacity = random_between(random, 2, 8);
    attempt_airports(&attempt);
    EXPECT_EQUAL(attempt.outcome.objective, airport_optimum(&attempt.problem));
}

/* Against a layout that is never good enough to cap the bound. */
static void lagrangian_bounds_are_valid(Random *random)
{
    AirportProblem problem = any_airport_problem(random);
    double optimum = airport_optimum(&problem);
    if (isinf(optimum))
        return;
    Cities *cities = cities_new(&problem);
    cities_find_neighbours(cities);
    Layout layout = layout_new(cities);
    layout.cost = cities->penalty;
    layout_raise_bound(cities, &layout, radial_bound(cities));
    TreeBound bound = tree_bound_new(cities);
    tree_bound_improve(&bound, &layout, 400000);
    expect_between(layout.best.bound, optimum, INFINITY);
}

static double total_length(const Edges *edges)
{
    double total = 0;
    for (int i = 0; i < edges->count; i++)
        total += edges->items[i].length;
    return total;
}

/* Small grids have many ties, and coincident and collinear points. */
static void the_tree_of_points_is_minimal(Random *random)
{
    int count = random_between(random, 1, 120);
    AirportProblem problem = plain_airport_problem(random, count, random_between(random, 1, 60));
    Space space = random_below(random, 4) ? (Space){0} : space_on_ellipsoid(6378137, 1 / 298.257223563);
    Place *places = NEW(Place, count);
    double *terms = NEW(double, count), spread = random_below(random, 2) * 5;
    Edges pairs = {0};
    for (int a = 0; a < count; a++) {
        places[a] = place_of(&space, problem.places[a].at);
        terms[a] = spread * (random_share(random) - 0.5);
        for (int b = 0; b < a; b++)
            PUSH(pairs,
                 (Edge){.ends = {a, b},
                        .length = 2 * space_distance(&space, &places[a], &places[b]) + terms[a] + terms[b]});
    }
    PointIndex index = index_build(&space, places, count);
    Edges tree = spanning_tree_of_points(&index, (PairCosts){.scale = 2, .terms = terms}),
          expected = spanning_forest(pairs.items, pairs.count, count, NULL);
    EXPECT_EQUAL(tree.count, count - 1);
    EXPECT_EQUAL(total_length(&tree), total_length(&expected));
}

/* Kicks that do not pay are undone, so with little work no accepted one can make the tour much longer. */
static void tour_moves_keep_a_tour_and_shorten_it(Random *random)
{
    AirportProblem problem = plain_airport_problem(random, random_between(random, 5, 80), 100);
    problem.shape = SHAPE_PATHS;
    problem.components = random_below(random, 4);
    Cities *cities = cities_new(&problem);
    cities_find_neighbours(cities);
    Tour tour = tour_new(cities, false);
    Edges before = tour_railways(&tour);
    improve_tour(&tour, random, 100000);
    Edges after = tour_railways(&tour);
    expect_between(0, railways_cost(cities, &after), railways_cost(cities, &before) * 1.01);
}

int main(void)
{
    TRIALS(exact_methods_agree_with_brute_force, 2500);
    TRIALS(huge_costs_give_no_false_proof, 800);
    TRIALS(a_huge_cost_does_not_blind_the_search, 4);
    TRIALS(the_final_check_refuses_spoilt_rows, 60);
    TRIALS(local_search_finds_small_optima, 3);
    TRIALS(lagrangian_bounds_are_valid, 600);
    TRIALS(the_tree_of_points_is_minimal, 400);
    TRIALS(tour_moves_keep_a_tour_and_shorten_it, 300);
    return finish_tests();
}
