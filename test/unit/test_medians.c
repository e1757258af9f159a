/* Each technique of p_median by itself, and those that only large input reaches. */
#include "median_cases.h"
#include "site_cases.h"
#include "sites/median/balancing.h"
#include "sites/median/branching.h"
#include "sites/median/cooling.h"
#include "sites/median/crossing.h"
#include "sites/median/districts.h"
#include "sites/median/groups.h"
#include "sites/median/median.h"
#include "sites/median/narrowing.h"
#include "sites/median/program.h"
#include "sites/median/stand_ins.h"
#include "sites/median/tiled_bound.h"
#include "sites/spread.h"
#include "travel/straight.h"

static double enumerate(const SiteCase *instance)
{
    double best = INFINITY;
    for (int open = 0; open < 1 << instance->sites; open++)
        if ((open & instance->required) == instance->required &&
            __builtin_popcount((unsigned)open) <= instance->p)
            best = fmin(best, value_of_sites(instance, open));
    return best;
}

static MedianBound bound_with_lists_of(Medians *medians, int longest)
{
    Nearby nearby = nearby_new(medians->problem->travel, NULL);
    return median_bound_new(medians, offers_new(medians, &nearby, longest, NULL), NULL);
}

/* From the first p sites, and with short lists, so that it is the branching that finds the optimum. */
static void branching_finds_the_best_medians(Random *random)
{
    SiteCase *instance = random_site_case(random, MOST_SITES, MOST_DEMAND);
    double optimum = enumerate(instance);
    if (isinf(optimum))
        return;
    Ints start = spread_sites(&instance->problem, instance->p, true);
    Medians medians = medians_new(&instance->problem, &start);
    if (medians.best.objective == 0)
        return;
    MedianBound bound = bound_with_lists_of(&medians, random_between(random, 1, 9));
    median_bound_improve(&bound, 20000);
    expect_between(medians.best.bound, optimum, medians.best.objective);
    MedianPath path = median_path_new();
    /* In short turns, between which the root fixes more sites. */
    for (int64_t work = 1; work < INT_MAX && !incumbent_is_proven(&medians.best); work += work / 4 + 1000) {
        median_bound_branch(&bound, &path, work);
        median_bound_improve(&bound, 1);
    }
    expect_optimum(incumbent_outcome(&medians.best), optimum);
}

/* The program gets only what the bound on tiles leaves, so a site that is wrongly ruled out would show. */
static void tiles_keep_the_best_medians(Random *random)
{
    SiteCase *instance = random_site_case(random, MOST_SITES, MOST_DEMAND);
    double optimum = enumerate(instance);
    if (isinf(optimum))
        return;
    Travel *travel = instance->problem.travel;
    Ints start = spread_sites(&instance->problem, instance->p, true);
    Medians medians = medians_new(&instance->problem, &start);
    if (medians.best.objective == 0)
        return;
    TiledBound bound;
    if (!tiled_bound_build(&bound, &medians, NULL))
        abandon_trial(__FILE__, __LINE__, "the tiles do not fit");
    tiled_bound_improve(&bound, random_between(random, 1, 200));
    expect_between(medians.best.bound, optimum, medians.best.objective);
    Ints rounded = tiled_bound_sites(&bound, &bound.remaining);
    double better = fmin(medians.best.objective, medians_cost(&instance->problem, &rounded));
    medians_cross(&medians, &rounded);
    expect_between(optimum, medians.best.objective, better);

    Nearby nearby = nearby_new(travel, &bound.remaining);
    Offers offers = offers_new(&medians, &nearby, INT_MAX, NULL);
    choose_medians_by_mip(&offers, &medians, (ProgramLimits){.rows = INT_MAX});
    expect_optimum(incumbent_outcome(&medians.best), optimum);
}

/* From any multipliers, and with work that some districts run out of. */
static void districts_bound_the_best_medians(Random *random)
{
    SiteCase *instance = random_site_case(random, MOST_SITES, MOST_DEMAND);
    double optimum = enumerate(instance);
    if (isinf(optimum))
        return;
    Ints start = spread_sites(&instance->problem, instance->p, true);
    Medians medians = medians_new(&instance->problem, &start);
    if (medians.best.objective == 0)
        return;
    MedianBound bound = bound_with_lists_of(&medians, random_between(random, 1, 9));
    if (random_below(random, 2))
        median_bound_balance(&bound);
    median_bound_improve(&bound, random_below(random, 2) * 20000);
    if (bound.offers.wanted == 0)
        return;
    bound_by_districts(&bound, random_between(random, 1, 9), random, 1 << random_below(random, 20));
    expect_between(medians.best.bound, optimum, medians.best.objective);

    Ints cooled = cool_medians(&bound, random, 5000);
    int open = 0;
    for (int i = 0; i < cooled.count; i++)
        open |= 1 << cooled.items[i];
    EXPECT(cooled.count == medians.p && __builtin_popcount((unsigned)open) == medians.p);
    EXPECT((open & instance->required) == instance->required);
}

/* In far apart squares of four points, the relaxation opens a third of each site and never pays a diagonal.
 */
