/* p-dispersion against brute force: as a whole, and each technique that can refute a threshold by itself. */
#include "dispersion_cases.h"

#include "sites/dispersion/core/farthest.h"
#include "sites/dispersion/few/exact.h"
#include "sites/dispersion/many/cliques.h"
#include "sites/dispersion/many/conflicts.h"
#include "sites/dispersion/many/swaps.h"
#include "travel/roads.h"
#include "travel/straight.h"
#include "travel/table.h"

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

static Travel *as_table(const DispersionCase *instance)
{
    VECTOR(Pair) pairs = {0};
    for (int a = 0; a < instance->count; a++)
        for (int b = 0; b < instance->count; b++)
            if (a != b && isfinite(instance->distances[a][b]))
                PUSH(pairs, (Pair){.site = a, .demand = b, .distance = instance->distances[a][b]});
    return travel_by_table(pairs.items, pairs.count, instance->count, instance->count);
}

static void the_first_bound_of_a_metric_is_at_most_double(Random *random)
{
    DispersionCase *instance =
        random_dispersion(random, random_below(random, ON_ONE_WAY_STREETS), random_between(random, 12, 22),
                          random_between(random, 4, 9));
    if (random_below(random, 2))
        instance->problem.ways.there = as_table(instance);
    Outcome outcome = checked_dispersion(instance, SITES_GREEDY);
    expect_valid(instance, outcome);
    EXPECT(outcome.bound <= 2 * outcome.objective * (1 + OPTIMALITY_TOLERANCE));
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

/* A pass that drops needless sites may take far longer than listing the pairs did. */
static void conflicts_heed_a_deadline_at_each_site(Random *random)
{
    DispersionProblem problem = row_of_sites(3, random_between(random, 20, 40));
    Dispersal *dispersal = dispersal_new(problem.ways, problem.required, problem.p);
    Conflicts conflicts;
    int64_t before = seen_events.clock;
    EXPECT(conflicts_find(&conflicts, dispersal, 50, INT64_MAX));
    int64_t looks = seen_events.clock - before;
    EXPECT(looks >= 3 * (int64_t)dispersal->site_count);
    current_run->deadline = host_clock() + SECONDS_PER_LOOK * random_between(random, 1, (int)looks - 1);
    EXPECT(!conflicts_find(&conflicts, dispersal, 50, INT64_MAX));
}

/* A two-way street, whose first site lies up a one-way dead end. Each search polls. */
static void a_dead_end_takes_few_searches_for_missing_ways(Random *random)
{
    int count = random_between(random, 200, 300);
    Edges edges = {0};
    for (int node = 1; node < count; node++)
        PUSH(edges, (Edge){.ends = {node, node - 1}, .length = 1});
    double *back = doubles_filled(edges.count, 1);
    back[0] = INFINITY;
    const double *costs[] = {doubles_filled(edges.count, 1), back};
    Graph graph = graph_of_edges(&edges, count), forward = graph_directed(&graph, costs, false),
          turned = graph_directed(&graph, costs, true);
    Ints sites = flagged_indices(NULL, count);
    TravelRoads roads = {.from_sites = &forward,
                         .from_demand = &turned,
                         .site_nodes = sites.items,
                         .demand_nodes = sites.items};
    SiteWays ways = {.there = travel_on_roads(roads, count, count)};
    ways.back = travel_against_roads(ways.there);
    int64_t before = seen_events.poll;
    EXPECT(!find_pair_without_way(ways, &sites, (int[2]){0}));
    EXPECT(seen_events.poll - before < count / 4);
}

int main(void)
{
    TRIALS(auto_finds_the_optimum, 200);
    TRIALS(mip_finds_the_optimum, 100);
    TRIALS(greedy_has_a_valid_bound, 200);
    TRIALS(the_first_bound_of_a_metric_is_at_most_double, 200);
    TRIALS(local_search_has_a_valid_bound, 6);
    TRIALS(a_gap_is_kept, 30);
    TRIALS(clusters_alone_find_the_optimum, 300);
    TRIALS(cliques_alone_have_a_valid_bound, 100);
    TRIALS(balls_have_a_valid_bound, 16);
    TRIALS(swaps_alone_have_a_valid_bound, 100);
    TRIALS(balls_bound_a_dense_row, 2);
    TRIALS(a_row_is_divided_evenly, 4);
    TRIALS(conflicts_heed_a_deadline_at_each_site, 20);
    TRIALS(a_dead_end_takes_few_searches_for_missing_ways, 2);
    return finish_tests();
}
