#include "charger_cases.h"
#include "chargers/chargers.h"
#include "chargers/pricing.h"
#include "chargers/routing/least_range.h"

static double enumerate(const ChargerCase *instance, const ChargerModel *model)
{
    const ChargerProblem *problem = &instance->problem;
    double best = INFINITY;
    for (int open = 0; open < 1 << SITES; open++) {
        double cost = 0;
        for (int site = 0; site < SITES; site++)
            if (is_in_mask(open, site))
                cost += problem->site_costs[site];
        for (int i = 0; i < model->served.count && cost < best; i++) {
            const Trip *trip = &problem->trips[model->served.items[i]];
            double travel = least_travel(instance, trip, open, range_of(trip));
            cost += isinf(travel) ? travel : trip->weight * travel;
        }
        best = fmin(best, cost);
    }
    return best;
}

static void compare_with_enumeration(Random *random, const ChargerCase *instance)
{
    ChargerModel *model = chargers_model(&instance->problem);
    double optimum = enumerate(instance, model);
    int legs = 0;
    for (int i = 0; i < model->served.count; i++)
        legs += instance->problem.trips[model->served.items[i]].leg_count;
    for (ChargerMethod method = CHARGERS_AUTO; method <= CHARGERS_MIP; method++) {
        Outcome outcome;
        if (method == CHARGERS_LOCAL_SEARCH && random_below(random, 20))
            continue;
        place_chargers(model, method, &outcome);
        expect_between(outcome.bound, optimum, outcome.objective);
        if (method == CHARGERS_AUTO || method == CHARGERS_MIP)
            expect_optimum(outcome, optimum);
        if (method == CHARGERS_INDEPENDENT)
            expect_between(0, outcome.objective, legs * optimum);
    }
}

static void methods_agree_with_enumeration(Random *random)
{
    compare_with_enumeration(random, random_charger_case(random));
}

static void driveways_count_in_and_out(Random *random)
{
    ChargerCase *instance = random_charger_case(random);
    if (instance->problem.model == HOPS_STRAIGHT)
        return;
    add_driveways(random, instance);
    compare_with_enumeration(random, instance);
}

static void prohibitive_sites_leave_the_proofs_true(Random *random)
{
    ChargerCase *instance = random_charger_case(random);
    double *costs = COPY(instance->problem.site_costs, SITES);
    for (int count = random_between(random, 1, 3); count > 0; count--)
        costs[random_below(random, SITES)] = pow(1000, random_between(random, 3, 5));
    instance->problem.site_costs = costs;
    compare_with_enumeration(random, instance);
}

/* The solver stops once its bound meets its solution, which could hide one that would rise too high. */
static void prices_give_a_valid_bound(Random *random)
{
    const ChargerCase *instance = random_charger_case(random);
    ChargerModel *model = chargers_model(&instance->problem);
    Pricing pricing = pricing_new(&model->router, &model->cheapest);
    Incumbent incumbent = incumbent_new(MINIMISE, 0, 0);
    incumbent_offer(&incumbent, model->cheapest.cost + 1);
    pricing_improve(&pricing, &incumbent, 200000);
    expect_between(pricing.bound, enumerate(instance, model), INFINITY);
}

static void unserved_trips_get_their_least_range(Random *random)
{
    ChargerCase *instance = random_charger_case(random);
    if (instance->problem.model != HOPS_STRAIGHT && random_below(random, 3) == 0)
        add_driveways(random, instance);
    ChargerModel *model = chargers_model(&instance->problem);
    const double *least = least_ranges(model->hops, &model->unserved);
    for (int i = 0; i < model->unserved.count; i++) {
        Trip trip = instance->problem.trips[model->unserved.items[i]];
        EXPECT(least[i] > trip.range);
        EXPECT(isinf(least_travel(instance, &trip, ALL_SITES, fmin(least[i] - 1e-6, 1e9))));
        if (!isinf(least[i]))
            EXPECT(isfinite(least_travel(instance, &trip, ALL_SITES, least[i] + 1e-9)));
        trip.leg_count = model->failed_legs.items[i];
        EXPECT(isfinite(least_travel(instance, &trip, ALL_SITES, range_of(&trip))));
        trip.leg_count++;
        EXPECT(isinf(least_travel(instance, &trip, ALL_SITES, range_of(&trip))));
    }
}

/* Small whole costs and free roads make ties common. */
static void road_searches_find_the_hops_in_range(Random *random)
{
    const ChargerCase *instance = random_charger_case(random);
    const ChargerProblem *problem = &instance->problem;
    if (problem->model == HOPS_STRAIGHT)
        return;
    RoadSearch search = road_search_new(problem);
    for (int start = 0; start < TERMINALS; start++) {
        bool backward = random_below(random, 2);
        double range = random_below(random, 15);
        road_search_run(&search, problem->nodes[start], backward, range, NONE);
        for (int other = 0; other < TERMINALS; other++) {
            Hop found = road_search_hop(&search, problem->nodes[other]);
            Hop known = backward ? instance->hops[other][start] : instance->hops[start][other];
            if (known.length <= range) {
                EXPECT_EQUAL(found.length, known.length);
                EXPECT_EQUAL(found.cost, known.cost);
            } else {
                EXPECT(found.length > range);
            }
        }
    }
}

int main(void)
{
    TRIALS(road_searches_find_the_hops_in_range, 3000);
    TRIALS(methods_agree_with_enumeration, 3000);
    TRIALS(driveways_count_in_and_out, 1500);
    TRIALS(prohibitive_sites_leave_the_proofs_true, 2000);
    TRIALS(prices_give_a_valid_bound, 1500);
    TRIALS(unserved_trips_get_their_least_range, 3000);
    return finish_tests();
}