static void districts_pass_the_relaxation(Random *random)
{
    enum { SQUARES = 30, COUNT = 4 * SQUARES, P = 40 };
    Place *places = NEW(Place, COUNT);
    for (int i = 0; i < COUNT; i++) {
        int square = i / 4, row = i / 2 % 2;
        places[i] = place_of(&PLANE, (Point){100 * square + i % 2, row});
    }
    SiteProblem problem = straight_problem(places, COUNT, places, COUNT);
    Ints start = spread_sites(&problem, P, true);
    Medians medians = medians_new(&problem, &start);
    MedianBound bound = bound_with_lists_of(&medians, INT_MAX);
    bound.keeps_all_sites = true;
    median_bound_improve(&bound, 2000000);
    double relaxed = COUNT - P, optimum = 20 * (2 + sqrt(2)) + 10 * 2;
    EXPECT(medians.best.bound <= relaxed);
    EXPECT(bound_by_districts(&bound, 4, random, INT_MAX));
    expect_between(relaxed + 1, medians.best.bound, optimum);
}

/* On a torus whose side is a multiple of 5, only a lattice of knight's moves gives each point a neighbour. */
static void cooling_grows_a_lattice(Random *random)
{
    enum { SIDE = 15, P = SIDE * SIDE / 5 };
    SiteProblem problem = problem_on_torus(SIDE);
    Ints start = spread_sites(&problem, P, true);
    Medians medians = medians_new(&problem, &start);
    MedianBound bound = bound_with_lists_of(&medians, 13);
    median_bound_balance(&bound);
    median_bound_improve(&bound, 1);
    expect_between(0.99 * 4 * P, medians.best.bound, 4 * P);
    EXPECT(medians.best.objective > 4 * P);
    Ints cooled = cool_medians(&bound, random, 20000000);
    EXPECT_EQUAL(medians_cost(&problem, &cooled), 4 * P);
}

static void stand_ins_bound_every_choice(Random *random)
{
    SiteCase *instance = random_site_case(random, 6, MOST_DEMAND);
    if (instance->demand == 0)
        return;
    const Keyed *nearest = nearest_of_sample(instance->problem.travel, random_between(random, 1, 6));
    StandIns stand_ins = stand_ins_new(&instance->problem, nearest);
    for (int open = 1; open < 1 << instance->sites; open++) {
        Ints sites = {0};
        for (int site = 0; site < instance->sites; site++)
            if (has_site(open, site))
                PUSH(sites, site);
        double cost = value_of_sites(instance, open);
        if (isfinite(cost))
            EXPECT(stand_ins_bound(&stand_ins, medians_cost(&stand_ins.problem, &sites)) <= cost);
    }
}

/* The openings once crowded on the heaviest points, and the bound fell without end. */
static void tiles_settle_from_poor_medians(Random *random)
{
    enum { COUNT = 1000, P = 30 };
    SiteProblem problem = random_country(random, COUNT, COUNT);
    Ints start = spread_sites(&problem, P, false);
    Medians medians = medians_new(&problem, &start);
    TiledBound bound;
    EXPECT(tiled_bound_build(&bound, &medians, NULL));
    tiled_bound_improve(&bound, 200);
    Ints rounded = tiled_bound_sites(&bound, &bound.remaining);
    EXPECT(medians.best.bound > 0.8 * medians_cost(&problem, &rounded));
}

/* With enough pairs for tiles. Every other solve is cut short. */
static void many_sites_give_their_best_two(Random *random)
{
    enum { SITES = 110, DEMAND = 19000 };
    Place *sites = NEW(Place, SITES + DEMAND), *demand = sites + SITES;
    for (int i = 0; i < SITES + DEMAND; i++)
        sites[i] = place_of(&PLANE, (Point){random_below(random, 300), random_below(random, 200)});
    double *weights = NEW(double, DEMAND), *distances = NEW(double, DEMAND), optimum = INFINITY;
    for (int i = 0; i < DEMAND; i++)
        weights[i] = random_below(random, 5);
    SiteProblem problem = straight_problem(sites, SITES, demand, DEMAND);
    problem.weights = weights;
    problem.required = flags_of(&(Ints){.items = (int[]){0}, .count = 1}, SITES);
    if (!is_worth_narrowing(problem.travel, 2))
        abandon_trial(__FILE__, __LINE__, "the case is too small for tiles");
    travel_from_site(problem.travel, 0, distances);
    for (int site = 1; site < SITES; site++) {
        double cost = 0;
        for (int i = 0; i < DEMAND; i++)
            cost += weights[i] * fmin(distances[i], space_distance(&PLANE, &demand[i], &sites[site]));
        optimum = fmin(optimum, cost);
    }
    if (current_run->seed % 2)
        current_run->deadline = host_clock() + SECONDS_PER_LOOK * random_below(random, 30000);
    Outcome outcome = solve_p_median(&problem, 2, SITES_AUTO).outcome;
    expect_between(outcome.bound, optimum, outcome.objective);
    if (!current_run->hit_deadline)
        expect_optimum(outcome, optimum);
}

