/* The facility model's relaxation and branching, without help from any search. */
#include "facility_cases.h"
#include "sites/planner/bound/branching.h"
#include "sites/planner/bound/relaxation.h"
#include "sites/planner/strategy.h"

static double best_subset(const double *worths, const double *weights, int count, double limit, bool covers)
{
    double best = covers ? INFINITY : 0;
    for (unsigned mask = 0; mask < 1U << count; mask++) {
        double worth = 0, weight = 0;
        for (int i = 0; i < count; i++) {
            worth += (mask >> i & 1) * worths[i];
            weight += (mask >> i & 1) * weights[i];
        }
        if (covers && weight >= limit)
            best = MIN(best, worth);
        else if (!covers && weight <= limit)
            best = MAX(best, worth);
    }
    return best;
}

static void whole_knapsacks_are_optimal(Random *random)
{
    int count = random_between(random, 0, 8), largest = random_between(random, 1, 30);
    bool covers = random_below(random, 2);
    double worths[8], weights[8], limit = random_below(random, 4 * largest) + 0.5;
    Knapsack knapsack = knapsack_new(count);
    for (int i = 0; i < count; i++) {
        weights[i] = random_between(random, 1, largest);
        worths[i] = random_below(random, 10) ? weights[i] + random_below(random, 4) : 1e12;
        knapsack_add(&knapsack, worths[i], weights[i], i);
    }
    double best = best_subset(worths, weights, count, limit, covers), worth = 0;
    double rate = covers ? knapsack_cover(&knapsack, limit, true) : knapsack_fill(&knapsack, limit, true, 1);
    EXPECT(isinf(rate) == isinf(best));
    for (int i = 0; i < count; i++)
        worth += knapsack.items.items[i].share * worths[knapsack.items.items[i].index];
    if (isfinite(best))
        EXPECT_NEAR(worth, best, 1e-11 * best);
}

static FacilityCase *case_up_to(Random *random, int sites, int points, unsigned possible, unsigned certain)
{
    unsigned features = random_facility_features(random, possible, certain);
    sites = random_between(random, 1, sites);
    return random_facility_case(random, sites, random_between(random, 1, points), features);
}

static Planning planning_of(FacilityModel *model)
{
    FacilityPlan plan = facility_plan_new(model);
    return (Planning){.model = model, .plan = COPY(&plan, 1)};
}

static void expect_at_most(double bound, double optimum)
{
    EXPECT(bound <= optimum || bound <= optimum + 1e-9 * fabs(optimum));
}

/* Takes turns up to a proof, and checks the bound after each. */
static void run_turns(Planning *planning, int rounds, double optimum)
{
    Incumbent *best = &planning->plan->best;
    for (int round = 0; round < rounds && !incumbent_is_proven(best); round++) {
        Turn turn = {.round = round, .work = work_in_round(20000, round)};
        if (facility_relaxation_applies(planning, round))
            facility_relaxation_turn(planning, turn);
        else if (facility_branching_applies(planning, round))
            facility_branching_turn(planning, turn);
        expect_at_most(best->bound, optimum);
    }
}

static void expect_proof(const FacilityCase *instance, double optimum)
{
    Planning planning = planning_of(instance->model);
    run_turns(&planning, 20, optimum);
    if (isinf(optimum)) {
        EXPECT(planning.plan->best.bound == INFINITY);
        return;
    }
    EXPECT_EQUAL(planning.plan->best.objective, optimum);
    expect_valid_facility_plan(instance, planning.plan);
    /* A huge cost magnifies the rounding of a mix of flows beyond what a proof may ignore. */
    unsigned mixed_and_huge = WITH_SPLIT | WITH_LEAST_SERVED | WITH_HUGE_COSTS;
    if ((instance->features & mixed_and_huge) != mixed_and_huge)
        EXPECT_EQUAL(planning.plan->best.bound, optimum);
}

static void branching_proves_the_optimum(Random *random)
{
    FacilityCase *instance = case_up_to(random, 6, 7, WITH_ANYTHING, 0);
    expect_proof(instance, facility_optimum(instance));
}

