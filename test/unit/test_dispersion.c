/* p-dispersion against brute force: as a whole, and each technique that can refute a threshold by itself. */
#include "dispersion_cases.h"

#include "sites/dispersion/core/farthest.h"
#include "sites/dispersion/few/exact.h"
#include "sites/dispersion/many/cliques.h"
#include "sites/dispersion/many/swaps.h"
#include "travel/straight.h"

static const int64_t AMPLE_WORK = INT64_C(1) << 40;

static DispersionCase *any_case(Random *random)
{
    int count = random_between(random, 1, 22);
    return random_dispersion(random, random_below(random, TERRAIN_COUNT), count,
                             random_between(random, 1, count + 1));
}

/* One that leaves a choice. */
static DispersionCase *open_case(Random *random)
{
    return random_dispersion(random, random_below(random, TERRAIN_COUNT), random_between(random, 12, 48),
                             random_between(random, 4, 6));
}

static void expect_valid(const DispersionCase *instance, Outcome outcome)
{
    double optimum = widest_dispersion(instance);
    EXPECT(outcome.objective <= optimum * (1 + OPTIMALITY_TOLERANCE));
    EXPECT(outcome.bound >= optimum * (1 - OPTIMALITY_TOLERANCE));
}

static void expect_proven(const DispersionCase *instance, Outcome outcome)
{
    expect_valid(instance, outcome);
    if (outcome.objective != outcome.bound)
        expect_optimum(outcome, widest_dispersion(instance));
}

static void auto_finds_the_optimum(Random *random)
{
    DispersionCase *instance = random_below(random, 2) ? any_case(random) : open_case(random);
    expect_proven(instance, checked_dispersion(instance, SITES_AUTO));
}

static void mip_finds_the_optimum(Random *random)
{
    DispersionCase *instance = random_below(random, 2) ? any_case(random) : open_case(random);
    expect_proven(instance, checked_dispersion(instance, SITES_MIP));
}

static void greedy_has_a_valid_bound(Random *random)
{
    DispersionCase *instance = any_case(random);
    expect_valid(instance, checked_dispersion(instance, SITES_GREEDY));
}

static void local_search_has_a_valid_bound(Random *random)
{
    DispersionCase *instance = open_case(random);
    expect_valid(instance, checked_dispersion(instance, SITES_LOCAL_SEARCH));
}

static void a_gap_is_kept(Random *random)
{
    DispersionCase *instance = open_case(random);
    current_run->gap = 0.3 * random_share(random);
    Outcome outcome = checked_dispersion(instance, random_below(random, 2) ? SITES_AUTO : SITES_MIP);
    expect_valid(instance, outcome);
    EXPECT(outcome.objective == outcome.bound || outcome_suffices(outcome));
}

static Dispersal *started(const DispersionCase *instance)
{
    Dispersal *dispersal =
        dispersal_new(instance->problem.ways, instance->problem.required, instance->problem.p);
    start_from_farthest(dispersal);
    return dispersal;
}

/* In short turns, so that it is resumed at every kind of step. */
static void clusters_alone_find_the_optimum(Random *random)
{
    DispersionCase *instance = open_case(random);
    ExactSearch search = {.dispersal = started(instance)};
    while (!incumbent_is_proven(&search.dispersal->best)) {
        exact_search_improve(&search, random_between(random, 1, 20000));
        EXPECT(!search.is_full);
    }
    expect_proven(instance, incumbent_outcome(&search.dispersal->best));
}

static void cliques_alone_have_a_valid_bound(Random *random)
{
    DispersionCase *instance = open_case(random);
    CliqueBound bound = {.dispersal = started(instance), .floor = -INFINITY};
    clique_bound_improve(&bound, AMPLE_WORK);
    expect_valid(instance, incumbent_outcome(&bound.dispersal->best));
}

/* So many sites have too many rivals for cliques at first. */
static void balls_have_a_valid_bound(Random *random)
{
    DispersionCase *instance = random_dispersion(random, random_below(random, BY_TABLE), MOST_DISPERSED, 4);
    CliqueBound bound = {.dispersal = started(instance), .floor = -INFINITY};
    clique_bound_improve(&bound, 2000000);
    expect_valid(instance, incumbent_outcome(&bound.dispersal->best));
}

static void swaps_alone_have_a_valid_bound(Random *random)
{
    DispersionCase *instance = open_case(random);
    Dispersal *dispersal = started(instance);
    improve_by_swaps(dispersal, 100000);
    expect_valid(instance, incumbent_outcome(&dispersal->best));
}

/* Evenly spaced on a line, with `stride` steps between the best choices. */
static DispersionProblem row_of_sites(int p, int stride)
{
    static const Space plane;
    int count = (p - 1) * stride + 1;
    Place *places = NEW(Place, count);
    for (int i = 0; i < count; i++)
        places[i] = place_of(&plane, (Point){3.0 * i, 4.0 * i});
    TravelPlaces among = {.space = &plane, .sites = places, .demand = places};
    return (DispersionProblem){
        .ways.there = travel_straight(among, count, count), .required = NEW(bool, count), .p = p};
}

static void balls_bound_a_dense_row(Random *random)
{
    int stride = random_between(random, 100, 150);
    DispersionProblem problem = row_of_sites(random_between(random, 6, 12), stride);
    CliqueBound bound = {.dispersal = dispersal_new(problem.ways, problem.required, problem.p),
                         .floor = -INFINITY};
    start_from_farthest(bound.dispersal);
    clique_bound_improve(&bound, AMPLE_WORK);
    expect_between(5.0 * stride, bound.dispersal->best.bound, 1.3 * 5 * stride);
}

static void a_row_is_divided_evenly(Random *random)
{
    bool is_few = random_below(random, 2);
    int stride = is_few ? random_between(random, 150, 300) : random_between(random, 2, 9);
    DispersionProblem problem =
        row_of_sites(is_few ? random_between(random, 3, 7) : random_between(random, 41, 70), stride);
    expect_optimum(solve_p_dispersion(&problem, SITES_AUTO).outcome, 5.0 * stride);
}

int main(void)
{
    TRIALS(auto_finds_the_optimum, 200);
    TRIALS(mip_finds_the_optimum, 100);
    TRIALS(greedy_has_a_valid_bound, 200);
    TRIALS(local_search_has_a_valid_bound, 6);
    TRIALS(a_gap_is_kept, 30);
    TRIALS(clusters_alone_find_the_optimum, 300);
    TRIALS(cliques_alone_have_a_valid_bound, 100);
    TRIALS(balls_have_a_valid_bound, 16);
    TRIALS(swaps_alone_have_a_valid_bound, 100);
    TRIALS(balls_bound_a_dense_row, 2);
    TRIALS(a_row_is_divided_evenly, 4);
    return finish_tests();
}
