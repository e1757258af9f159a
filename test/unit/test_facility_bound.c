/* The facility model's relaxation and branching, without help from any search. */
#include "facility_cases.h"
#include "sites/planner/bound/branching.h"
#include "sites/planner/bound/counts.h"
#include "sites/planner/bound/relaxation.h"
#include "sites/planner/strategy.h"

#include <stdlib.h>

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

/* Takes turns up to a proof, and checks the bound after each. True if a count was seen divided. */
static bool run_turns(Planning *planning, int rounds, double optimum)
{
    Incumbent *best = &planning->plan->best;
    bool has_counted = false;
    for (int round = 0; round < rounds && !incumbent_is_proven(best); round++) {
        Turn turn = {.round = round, .work = work_in_round(20000, round)};
        if (facility_relaxation_applies(planning, round))
            facility_relaxation_turn(planning, turn);
        else if (facility_branching_applies(planning, round))
            facility_branching_turn(planning, turn);
        expect_at_most(best->bound, optimum);
        has_counted |= facility_branching_counts(planning, round);
    }
    return has_counted;
}

/* Returns what run_turns does. */
static bool expect_proof(const FacilityCase *instance, double optimum)
{
    Planning planning = planning_of(instance->model);
    bool has_counted = run_turns(&planning, 20, optimum);
    if (isinf(optimum)) {
        EXPECT(planning.plan->best.bound == INFINITY);
        return has_counted;
    }
    EXPECT_EQUAL(planning.plan->best.objective, optimum);
    expect_valid_facility_plan(instance, planning.plan);
    /* A huge cost magnifies the rounding of a mix of flows beyond what a proof may ignore. */
    unsigned mixed_and_huge = WITH_SPLIT | WITH_LEAST_SERVED | WITH_HUGE_COSTS;
    if ((instance->features & mixed_and_huge) != mixed_and_huge)
        EXPECT_EQUAL(planning.plan->best.bound, optimum);
    return has_counted;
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

static bool keeps_limits(const CountLimits *limits, unsigned mask)
{
    for (int i = 0; i < limits->count; i++) {
        const CountLimit *limit = &limits->items[i];
        int count = 0;
        for (int at = 0; at < limit->size; at++)
            count += (int)(mask >> limit->sites[at] & 1);
        if (count < limit->least || count > limit->most)
            return false;
    }
    return true;
}

/* Stretches of a random order, each nested in or apart from those before. */
static void add_random_limits(Random *random, Restriction *restriction, int site_count)
{
    int *order = ints_identity(site_count);
    random_shuffle(random, order, site_count);
    for (int tries = random_below(random, site_count); tries > 0; tries--) {
        int size = random_between(random, 1, site_count);
        const int *first = order + random_below(random, site_count - size + 1), *end = first + size;
        bool crosses = false;
        for (int i = 0; i < restriction->limits.count; i++) {
            const int *other = restriction->limits.items[i].sites;
            const int *other_end = other + restriction->limits.items[i].size;
            crosses |= first < other && other < end && end < other_end;
            crosses |= other < first && first < other_end && other_end < end;
        }
        int least = random_below(random, size / 2 + 2), most = least + random_below(random, 3);
        if (!crosses)
            set_count_limit(restriction,
                            (CountLimit){.sites = first, .size = size, .least = least, .most = most});
    }
}

/* Over the choices of the restriction that have the site in this state; SITE_FREE for either. */
static double least_total(const FacilityModel *model, const Restriction *restriction, const double *values,
                          int fewest, int site, SiteState state)
{
    double least = INFINITY;
    for (unsigned mask = 0; mask < 1U << model->site_count; mask++) {
        double total = 0;
        int count = 0;
        bool agrees = keeps_limits(&restriction->limits, mask);
        for (int other = 0; other < model->site_count; other++) {
            bool is_open = mask >> other & 1;
            SiteState wanted = other == site && state != SITE_FREE ? state : restriction->states[other];
            agrees &= wanted == SITE_FREE || is_open == (wanted == SITE_OPEN);
            total += is_open ? values[other] : 0;
            count += is_open;
        }
        if (agrees && count >= fewest && count <= model->rules.most_sites)
            least = MIN(least, total);
    }
    return least;
}

static void master_is_exact_under_limits(Random *random)
{
    enum { MOST = 8 };
    int count = random_between(random, 1, MOST), fewest = random_between(random, 1, 3);
    FacilityModel *model = facility_model_new(count, fewest, NULL, NULL);
    model->rules.most_sites = random_between(random, 1, MOST);
    Restriction restriction = {.states = NEW(SiteState, count)};
    add_random_limits(random, &restriction, count);
    double values[MOST] = {0}, shares[MOST], if_open[MOST], if_closed[MOST];
    for (int site = 0; site < count; site++) {
        values[site] = random_below(random, 15) ? (double)random_between(random, -6, 6) : INFINITY;
        restriction.states[site] = (SiteState)(random_below(random, 4) ? SITE_FREE : random_below(random, 3));
    }
    Master master = master_new(model, doubles_filled(count, 1));
    double least = least_total(model, &restriction, values, fewest, 0, SITE_FREE);
    if (!master_restrict(&master, &restriction)) {
        EXPECT(isinf(least));
        return;
    }
    EXPECT(master_solve(&master, values, shares) == least);
    master_probe(&master, values, if_open, if_closed);
    for (int i = 0; i < master.undecided.count; i++) {
        int site = master.undecided.items[i];
        EXPECT(if_open[site] == least_total(model, &restriction, values, fewest, site, SITE_OPEN));
        EXPECT(if_closed[site] == least_total(model, &restriction, values, fewest, site, SITE_CLOSED));
    }
}

static double optimum_where(const FacilityCase *instance, const CountLimits *limits, int site, bool is_open)
{
    const FacilityModel *model = instance->model;
    Ints open = ints_with_room(model->site_count);
    double optimum = INFINITY;
    for (unsigned mask = 0; mask < 1U << model->site_count; mask++) {
        open.count = 0;
        for (int other = 0; other < model->site_count; other++)
            if (mask >> other & 1)
                PUSH(open, other);
        if ((mask >> site & 1) == is_open && keeps_limits(limits, mask) &&
            site_rules_allow(&model->rules, &open))
            optimum = MIN(optimum, facility_optimum_with(instance, mask));
    }
    return optimum;
}

/* Without a plan nothing is ruled out, so every bound must hold by itself. */
static FacilityDual *dual_after_steps(FacilityModel *model, CountLimits limits, int steps)
{
    FacilityDual *dual = dual_new(model, planning_of(model).plan);
    Restriction *all = NEW(Restriction, 1);
    all->limits = limits;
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
    Restriction limited = {0};
    add_random_limits(random, &limited, instance->model->site_count);
    const FacilityDual *dual = dual_after_steps(instance->model, limited.limits, random_below(random, 150));
    int site = random_below(random, instance->model->site_count);
    double if_open = optimum_where(instance, &limited.limits, site, true);
    double if_closed = optimum_where(instance, &limited.limits, site, false);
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
    expect_at_most(dual_after_steps(instance->model, (CountLimits){0}, 200)->bound, plan.best.objective);
}

static void branching_agrees_with_the_program(Random *random)
{
    FacilityCase *instance = NULL;
    unsigned features = random_facility_features(random, WITH_ANYTHING & ~WITH_HUGE_COSTS, 0);
    FacilityPlan plan = plan_of_twin(random, 8, 12, features, SITES_MIP, &instance);
    EXPECT(incumbent_is_proven(&plan.best));
    expect_proof(instance, plan.best.objective);
}

enum { VILLAGES = 3, SITES_PER_VILLAGE = 3, VILLAGE_POINTS = 15, TRIP_BETWEEN_VILLAGES = 60 };

/* Random rules, on villages that each fill a fractional number of sites. */
static FacilityCase *village_case(Random random, unsigned features)
{
    enum { SITES = VILLAGES * SITES_PER_VILLAGE };
    FacilityCase *instance = random_facility_case(&random, SITES, VILLAGE_POINTS, features);
    FacilityModel *model = instance->model;
    for (int demand = 0; demand < VILLAGE_POINTS; demand++) {
        Keyed options[SITES];
        for (int site = 0; site < SITES; site++) {
            int trips = abs(site / SITES_PER_VILLAGE - demand % VILLAGES);
            instance->costs[demand][site] = TRIP_BETWEEN_VILLAGES * trips + random_below(&random, 8);
            options[site] = (Keyed){instance->costs[demand][site], site};
        }
        sort_keyed(options, SITES);
        facility_set_options(model, demand, options, SITES, INFINITY);
        model->penalties[demand] *= 5;
    }
    double capacity = ceil(doubles_sum(model->loads, VILLAGE_POINTS) / 4);
    for (int site = 0; site < SITES; site++) {
        model->capacities[site] = capacity + random_below(&random, 2);
        model->min_loads[site] = MIN(model->min_loads[site], capacity);
        model->opening_costs[site] += 40;
    }
    return instance;
}

static int proofs_by_count;

static void counts_agree_with_the_program(Random *random)
{
    unsigned reshaping = WITH_COVERAGE | WITH_MOST_WEIGHT | WITH_RADIUS | WITH_HUGE_COSTS;
    unsigned features = random_facility_features(random, WITH_ANYTHING & ~reshaping, WITH_CAPACITIES);
    FacilityModel *twin = village_case(*random, features)->model;
    FacilityPlan plan = facility_plan_new(twin);
    solve_facilities(twin, &plan, (PlannerOptions){.method = SITES_MIP, .rounds = 1});
    EXPECT(incumbent_is_proven(&plan.best));
    proofs_by_count += expect_proof(village_case(*random, features), plan.best.objective);
}

static void villages_were_divided_by_count(Random *random)
{
    (void)random;
    EXPECT(proofs_by_count >= 5);
}

int main(void)
{
    TRIALS(whole_knapsacks_are_optimal, 1000);
    TRIALS(master_is_exact_under_limits, 1000);
    TRIALS(probes_bound_both_sides_of_a_site, 250);
    TRIALS(branching_proves_the_optimum, 150);
    TRIALS(branching_proves_whole_packings, 100);
    TRIALS(bounds_hold_for_unlisted_pairs, 15);
    TRIALS(branching_agrees_with_the_program, 15);
    TRIALS(counts_agree_with_the_program, 60);
    TRIALS(villages_were_divided_by_count, 1);
    return finish_tests();
}
