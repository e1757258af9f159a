#include "sites/median/solver.h"

#include "sites/median/interchange.h"

/* A pair stands in a list and in the bound's offers, which are copied as sites are decided. */
enum { MOST_PAIRS = 45000000, BYTES_PER_PAIR = 60, SHORTEST_LIST_LIMIT = 8 };

/* A sample's lists take this share of the room, as those of the whole stay beside them. */
static const double SAMPLE_SHARE_OF_ROOM = 0.25;
/* A sampled site is one of the few nearest to the winner among 1, 2, 4, ... or 512 demand points. */
enum { CONTEST_SIZES = 10, SITES_NEAR_WINNER = 4 };

int median_pairs_that_fit(void)
{
    return (int)MIN((size_t)MOST_PAIRS, memory_available() / BYTES_PER_PAIR);
}

void median_solver_keep_sites(MedianSolver *solver, const Ints *sites)
{
    Travel *travel = solver->medians.problem->travel;
    solver->nearby = nearby_new(travel, sites);
    int site_count = solver->nearby.sites.count;
    solver->longest_list = MAX(median_pairs_that_fit() / MAX(travel->demand_count, 1), SHORTEST_LIST_LIMIT);
    solver->needed_list = (int)MIN(site_count, MEDIANS_PER_LIST * site_count / MAX(solver->medians.p, 1) + 1);
}

MedianSolver median_solver_new(const SiteProblem *problem, const Ints *start, const Ints *sites)
{
    MedianSolver solver = {.medians = medians_new(problem, start), .random = {.state = current_run->seed}};
    median_solver_keep_sites(&solver, sites);
    return solver;
}

int64_t median_solver_pairs(const MedianSolver *solver)
{
    return (int64_t)solver->nearby.travel->demand_count * MIN(solver->needed_list, solver->longest_list);
}

/* Mostly near demand that is close to its median, as that is where a better median lies. */
static int draw_site(MedianSolver *solver, const Keyed *nearest)
{
    Nearby *nearby = &solver->nearby;
    int winner = random_below(&solver->random, nearby->travel->demand_count);
    int contestants = 1 << random_below(&solver->random, CONTEST_SIZES);
    for (int i = 1; i < contestants; i++) {
        int rival = random_below(&solver->random, nearby->travel->demand_count);
        if (nearest[rival].key < nearest[winner].key)
            winner = rival;
    }
    nearby_search(nearby, winner, SITES_NEAR_WINNER, 0);
    return nearby->found.items[random_below(&solver->random, nearby->found.count)].index;
}

/* With very few medians the lists would hold nearly all pairs. So each search takes a sample of the sites. */
static void search_sample(MedianSolver *solver, const Ints *start)
{
    Scope scope = scope_open();
    Travel *travel = solver->nearby.travel;
    double fitting = (double)solver->nearby.sites.count * solver->longest_list / solver->needed_list;
    int draws = MAX((int)(fitting * SAMPLE_SHARE_OF_ROOM), 2 * start->count);
    bool *in_sample = flags_of(start, travel->site_count);
    const Keyed *nearest = nearest_sites(travel, start);
    for (int i = 0; i < draws; i++)
        in_sample[draw_site(solver, nearest)] = true;

    Ints sample = flagged_indices(in_sample, travel->site_count);
    Nearby nearby = nearby_new(travel, &sample);
    search_medians(&solver->medians, &nearby, start, &solver->random, 0);
    scope_close(scope);
}

void median_solver_search(MedianSolver *solver, const Ints *start, int64_t work)
{
    if (medians_are_final(&solver->medians))
        return;
    if (median_lists_fit(solver))
        search_medians(&solver->medians, &solver->nearby, start, &solver->random, work);
    else
        search_sample(solver, start);
}
