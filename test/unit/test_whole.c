/* Serving whole points, and the searches that move them with their sites, against brute force. */
#include "facility_cases.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/search/construction/construction.h"
#include "sites/planner/search/regions/part.h"
#include "sites/planner/search/regions/regions.h"
#include "sites/planner/search/whole/whole.h"
#include "sites/planner/strategy.h"

enum { SOME_WORK = 300000 };

static const unsigned RULES_ON_SITES =
    WITH_REQUIRED | WITH_MOST_SITES | WITH_MOST_NEW | WITH_BUDGET | WITH_QUOTAS | WITH_CONFLICTS;

/* How a heuristic fared on the cases that have a plan. */
typedef struct {
    int cases, found, optimal;
} Score;

static Score score;

static void count_plan(const FacilityCase *instance, const FacilityPlan *plan, double optimum)
{
    if (facility_plan_exists(plan))
        expect_valid_facility_plan(instance, plan);
    if (isinf(optimum)) {
        EXPECT(!facility_plan_exists(plan));
        return;
    }
    double allowance = 1e-9 * (1 + fabs(optimum));
    EXPECT(plan->best.objective >= optimum - allowance);
    score.cases++;
    score.found += facility_plan_exists(plan);
    score.optimal += plan->best.objective <= optimum + allowance;
}

static void nearly_all_were_optimal(Random *random)
{
    (void)random;
    Score seen = score;
    score = (Score){0};
    EXPECT(seen.cases > 0);
    EXPECT_NEAR(seen.found, seen.cases, 0.005 * seen.cases);
    EXPECT_NEAR(seen.optimal, seen.cases, 0.03 * seen.cases);
}

static FacilityCase *small_case(Random *random, unsigned possible, unsigned certain)
{
    int sites = random_between(random, 1, 6), points = random_between(random, 1, 7);
    return random_facility_case(random, sites, points, random_facility_features(random, possible, certain));
}

static void servings_keep_every_constraint(Random *random)
{
    FacilityCase *instance = small_case(random, WITH_ANYTHING & ~RULES_ON_SITES, 0);
    FacilityModel *model = instance->model;
    unsigned mask = 0;
    Ints open = ints_with_room(1);
    for (int site = 0; site < model->site_count; site++)
        if (random_below(random, 3)) {
            mask |= 1U << site;
            PUSH(open, site);
        }
    FacilityPlan plan = facility_plan_new(model);
    Servings servings = {0};
    if (serve_from_sites(model, &open, random, SOME_WORK, &servings))
        EXPECT(facility_offer(model, &plan, &open, &servings));
    count_plan(instance, &plan, facility_optimum_with(instance, mask));
}

static Planning planning_for(FacilityModel *model, FacilityPlan *plan, Random *random)
{
    return (Planning){.model = model,
                      .plan = plan,
                      .options = {.method = SITES_LOCAL_SEARCH},
                      .random = {random_bits(random)},
                      .has_load_limits = facility_has_load_limits(model),
                      .solve_part = solve_facilities};
}

/* Without a construction, it has to find the first plan too. */
static void search_finds_the_optimum_alone(Random *random)
{
    FacilityCase *instance = small_case(random, WITH_ANYTHING & ~WITH_SPLIT, WITH_CAPACITIES);
    FacilityPlan plan = facility_plan_new(instance->model);
    Planning planning = planning_for(instance->model, &plan, random);
    if (!whole_search_applies(&planning, 0))
        return;
    for (int round = 0; round < 4; round++)
        whole_search_turn(&planning, (Turn){.round = round, .work = SOME_WORK / 4});
    count_plan(instance, &plan, facility_optimum(instance));
}

/* Points that fill the sites to the last unit, dealt out so that a packing is known to exist. */
static bool finds_exact_packing(Random *random)
{
    int sites = random_between(random, 3, 12), points = sites * random_between(random, 4, 10);
    FacilityCase *instance = random_facility_case(random, sites, points, 0);
    FacilityModel *model = instance->model;
    memset(model->capacities, 0, (size_t)sites * sizeof *model->capacities);
    for (int point = 0; point < points; point++) {
        model->loads[point] = random_between(random, 5, 35);
        model->capacities[point % sites] += model->loads[point];
    }
    Ints open = flagged_indices(NULL, sites);
    Servings servings = {0};
    if (!serve_from_sites(model, &open, random, 10 * (int64_t)SOME_WORK, &servings))
        return false;
    EXPECT(isfinite(facility_cost(model, &open, &servings)));
    return true;
}

