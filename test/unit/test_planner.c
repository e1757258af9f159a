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

static void program_proves_coverage(Random *random)
{
    unsigned goal = random_below(random, 2) ? WITH_COVERAGE : WITH_MOST_WEIGHT;
    expect_proof(small_case(random, WITH_ANYTHING & ~(unsigned)WITH_LOAD_LIMITS, goal), SITES_MIP);
}

static void auto_proves_the_optimum(Random *random)
{
    expect_proof(small_case(random, WITH_ANYTHING, 0), SITES_AUTO);
}

/* Of the cases with a plan in the last trials. */
static struct {
    int cases, found, optimal;
} tally;

static void count_result(const FacilityPlan *plan, double optimum)
{
    if (isinf(optimum))
        return;
    tally.cases++;
    tally.found += facility_plan_exists(plan);
    tally.optimal += plan->best.objective <= optimum + 1e-9 * (1 + fabs(optimum));
}

static void nearly_all_had_a_plan(Random *random)
{
    (void)random;
    int cases = tally.cases, found = tally.found;
    memset(&tally, 0, sizeof tally);
    EXPECT_NEAR(found, cases, 0.01 * cases);
}

static void nearly_all_were_optimal(Random *random)
{
    (void)random;
    int cases = tally.cases, optimal = tally.optimal;
    memset(&tally, 0, sizeof tally);
    EXPECT_NEAR(optimal, cases, 0.03 * cases);
}

static void try_method(const FacilityCase *instance, SiteMethod method, int rounds)
{
    double optimum = facility_optimum(instance);
    FacilityPlan plan = checked_plan(instance, method, rounds, optimum);
    count_result(&plan, optimum);
}

static void greedy_plans_are_valid(Random *random)
{
    try_method(small_case(random, WITH_ANYTHING, 0), SITES_GREEDY, 1);
}

static void searched_plans_are_valid(Random *random)
{
    try_method(small_case(random, WITH_ANYTHING, 0), SITES_LOCAL_SEARCH, 1);
}

static void search_without_loads(Random *random)
{
    unsigned possible = WITH_ANYTHING & ~(unsigned)(WITH_LOAD_LIMITS | WITH_LEAST_SERVED);
    unsigned features = random_facility_features(random, possible, 0);
    try_method(random_facility_case(random, 11, 20, features), SITES_LOCAL_SEARCH, 1);
}

static void search_for_enough_weight(Random *random)
{
    unsigned possible = WITH_ANYTHING & ~(unsigned)WITH_LOAD_LIMITS;
    try_method(small_case(random, possible, WITH_LEAST_SERVED), SITES_LOCAL_SEARCH, 1);
}

static void search_for_coverage(Random *random)
{
    unsigned features = random_facility_features(random, WITH_ANYTHING, WITH_COVERAGE | WITH_CAPACITIES);
    try_method(random_facility_case(random, 6, 7, features), SITES_LOCAL_SEARCH, 2);
}

/* More sites than a point lists at first. */
static void search_on_partial_lists(Random *random)
{
    unsigned possible = WITH_PENALTIES | WITH_MOST_SITES | WITH_BUDGET | WITH_CONFLICTS | WITH_DECIMALS;
    FacilityCase *instance =
        random_facility_case(random, 120, 40, random_facility_features(random, possible, 0));
    FacilityPlan plan = facility_plan_new(instance->model);
    solve_facilities(instance->model, &plan, (PlannerOptions){.method = SITES_LOCAL_SEARCH, .rounds = 1});
    expect_valid_facility_plan(instance, &plan);
}

static void solve_too_large_a_program(void *context)
{
    enum { SITES = 1001, POINTS = 1000 };
    (void)context;
    FacilityModel *model = facility_model_new(SITES, POINTS, NULL, NULL);
    Keyed *options = NEW(Keyed, SITES);
    for (int site = 0; site < SITES; site++)
        options[site] = (Keyed){site, site};
    for (int demand = 0; demand < POINTS; demand++)
        facility_set_options(model, demand, options, SITES, INFINITY);
    FacilityPlan plan = facility_plan_new(model);
    incumbent_offer(&plan.best, 1);
    solve_facilities(model, &plan, (PlannerOptions){.method = SITES_MIP, .rounds = 1});
}

static void program_refuses_too_many_pairs(Random *random)
{
    const char *message = failure_of(solve_too_large_a_program, random);
    EXPECT(message && strstr(message, "at most 1000000 pairs"));
}

int main(void)
{
    TRIALS(program_proves_the_optimum, 300);
    TRIALS(program_proves_coverage, 200);
    TRIALS(program_refuses_too_many_pairs, 1);
    TRIALS(auto_proves_the_optimum, 200);
    TRIALS(greedy_plans_are_valid, 300);
    TRIALS(nearly_all_had_a_plan, 1);
    TRIALS(searched_plans_are_valid, 200);
    TRIALS(nearly_all_had_a_plan, 1);
    TRIALS(search_without_loads, 100);
    TRIALS(nearly_all_were_optimal, 1);
    TRIALS(search_for_enough_weight, 100);
    TRIALS(nearly_all_were_optimal, 1);
    TRIALS(search_for_coverage, 100);
    TRIALS(nearly_all_were_optimal, 1);
    TRIALS(search_on_partial_lists, 10);
    return finish_tests();
}