static void branching_proves_whole_packings(Random *random)
{
    FacilityCase *instance = case_up_to(random, 4, 8, WITH_ANYTHING & ~WITH_SPLIT, WITH_CAPACITIES);
    expect_proof(instance, facility_optimum(instance));
}

static double optimum_where(const FacilityCase *instance, int site, bool is_open)
{
    const FacilityModel *model = instance->model;
    Ints open = ints_with_room(model->site_count);
    double optimum = INFINITY;
    for (unsigned mask = 0; mask < 1U << model->site_count; mask++) {
        open.count = 0;
        for (int other = 0; other < model->site_count; other++)
            if (mask >> other & 1)
                PUSH(open, other);
        if ((mask >> site & 1) == is_open && site_rules_allow(&model->rules, &open))
            optimum = MIN(optimum, facility_optimum_with(instance, mask));
    }
    return optimum;
}

/* Without a plan nothing is ruled out, so every bound must hold by itself. */
static FacilityDual *dual_after_steps(FacilityModel *model, int steps)
{
    FacilityDual *dual = dual_new(model, planning_of(model).plan);
    Restriction *all = NEW(Restriction, 1);
    all->states = NEW(SiteState, model->site_count);
    for (int site = 0; site < model->site_count; site++)
        all->states[site] = model->rules.is_required[site] ? SITE_OPEN : SITE_FREE;
    dual_begin(dual, all, NEW(double, dual->ascent.count), -INFINITY);
    for (int step = 0; step < steps && !dual_is_finished(dual); step++)
        dual_step(dual);
    if (!dual_is_finished(dual))
        dual_probe(dual);
    return dual;
}

static void probes_bound_both_sides_of_a_site(Random *random)
{
    FacilityCase *instance = case_up_to(random, 5, 6, WITH_ANYTHING, 0);
    const FacilityDual *dual = dual_after_steps(instance->model, random_below(random, 150));
    int site = random_below(random, instance->model->site_count);
    double if_open = optimum_where(instance, site, true), if_closed = optimum_where(instance, site, false);
    expect_at_most(dual->bound, MIN(if_open, if_closed));
    if (!dual_is_finished(dual) && dual->restriction->states[site] == SITE_FREE) {
        expect_at_most(dual->if_open[site], if_open);
        expect_at_most(dual->if_closed[site], if_closed);
    }
}

/* The same case twice, as solving it extends its lists. */
static FacilityPlan plan_of_twin(Random *random, int sites, int points, unsigned features, SiteMethod method,
                                 FacilityCase **instance)
{
    Random twin_random = *random;
    *instance = random_facility_case(random, sites, points, features);
    FacilityModel *twin = random_facility_case(&twin_random, sites, points, features)->model;
    FacilityPlan plan = facility_plan_new(twin);
    solve_facilities(twin, &plan, (PlannerOptions){.method = method, .rounds = 1});
    return plan;
}

static void bounds_hold_for_unlisted_pairs(Random *random)
{
    unsigned possible = WITH_ANYTHING & ~(WITH_COVERAGE | WITH_MOST_WEIGHT | WITH_RADIUS | WITH_HUGE_COSTS);
    FacilityCase *instance = NULL;
    FacilityPlan plan = plan_of_twin(random, 24, 6, random_facility_features(random, possible, 0),
                                     SITES_LOCAL_SEARCH, &instance);
    expect_at_most(dual_after_steps(instance->model, 200)->bound, plan.best.objective);
}

static void branching_agrees_with_the_program(Random *random)
{
    FacilityCase *instance = NULL;
    unsigned features = random_facility_features(random, WITH_ANYTHING & ~WITH_HUGE_COSTS, 0);
    FacilityPlan plan = plan_of_twin(random, 8, 12, features, SITES_MIP, &instance);
    EXPECT(incumbent_is_proven(&plan.best));
    expect_proof(instance, plan.best.objective);
}

int main(void)
{
    TRIALS(whole_knapsacks_are_optimal, 1000);
    TRIALS(probes_bound_both_sides_of_a_site, 150);
    TRIALS(branching_proves_the_optimum, 150);
    TRIALS(branching_proves_whole_packings, 100);
    TRIALS(bounds_hold_for_unlisted_pairs, 15);
    TRIALS(branching_agrees_with_the_program, 15);
    return finish_tests();
}
