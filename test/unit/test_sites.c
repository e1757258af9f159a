#include "site_cases.h"
#include "sites/capacitated.h"
#include "sites/center/center.h"
#include "sites/covering.h"
#include "sites/median/median.h"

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

int main(void)
{
    TRIALS(models_agree_with_brute_force, 6000);
    TRIALS(capacities_agree_with_brute_force, 2500);
    return finish_tests();
}