enum { CROWD_SITES = 6 };

/* Points that often coincide, in the plane or across the date line. Distances are per demand point and site.
 */
static SiteProblem random_crowd(Random *random, int count, double **distances)
{
    Space *space = NEW(Space, 1);
    if (random_below(random, 2))
        *space = space_on_ellipsoid(6378137, 1 / 298.257223563);
    Place *sites = NEW(Place, CROWD_SITES + count), *demand = sites + CROWD_SITES;
    double *weights = NEW(double, count);
    bool *required = NEW(bool, CROWD_SITES);
    required[0] = random_below(random, 3) == 0;
    for (int i = 0, side = random_between(random, 1, 400); i < CROWD_SITES + count; i++)
        sites[i] = place_of(space, (Point){remainder(179.7 + 0.6 * random_below(random, side) / side, 360),
                                           60 + 0.4 * random_below(random, side) / side});
    *distances = NEW(double, CROWD_SITES *count);
    for (int i = 0; i < count; i++) {
        weights[i] = random_below(random, 5);
        for (int site = 0; site < CROWD_SITES; site++)
            (*distances)[CROWD_SITES * i + site] = space_distance(space, &demand[i], &sites[site]);
    }
    TravelPlaces places = {.space = space, .sites = sites, .demand = demand};
    return (SiteProblem){.travel = travel_straight(places, CROWD_SITES, count),
                         .weights = weights,
                         .costs = NEW(double, CROWD_SITES),
                         .required = required};
}

static bool is_allowed(const SiteProblem *problem, int open, int p)
{
    return __builtin_popcount((unsigned)open) == p && (has_site(open, 0) || !problem->required[0]);
}

static void groups_give_the_lagrangian_bound(Random *random)
{
    double *distances, lagrangian = INFINITY;
    int count = random_between(random, 1, 200), p = random_between(random, 1, 4),
        wanted = random_between(random, 1, 250);
    SiteProblem problem = random_crowd(random, count, &distances);
    Groups groups = groups_new(&problem, wanted);
    double *multipliers = NEW(double, groups.groups.count);
    for (int i = 0; i < groups.groups.count; i++)
        multipliers[i] = groups.problem.weights[i] * random_share(random) * problem.travel->longest / 4;
    const double *spread = groups_spread(&groups, multipliers);
    double willing = doubles_sum(spread, count);
    EXPECT_EQUAL(willing, doubles_sum(multipliers, groups.groups.count));
    for (int open = 0; open < 1 << CROWD_SITES; open++) {
        if (!is_allowed(&problem, open, p))
            continue;
        double value = willing;
        for (int i = 0; i < count; i++)
            for (int site = 0; site < CROWD_SITES; site++)
                if (has_site(open, site))
                    value -= fmax(spread[i] - problem.weights[i] * distances[CROWD_SITES * i + site], 0);
        lagrangian = fmin(lagrangian, value);
    }
    double bound = groups_bound(&groups, multipliers, p);
    if (!(bound <= lagrangian))
        abandon_trial(__FILE__, __LINE__, "the bound %.17g passes %.17g", bound, lagrangian);
    if (wanted >= count)
        EXPECT_NEAR(bound, lagrangian, 1e-4 * (willing + 1));
}

/* Large enough to start from groups. Every other solve is cut short. */
static void crowds_get_their_best_medians(Random *random)
{
    double *distances, optimum = INFINITY;
    int count = 20001, p = random_between(random, 1, 4);
    SiteProblem problem = random_crowd(random, count, &distances);
    for (int open = 0; open < 1 << CROWD_SITES; open++) {
        if (!is_allowed(&problem, open, p))
            continue;
        double cost = 0;
        for (int i = 0; i < count && cost < optimum; i++) {
            double nearest = INFINITY;
            for (int site = 0; site < CROWD_SITES; site++)
                if (has_site(open, site))
                    nearest = fmin(nearest, distances[CROWD_SITES * i + site]);
            cost += problem.weights[i] * nearest;
        }
        optimum = fmin(optimum, cost);
    }
    if (current_run->seed % 2)
        current_run->deadline = host_clock() + SECONDS_PER_LOOK * random_below(random, 30000);
    Outcome outcome = solve_p_median(&problem, p, SITES_AUTO).outcome;
    expect_between(outcome.bound, optimum, outcome.objective);
    if (!current_run->hit_deadline)
        expect_optimum(outcome, optimum);
}

int main(void)
{
    TRIALS(branching_finds_the_best_medians, 2000);
    TRIALS(tiles_keep_the_best_medians, 1500);
    TRIALS(districts_bound_the_best_medians, 1500);
    TRIALS(districts_pass_the_relaxation, 2);
    TRIALS(cooling_grows_a_lattice, 2);
    TRIALS(stand_ins_bound_every_choice, 1500);
    TRIALS(tiles_settle_from_poor_medians, 3);
    TRIALS(many_sites_give_their_best_two, 4);
    TRIALS(groups_give_the_lagrangian_bound, 600);
    TRIALS(crowds_get_their_best_medians, 12);
    return finish_tests();
}
