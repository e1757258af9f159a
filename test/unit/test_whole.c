/* Serving whole points, and the searches that move them with their sites, against brute force. */
#include "facility_cases.h"
#include "sites/planner/assign/serve.h"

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

int main(void)
{
    TRIALS(servings_keep_every_constraint, 3000);
    TRIALS(nearly_all_were_optimal, 1);
    return finish_tests();
}
