/* SQL entry points: choosing among given sites. */
#include "pg/entry/entry.h"
#include "pg/entry/sites/input.h"
#include "pg/entry/sites/overload.h"
#include "pg/io/rows.h"

#include "sites/capacitated.h"
#include "sites/center/center.h"
#include "sites/covering.h"
#include "sites/hard_demand.h"
#include "sites/median/median.h"

static void put_site_links(Call *call, const SiteInput *input, int site, const int *demand, int count)
{
    if (!input->site_points || (!input->demand_points && input->problem.travel->demand_count)) {
        put_null(call);
        return;
    }
    Point *ends = NEW(Point, 2 * (size_t)count);
    for (size_t i = 0; input->demand_points && i < (size_t)count; i++) {
        ends[2 * i] = input->site_points[site];
        ends[2 * i + 1] = input->demand_points[demand[i]];
    }
    put_links(call, ends, count);
    memory_free(ends);
}

static void put_plan(Call *call, const SiteInput *input, const SitePlan *plan)
{
    call_solved(call, plan->outcome);
    for (int i = 0; i < plan->sites.count; i++) {
        int site = plan->sites.items[i];
        double weight = 0;
        FOR_ITEMS (demand, &plan->covers, i)
            weight += input->problem.weights[demand];
        put_id(call, input->site_ids[site]);
        put_point_at(call, input->site_points, site);
        put_number(call, input->problem.costs[site]);
        put_ids_at(call, input->problem.demand_ids, list_items(&plan->covers, i),
                   list_size(&plan->covers, i));
        put_number(call, weight);
        put_site_links(call, input, site, list_items(&plan->covers, i), list_size(&plan->covers, i));
    }
}

/* Drops the demand with fewer than `times` sites in reach, and lists the sites of the rest. */
static Lists keep_coverable(Call *call, SiteInput *input, double radius, int times)
{
    Lists all = sites_in_reach(input->problem.travel, radius), kept = lists_new();
    bool *is_reachable = NEW(bool, all.count);
    for (int demand = 0; demand < all.count; demand++) {
        is_reachable[demand] = list_size(&all, demand) >= times;
        if (is_reachable[demand])
            lists_append(&kept, list_items(&all, demand), list_size(&all, demand));
        host_poll();
    }
    lists_free(&all);
    keep_reachable(call, input, is_reachable);
    return kept;
}

SQL_SOLVER(cover_points)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    double radius = argument_number(call, "radius", 0);
    int times = argument_count_or(call, "times", 1, 1);
    SiteInput input = read_site_input(call);
    if (input.problem.travel->is_spatial)
        frame_check_distance(&call->frame, "radius", radius);
    SitePlan plan;
    if (hard_demand_pays(&input.problem, method)) {
        HardDemand hard = find_hard_demand(input.problem.travel, input.demand_points, radius, times);
        keep_reachable(call, &input, hard.is_reachable);
        plan = cover_hard_demand(&input.problem, &hard.rows, input.site_points, radius, times, method);
    } else {
        Lists reach = keep_coverable(call, &input, radius, times);
        if (input.problem.capacities)
            plan = cover_under_capacity(&input.problem, &reach, radius, times, method);
        else
            plan = solve_cover_points(&input.problem, &reach, radius, times, method);
    }
    put_plan(call, &input, &plan);
}

SQL_SOLVER(max_cover_points)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    double radius = argument_number(call, "radius", 0);
    double budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY);
    int max_sites = argument_count_or(call, "max_sites", 0, INT_MAX);
    SiteInput input = read_site_input(call);
    if (input.problem.travel->is_spatial)
        frame_check_distance(&call->frame, "radius", radius);
    WeightedReach reach = weighted_reach(&input.problem, input.demand_points, radius);
    SitePlan plan;
    if (input.problem.capacities) {
        keep_reachable(call, &input, reach.is_reachable);
        plan = max_cover_under_capacity(&input.problem, radius, max_sites, budget, method);
    } else {
        /* The solver passes over that demand, which saves a copy of the rest. */
        report_unreachable(call, &input, reach.is_reachable);
        plan = solve_max_cover_points(&input.problem, reach, radius, max_sites, budget, method);
    }
    put_plan(call, &input, &plan);
}

typedef SitePlan (*SolveForCount)(const SiteProblem *problem, int p, SiteMethod method);

/* `solve_under_capacity` may be NULL. */
static void choose_p_sites(Call *call, SolveForCount solve, SolveForCount solve_under_capacity)
{
    SiteMethod method = argument_method(call, SITE_METHODS);
    int p = argument_count(call, "p", 1);
    SiteInput input = read_site_input(call);
    if (input.problem.capacities)
        solve = solve_under_capacity;
    if (!solve)
        fail(FAILURE_UNSUPPORTED, "Leave the column \"capacity\" out, or use cover_points or p_median.",
             "%s cannot honour the capacity of sites", call->problem);
    const Keyed *nearest = closest_sites(input.problem.travel);
    bool *is_reachable = NEW(bool, input.problem.travel->demand_count);
    for (int demand = 0; demand < input.problem.travel->demand_count; demand++)
        is_reachable[demand] = nearest[demand].index != NONE;
    keep_reachable(call, &input, is_reachable);
    SitePlan plan = solve(&input.problem, p, method);
    put_plan(call, &input, &plan);
}

SQL_SOLVER(p_median)
{
    choose_p_sites(call, solve_p_median, medians_under_capacity);
}

SQL_SOLVER(p_center)
{
    choose_p_sites(call, solve_p_center, NULL);
}

SQL_FUNCTION(assign)
{
    double radius = argument_number_or(call, "radius", MAY_BE_INFINITE, INFINITY);
    SiteInput input = read_site_input(call);
    const Travel *travel = input.problem.travel;
    if (isfinite(radius) && travel->is_spatial)
        frame_check_distance(&call->frame, "radius", radius);
    const Keyed *nearest = closest_sites(input.problem.travel);
    int *site_of = NEW(int, travel->demand_count);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        int site = nearest[demand].index;
        if (site != NONE && !travel_reaches(travel, site, demand, nearest[demand].key, radius))
            site = NONE;
        site_of[demand] = site;
        put_id(call, input.problem.demand_ids[demand]);
        put_id_at(call, input.site_ids, site);
        if (site == NONE)
            put_null(call);
        else
            put_number(call, nearest[demand].key);
        if (site != NONE && input.site_points && input.demand_points)
            put_line(call, (Point[]){input.demand_points[demand], input.site_points[site]}, 2);
        else
            put_null(call);
    }
    warn_of_overload(call, &input, site_of);
}
