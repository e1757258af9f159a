#include "sites/plan_check.h"

typedef struct {
    double site_cost;
    double served_weight;
    double weighted_distance;
    double largest_distance;
} PlanTotals;

typedef struct {
    double radius;
    int fewest_sites, most_sites; /* that list each demand point */
} ServiceRule;

static const ServiceRule ONE_SITE_EACH = {.radius = INFINITY, .fewest_sites = 1, .most_sites = 1};

static bool keeps_to(double sum, double limit)
{
    return sum <= limit * (1 + CHECK_TOLERANCE);
}

static void verify_sites(const SiteProblem *problem, const Ints *sites)
{
    for (int i = 1; i < sites->count; i++)
        verify(sites->items[i - 1] < sites->items[i], "no site is chosen twice");
    const bool *is_chosen = flags_of(sites, problem->travel->site_count);
    for (int site = 0; site < problem->travel->site_count; site++)
        verify(is_chosen[site] || !problem->required[site], "every required site is chosen");
}

static void replay_row(const SiteProblem *problem, const SitePlan *plan, int row, double radius,
                       PlanTotals *totals)
{
    int site = plan->sites.items[row], count = list_size(&plan->covers, row);
    const int *demand = list_items(&plan->covers, row);
    double *distances = NEW(double, count), load = 0;
    travel_between(problem->travel, site, demand, count, distances);
    for (int i = 0; i < count; i++) {
        verify(travel_reaches(problem->travel, site, demand[i], distances[i], radius * (1 + CHECK_TOLERANCE)),
               "every site reaches its demand");
        verify(i == 0 || demand[i - 1] < demand[i], "no site lists a point twice");
        load += problem->weights[demand[i]];
        totals->weighted_distance += problem->weights[demand[i]] * distances[i];
        totals->largest_distance = MAX(totals->largest_distance, distances[i]);
        poll_at(i);
    }
    verify(!problem->capacities || keeps_to(load, problem->capacities[site]), "no site is over its capacity");
    totals->served_weight += load;
    totals->site_cost += problem->costs[site];
    memory_free(distances);
}

static PlanTotals replay(const SiteProblem *problem, const SitePlan *plan, ServiceRule service)
{
    Scope scope = scope_open();
    PlanTotals totals = {0};
    int *listings = NEW(int, problem->travel->demand_count);
    verify_sites(problem, &plan->sites);
    for (int row = 0; row < plan->sites.count; row++) {
        replay_row(problem, plan, row, service.radius, &totals);
        FOR_ITEMS (demand, &plan->covers, row)
            listings[demand]++;
        poll_at(row);
    }
    for (int demand = 0; demand < problem->travel->demand_count; demand++)
        verify(listings[demand] >= service.fewest_sites && listings[demand] <= service.most_sites,
               "every point has its number of sites");
    scope_close(scope);
    return totals;
}

static void verify_site_count(const SiteProblem *problem, const SitePlan *plan, int p)
{
    if (problem->capacities || problem->travel->demand_count == 0)
        verify(plan->sites.count <= p, "at most p sites are chosen");
    else
        verify(plan->sites.count == MIN(p, problem->travel->site_count), "p sites are chosen");
}

void verify_medians(const SiteProblem *problem, const SitePlan *plan, int p)
{
    verify_site_count(problem, plan, p);
    verify_objective(plan->outcome.objective, replay(problem, plan, ONE_SITE_EACH).weighted_distance);
}

void verify_centers(const SiteProblem *problem, const SitePlan *plan, int p)
{
    verify_site_count(problem, plan, p);
    verify_objective(plan->outcome.objective, replay(problem, plan, ONE_SITE_EACH).largest_distance);
}

void verify_site_cover(const SiteProblem *problem, const SitePlan *plan, double radius, int times)
{
    ServiceRule service = {.radius = radius, .fewest_sites = times, .most_sites = times};
    verify_objective(plan->outcome.objective, replay(problem, plan, service).site_cost);
}

void verify_partial_site_cover(const SiteProblem *problem, const SitePlan *plan, double radius, int max_sites,
                               double budget)
{
    PlanTotals totals =
        replay(problem, plan, (ServiceRule){.radius = radius, .fewest_sites = 0, .most_sites = 1});
    verify(plan->sites.count <= max_sites, "at most max_sites are chosen");
    verify(keeps_to(totals.site_cost, budget), "the sites keep to the budget");
    verify_objective(plan->outcome.objective, totals.served_weight);
}
