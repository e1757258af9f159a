#include "sites/problem.h"

#include "travel/reach.h"

const char *const SITE_METHODS[] = {"auto", "greedy", "local_search", "mip", NULL};

/* Sorts the sites, and gives per site its position among them, or NONE. */
static int *sort_and_locate(const SiteProblem *problem, Ints *sites)
{
    int *positions = ints_filled(problem->travel->site_count, NONE);
    sort_ints(sites->items, sites->count);
    for (int i = 0; i < sites->count; i++)
        positions[sites->items[i]] = i;
    return positions;
}

SitePlan plan_by_assignment(const SiteProblem *problem, Ints sites, const int *site_of, Outcome outcome)
{
    int count = problem->travel->demand_count, *groups = NEW(int, count);
    const int *positions = sort_and_locate(problem, &sites);
    for (int demand = 0; demand < count; demand++)
        groups[demand] = site_of[demand] == NONE ? NONE : positions[site_of[demand]];
    return (SitePlan){
        .sites = sites, .covers = lists_by_group(groups, count, sites.count), .outcome = outcome};
}

SitePlan plan_by_nearest(const SiteProblem *problem, Ints sites, double radius, int times, Outcome outcome)
{
    int count = problem->travel->demand_count;
    run_phase("assign");
    if (isinf(radius) && times == 1) {
        const Keyed *nearest = nearest_sites(problem->travel, &sites);
        int *site_of = NEW(int, count);
        for (int demand = 0; demand < count; demand++)
            site_of[demand] = nearest[demand].index;
        return plan_by_assignment(problem, sites, site_of, outcome);
    }
    const int *positions = sort_and_locate(problem, &sites);
    Lists served_by = nearest_sites_within(problem->travel, &sites, radius, times);
    for (int i = 0; i < served_by.entries.count; i++)
        served_by.entries.items[i] = positions[served_by.entries.items[i]];
    return (SitePlan){.sites = sites, .covers = lists_transpose(&served_by, sites.count), .outcome = outcome};
}