/* With only four points to a site these are puzzles, so a few may be missed. */
static void most_exact_packings_are_found(Random *random)
{
    int found = 0;
    for (int i = 0; i < 20; i++)
        found += finds_exact_packing(random);
    EXPECT(found >= 17);
}

static Ints some_of(const Ints *sites, Random *random)
{
    Ints some = ints_with_room(1);
    ASSIGN(some, *sites);
    random_shuffle(random, some.items, some.count);
    some.count = random_between(random, 1, some.count);
    return some;
}

/* Whatever is cut out, the plan stays valid and gains at least what the region gains. */
static void regions_fit_back_in(Random *random)
{
    unsigned features = random_facility_features(random, WITH_ANYTHING, 0);
    FacilityCase *instance = random_facility_case(random, 14, 25, features);
    FacilityModel *model = instance->model;
    FacilityPlan plan = facility_plan_new(model);
    Planning planning = planning_for(model, &plan, random);
    Ints all = flagged_indices(NULL, model->site_count), open = some_of(&all, random);
    Servings servings = {0};
    if (!serve_from_sites(model, &open, random, 0, &servings) ||
        !facility_offer(model, &plan, &open, &servings))
        construct_facility_plan(&planning);
    if (plan.open.count == 0)
        return;
    Territory territory = territory_new(&planning);
    Ints group = some_of(&plan.open, random);
    Region region = region_cut(&territory, &group);
    EXPECT(facility_plan_exists(&region.plan));
    double before = region.plan.best.objective;
    solve_facilities(region.model, &region.plan, (PlannerOptions){.rounds = 1, .is_nested = true});
    region_return(&territory, &region, true);
    FacilityPlan after = facility_plan_new(model);
    servings.count = 0;
    territory_read(&territory, &open, &servings);
    EXPECT(facility_offer(model, &after, &open, &servings));
    expect_valid_facility_plan(instance, &after);
    double gain = before - region.plan.best.objective;
    EXPECT(after.best.objective <= plan.best.objective - gain + 1e-9 * (1 + fabs(plan.best.objective)));
}

/* All sites are open at first, far more than pay. */
static void regions_improve_a_large_plan(Random *random)
{
    unsigned features = random_facility_features(random, WITH_CAPACITIES | WITH_PENALTIES | WITH_SPLIT, 0);
    FacilityCase *instance = random_facility_case(random, 40, 60, features);
    FacilityModel *model = instance->model;
    for (int site = 0; site < model->site_count; site++)
        model->opening_costs[site] += 10;
    FacilityPlan plan = facility_plan_new(model);
    Planning planning = planning_for(model, &plan, random);
    planning.options.method = SITES_AUTO;
    Ints open = flagged_indices(NULL, model->site_count);
    Servings servings = {0};
    EXPECT(serve_from_sites(model, &open, random, 0, &servings));
    EXPECT(facility_offer(model, &plan, &open, &servings) && region_search_applies(&planning, 0));
    EXPECT(region_search_turn(&planning, (Turn){.work = 5 * (int64_t)SOME_WORK}) == TURN_HELPED);
    expect_valid_facility_plan(instance, &plan);
    EXPECT(plan.open.count < model->site_count);
}

int main(void)
{
    TRIALS(servings_keep_every_constraint, 1500);
    TRIALS(nearly_all_were_optimal, 1);
    TRIALS(most_exact_packings_are_found, 1);
    TRIALS(search_finds_the_optimum_alone, 800);
    TRIALS(nearly_all_were_optimal, 1);
    TRIALS(regions_fit_back_in, 300);
    TRIALS(regions_improve_a_large_plan, 10);
    return finish_tests();
}
