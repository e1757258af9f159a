/*
 * The copy has some spread-out sites, and a stand-in for the demand of each. It lacks the other sites, so it
 * bounds nothing.
 */
#include "sites/median/coarse.h"

#include "sites/median/stand_ins.h"
#include "sites/median/strategy.h"
#include "sites/spread.h"
#include "travel/table.h"

/* The size of the copy and its rounds trade the quality of the start against its time. */
enum { FEWEST_COARSE_SITES = 300, COARSE_SITES_PER_MEDIAN = 15, COARSE_ROUNDS = 3 };
/* The table holds about the square of this. */
enum { MOST_TABULATED_SITES = 1000 };

/* A small problem on a large network would spend its time in the network. */
static Travel *tabulate(Travel *travel, const Ints *sites)
{
    VECTOR(Pair) pairs = {0};
    double *distances = NEW(double, travel->demand_count);
    for (int i = 0; i < sites->count; i++) {
        if (out_of_time())
            return travel;
        travel_from_site(travel, sites->items[i], distances);
        for (int demand = 0; demand < travel->demand_count; demand++)
            if (isfinite(distances[demand]))
                PUSH(pairs, (Pair){.demand = demand, .site = sites->items[i], .distance = distances[demand]});
    }
    return travel_by_table(pairs.items, pairs.count, travel->site_count, travel->demand_count);
}

void start_from_coarse_of(MedianSolver *whole, int size)
{
    Medians *medians = &whole->medians;
    Travel *travel = medians->problem->travel;
    /* The travel keeps these, so they must outlive the scope. */
    closest_sites(travel);
    Scope scope = scope_open();
    Ints sites = {0};
    ASSIGN(sites, medians->sites);
    spread_in_time(medians->problem, size, &sites);
    if (!out_of_time()) {
        detail_set("coarse_sites", sites.count);
        SiteProblem copy = stand_ins_new(medians->problem, nearest_sites(travel, &sites)).problem;
        if (travel->search_work > 0 && size <= MOST_TABULATED_SITES)
            copy.travel = tabulate(copy.travel, &sites);
        MedianSolver solver = median_solver_new(&copy, &medians->sites, &sites);
        solver.medians.is_coarse = true;
        improve_medians(&solver, SITES_AUTO, COARSE_ROUNDS);
        medians_offer(medians, &solver.medians.sites);
    }
    scope_close(scope);
}

void start_from_coarse(MedianSolver *whole)
{
    const Medians *medians = &whole->medians;
    const Travel *travel = medians->problem->travel;
    int size =
        (int)MIN(MAX(FEWEST_COARSE_SITES, (double)COARSE_SITES_PER_MEDIAN * medians->p), travel->site_count);
    bool is_large = travel->demand_count / LEAST_SHRINKING > size &&
                    (int64_t)travel->demand_count * whole->needed_list > 2LL * MANY_PAIRS;
    if (travel->is_spatial && is_large && !medians_are_final(medians))
        start_from_coarse_of(whole, size);
}
