#include "airport_cases.h"
#include "airports/airports.h"
#include "airports/schemes/chunks.h"
#include "airports/schemes/portal_program.h"
#include "airports/schemes/portals.h"

static void portals_bracket_the_optimum(Random *random)
{
    AirportAttempt attempt = {
        .problem = any_airport_problem(random), .method = AIRPORTS_PORTALS, .epsilon = 1};
    attempt.problem.railways = NULL;
    double optimum = airport_optimum(&attempt.problem);
    const char *failure = failure_of(attempt_airports, &attempt);
    expect_refusal_only_if_impossible(failure, optimum);
    if (!failure)
        expect_between(attempt.outcome.bound, optimum, attempt.outcome.objective);
}

/* One trial, as the claim is about the mean. */
static void the_finest_portals_are_within_five_percent(Random *random)
{
    enum { CASES = 6 };
    double excess = 0;
    for (int i = 0; i < CASES; i++) {
        AirportAttempt attempt = {.problem =
                                      plain_airport_problem(random, random_between(random, 6, 10), 1000),
                                  .method = AIRPORTS_PORTALS,
                                  .epsilon = 0.1};
        attempt.problem.capacity = i % 3 ? INFINITY : 4;
        attempt.problem.components = i % 3 == 1 ? 2 : 0;
        attempt_airports(&attempt);
        excess += attempt.outcome.objective / airport_optimum(&attempt.problem) - 1;
    }
    expect_between(0, excess / CASES, 0.05);
}

static void pruning_keeps_the_cheapest_portal_solution(Random *random)
{
    AirportProblem problem = plain_airport_problem(random, random_between(random, 1, 9), 100);
    problem.capacity = random_between(random, 2, 12);
    const Cities *cities = cities_new(&problem);
    Dissection dissection = dissect(cities, 1e-6, 1, INFINITY, random);
    Edges railways = {0};
    PortalBudget unlimited = {.limit = DBL_MAX, .work = INT64_MAX};
    double cost = run_portal_program(cities, &dissection, &unlimited, &railways);
    expect_between(0, railways_cost(cities, &railways), cost + 1e-3);
    PortalBudget tight = {.limit = cost + 1e-6, .work = INT64_MAX};
    EXPECT_EQUAL(run_portal_program(cities, &dissection, &tight, &railways), cost);
}

/* Lemma 11. The large grid keeps the cities apart, as the lemma assumes. */
static void chunks_have_their_promised_sizes(Random *random)
{
    AirportProblem problem = plain_airport_problem(random, random_between(random, 1, 600), 1 << 30);
    problem.shape = SHAPE_FOREST;
    problem.capacity = random_between(random, 12, 100);
    double epsilon = 1.0 / random_between(random, 6, 12), least = epsilon * problem.capacity;
    const Cities *cities = cities_new(&problem);
    Edges railways = cut_into_chunks(cities, &cities->tree, epsilon);
    Lists chunks = orient_railways(cities, &railways).components;
    int small = 0;
    for (int chunk = 0; chunk < chunks.count; chunk++) {
        if (isfinite(cities->capacity))
            expect_between(1, list_size(&chunks, chunk), 6 * least + 1e-6);
        if (list_size(&chunks, chunk) < least - 1e-6)
            small++;
    }
    expect_between(0, small, 1);
}

/* The solver checks shape and loads itself, and fails if they are wrong. */
static void chunks_and_scheme_are_feasible(Random *random)
{
    int count = random_between(random, 1, random_below(random, 2) ? 9 : 60);
    AirportAttempt attempt = {.problem = plain_airport_problem(random, count, random_between(random, 1, 50)),
                              .method = random_below(random, 12) ? AIRPORTS_CHUNKS : AIRPORTS_SCHEME};
    double *loads = NEW(double, count);
    for (int city = 0; city < count; city++)
        loads[city] = random_below(random, 4);
    attempt.epsilon =
        attempt.method == AIRPORTS_SCHEME && count > 9 ? 1 : 1.0 / random_between(random, 1, 12);
    if (random_below(random, 2))
        attempt.problem.loads = loads;
    attempt.problem.capacity = random_between(random, 3, 20);
    attempt_airports(&attempt);
    if (count <= 9)
        expect_between(attempt.outcome.bound, airport_optimum(&attempt.problem), attempt.outcome.objective);
}

int main(void)
{
    TRIALS(portals_bracket_the_optimum, 40);
    TRIALS(the_finest_portals_are_within_five_percent, 1);
    TRIALS(pruning_keeps_the_cheapest_portal_solution, 40);
    TRIALS(chunks_have_their_promised_sizes, 300);
    TRIALS(chunks_and_scheme_are_feasible, 150);
    return finish_tests();
}
