#include "site_cases.h"
#include "sites/capacitated.h"
#include "sites/center/center.h"
#include "sites/covering.h"
#include "sites/median/branching.h"
#include "sites/median/crossing.h"
#include "sites/median/groups.h"
#include "sites/median/median.h"
#include "sites/median/narrowing.h"
#include "sites/median/program.h"
#include "sites/median/tiled_bound.h"
#include "sites/spread.h"
#include "travel/straight.h"

static double enumerate(const SiteCase *instance)
{
    double best = INFINITY;
    for (int open = 0; open < 1 << instance->sites; open++)
        if ((open & instance->required) == instance->required &&
            (instance->model == COVER || __builtin_popcount((unsigned)open) <= instance->p))
            best = fmin(best, value_of_sites(instance, open));
    return best;
}

static SitePlan plan_for(const SiteCase *instance, const SiteProblem *problem)
{
    static const CoverMethod methods[] = {[SITES_AUTO] = COVER_AUTO,
                                          [SITES_GREEDY] = COVER_GREEDY,
                                          [SITES_LOCAL_SEARCH] = COVER_LOCAL_SEARCH,
                                          [SITES_MIP] = COVER_MIP};
    if (instance->model == MEDIAN && problem->capacities)
        return medians_under_capacity(problem, instance->p, instance->method);
    if (instance->model == MEDIAN)
        return solve_p_median(problem, instance->p, instance->method);
    if (instance->model == CENTER)
        return solve_p_center(problem, instance->p, instance->method);
    Lists reach = sites_in_reach(problem->travel, instance->radius);
    if (problem->capacities)
        return cover_under_capacity(problem, &reach, instance->radius, instance->times,
                                    methods[instance->method]);
    return solve_cover_points(problem, &reach, instance->radius, instance->times, methods[instance->method]);
}

static void solve(void *context)
{
    SiteCase *instance = context;
    /* The search's own buffers must belong to this run. */
    SiteProblem problem = instance->problem;
    Ints all = flagged_indices(NULL, instance->demand);
    problem.travel = travel_for_demand(problem.travel, &all);
    SitePlan plan = plan_for(instance, &problem);
    int open = 0;
    for (int i = 0; i < plan.sites.count; i++)
        open |= 1 << plan.sites.items[i];
    EXPECT_EQUAL(plan.covers.entries.count, instance->times * instance->demand);
    expect_between(0, value_of_sites(instance, open), plan.outcome.objective);
    instance->plan.outcome = plan.outcome;
}

static void compare(SiteCase *instance)
{
    double optimum = enumerate(instance);
    const char *failure = failure_of(solve, instance);
    if (failure && (isfinite(optimum) || strstr(failure, "internal")))
        abandon_trial(__FILE__, __LINE__, "the optimum is %g, but it failed: %.300s", optimum, failure);
    if (failure)
        return;
    EXPECT(isfinite(optimum));
    expect_between(instance->plan.outcome.bound, optimum, instance->plan.outcome.objective);
    if (instance->method == SITES_AUTO || instance->method == SITES_MIP)
        expect_optimum(instance->plan.outcome, optimum);
}

static void models_agree_with_brute_force(Random *random)
{
    SiteCase *instance = random_site_case(random, MOST_SITES, MOST_DEMAND);
    instance->model = random_below(random, 3);
    instance->times = instance->model == COVER ? random_between(random, 1, 3) : 1;
    if (is_coverable(instance))
        compare(instance);
}

static void capacities_agree_with_brute_force(Random *random)
{
    SiteCase *instance = random_site_case(random, 4, 7);
    double *capacities = NEW(double, instance->sites);
    for (int j = 0; j < instance->sites; j++)
        capacities[j] = random_below(random, 8) ? random_below(random, 12) : INFINITY;
    instance->problem.capacities = capacities;
    instance->model = random_below(random, 2) ? MEDIAN : COVER;
    if (is_coverable(instance))
        compare(instance);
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
    Nearby nearby = nearby_new(instance->problem.travel, NULL);
    MedianBound bound =
        median_bound_new(&medians, offers_new(&medians, &nearby, random_between(random, 1, 9), NULL), NULL);
    median_bound_improve(&bound, 20000);
    expect_between(medians.best.bound, optimum, medians.best.objective);
    median_bound_branch(&bound, INT64_MAX);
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

/* With enough pairs for tiles. Every other solve is cut short. */
static void many_sites_give_their_best_two(Random *random)
{
    enum { SITES = 110, DEMAND = 19000 };
    static const Space PLANE = {0};
    Place *sites = NEW(Place, SITES + DEMAND), *demand = sites + SITES;
    for (int i = 0; i < SITES + DEMAND; i++)
        sites[i] = place_of(&PLANE, (Point){random_below(random, 300), random_below(random, 200)});
    double *weights = NEW(double, DEMAND), *distances = NEW(double, DEMAND), optimum = INFINITY;
    for (int i = 0; i < DEMAND; i++)
        weights[i] = random_below(random, 5);
    TravelPlaces places = {.space = &PLANE, .sites = sites, .demand = demand};
    SiteProblem problem = {.travel = travel_straight(places, SITES, DEMAND),
                           .weights = weights,
                           .costs = NEW(double, SITES),
                           .required = flags_of(&(Ints){.items = (int[]){0}, .count = 1}, SITES)};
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
    TRIALS(models_agree_with_brute_force, 6000);
    TRIALS(capacities_agree_with_brute_force, 2500);
    TRIALS(branching_finds_the_best_medians, 2000);
    TRIALS(tiles_keep_the_best_medians, 1500);
    TRIALS(many_sites_give_their_best_two, 4);
    TRIALS(groups_give_the_lagrangian_bound, 600);
    TRIALS(crowds_get_their_best_medians, 12);
    return finish_tests();
}
