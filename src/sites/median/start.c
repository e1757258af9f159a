/*
 * Every method starts from spread-out sites, and from the bound that opening all sites gives. But poor
 * medians leave some demand far from two of them, and the lists of that demand would take long to find. So on
 * a large problem 'auto' first solves a smaller one: with fewer demand points (likeness.h), with a few of the
 * sites too (coarse.h), or the second within the first. With few medians among many sites, it then rules most
 * of them out (narrowing.h).
 */
#include "sites/median/start.h"

#include "sites/median/coarse.h"
#include "sites/median/likeness.h"
#include "sites/median/narrowing.h"
#include "sites/spread.h"

/* The size of a likeness trades the quality of the start against its time. */
enum { FEWEST_GROUPS = 5000, GROUPS_PER_MEDIAN = 80 };

/* A step on tiles costs at least as much as this many listed pairs for each point. */
enum { TILE_STEP_PAIRS_PER_POINT = 10 };
/* Beyond this many bids, one pass over the tiles takes about a second. */
static const double MOST_UNGROUPED_BIDS = 1e9;

static MedianSolver start_at(const SiteProblem *problem, Ints sites)
{
    MedianSolver solver = median_solver_new(problem, &sites, NULL);
    double with_all_sites = service_cost(problem, closest_sites(problem->travel));
    incumbent_bound(&solver.medians.best, less_sum_error(with_all_sites, with_all_sites));
    return solver;
}

/* Tiles take longer over a step than groups do, but need no lists, which grow with the sites. */
static bool is_worth_grouping(const Travel *travel, int p, double group_count)
{
    if (!travel->places || travel->demand_count <= LEAST_SHRINKING * group_count)
        return false;
    double cheap_pairs = MAX(MANY_PAIRS, TILE_STEP_PAIRS_PER_POINT * (double)travel->demand_count);
    double pairs_per_point = (double)travel->site_count / p;
    return !is_worth_narrowing(travel, p) || group_count * pairs_per_point <= cheap_pairs ||
           travel->demand_count * pairs_per_point > MOST_UNGROUPED_BIDS;
}

/* On a network the tiles of the whole wait for a search from every site to every point. */
static bool is_worth_standing_in(const Travel *travel, int p, double group_count)
{
    return travel->is_spatial && !travel->places && is_worth_narrowing(travel, p) &&
           travel->demand_count > LEAST_SHRINKING * MIN(group_count, travel->site_count);
}

MedianSolver start_medians(const SiteProblem *problem, int p, SiteMethod method)
{
    if (method != SITES_AUTO)
        return start_at(problem, spread_sites(problem, p, true));
    MedianSolver solver;
    double group_count = MAX(FEWEST_GROUPS, (double)GROUPS_PER_MEDIAN * p);
    if (is_worth_grouping(problem->travel, p, group_count)) {
        Groups groups = groups_new(problem, (int)group_count);
        solver = start_at(problem, spread_sites(&groups.problem, p, true));
        if (!medians_are_final(&solver.medians))
            start_from_groups(&solver, &groups);
    } else {
        solver = start_at(problem, spread_sites(problem, p, true));
        if (is_worth_standing_in(problem->travel, p, group_count) && !medians_are_final(&solver.medians))
            start_from_stand_ins(&solver, (int)MIN(group_count, problem->travel->site_count));
        else
            start_from_coarse(&solver);
    }
    if (is_worth_narrowing(problem->travel, p) && !medians_are_final(&solver.medians))
        narrow_sites(&solver);
    return solver;
}
