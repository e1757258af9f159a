/* The whole solver for the facility model, under each method, against brute force. */
#include "facility_cases.h"
#include "sites/planner/strategy.h"

static FacilityCase *small_case(Random *random, unsigned possible, unsigned certain)
{
    int sites = random_between(random, 1, 6), points = random_between(random, 1, 7);
    return random_facility_case(random, sites, points, random_facility_features(random, possible, certain));
}

/* Whatever the method, the plan is valid and the optimum lies between the bound and the objective. */
static FacilityPlan checked_plan(const FacilityCase *instance, SiteMethod method, int rounds, double optimum)
{
    FacilityPlan plan = facility_plan_new(instance->model);
    solve_facilities(instance->model, &plan, (PlannerOptions){.method = method, .rounds = rounds});
    if (facility_plan_exists(&plan))
        expect_valid_facility_plan(instance, &plan);
    double allowance = isfinite(optimum) ? 1e-9 * (1 + fabs(optimum)) : 0;
    EXPECT(plan.best.bound <= optimum + allowance && optimum - allowance <= plan.best.objective);
    return plan;
}

static void expect_proof(const FacilityCase *instance, SiteMethod method)
{
    double optimum = facility_optimum(instance);
    FacilityPlan plan = checked_plan(instance, method, 10, optimum);
    if (isinf(optimum)) {
        EXPECT(plan.best.bound == INFINITY);
        return;
    }
    EXPECT_EQUAL(plan.best.objective, optimum);
    /* Shares are rounded, and a huge cost magnifies that beyond what a proof may ignore. */
    if (!instance->model->is_split || !(instance->features & WITH_HUGE_COSTS))
        EXPECT_EQUAL(plan.best.bound, optimum);
}

static void program_proves_the_optimum(Random *random)
{
    expect_proof(small_case(random, WITH_ANYTHING, 0), SITES_MIP);
}

static void auto_proves_the_optimum(Random *random)
{
    expect_proof(small_case(random, WITH_ANYTHING, 0), SITES_AUTO);
}

static int feasible_count, found_count;

static void greedy_plans_are_valid(Random *random)
{
    FacilityCase *instance = small_case(random, WITH_ANYTHING, 0);
    double optimum = facility_optimum(instance);
    FacilityPlan plan = checked_plan(instance, SITES_GREEDY, 1, optimum);
    feasible_count += isfinite(optimum);
    found_count += facility_plan_exists(&plan);
}

static void greedy_nearly_always_finds_a_plan(Random *random)
{
    (void)random;
    EXPECT_NEAR(found_count, feasible_count, 0.01 * feasible_count);
}

int main(void)
{
    TRIALS(program_proves_the_optimum, 500);
    TRIALS(greedy_plans_are_valid, 500);
    TRIALS(greedy_nearly_always_finds_a_plan, 1);
    TRIALS(auto_proves_the_optimum, 300);
    return finish_tests();
}
