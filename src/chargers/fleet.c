#include "chargers/fleet.h"

Route route_new(void)
{
    Route route = {0};
    RESERVE(route.charges, 1);
    return route;
}

void route_copy(Route *to, const Route *from)
{
    ASSIGN(to->charges, from->charges);
    to->travel = from->travel;
}

Fleet fleet_new(const ChargerProblem *problem, const Ints *trips)
{
    Fleet fleet = {problem, trips, NEW(Route, problem->trip_count), NEW(int, problem->site_count)};
    for (int trip = 0; trip < problem->trip_count; trip++)
        fleet.routes[trip] = route_new();
    return fleet;
}

void fleet_set_route(Fleet *fleet, int trip, const Route *route)
{
    Route *old = &fleet->routes[trip];
    const double *costs = fleet->problem->site_costs;
    for (int i = 0; i < route->charges.count; i++)
        fleet->cost += fleet->uses[route->charges.items[i].site]++ ? 0 : costs[route->charges.items[i].site];
    for (int i = 0; i < old->charges.count; i++)
        fleet->cost -= --fleet->uses[old->charges.items[i].site] ? 0 : costs[old->charges.items[i].site];
    fleet->cost += route->travel - old->travel;
    route_copy(old, route);
}

void fleet_recount(Fleet *fleet)
{
    fleet->cost = 0;
    for (int trip = 0; trip < fleet->problem->trip_count; trip++)
        fleet->cost += fleet->routes[trip].travel;
    for (int site = 0; site < fleet->problem->site_count; site++)
        fleet->cost += fleet->uses[site] ? fleet->problem->site_costs[site] : 0;
}

void fleet_copy(Fleet *to, const Fleet *from)
{
    for (int trip = 0; trip < to->problem->trip_count; trip++)
        fleet_set_route(to, trip, &from->routes[trip]);
    fleet_recount(to);
}

void fleet_offer(Fleet *best, Fleet *candidate)
{
    fleet_recount(candidate);
    if (candidate->cost < best->cost * (1 - 1e-13))
        fleet_copy(best, candidate);
}

static double priced(const Route *route, const double *prices)
{
    double cost = route->travel;
    for (int i = 0; i < route->charges.count; i++)
        cost += prices[route->charges.items[i].site];
    return cost;
}

bool fleet_route_all(Fleet *fleet, Router *router, const int *order, const double *prices, bool shares_sites,
                     const Fleet *guide)
{
    Scope scope = scope_open();
    double *asked = COPY(prices, fleet->problem->site_count);
    Stays stays = {0};
    Route route = route_new();
    Ints used = {0};
    bool in_time = true;
    for (int i = 0; i < fleet->trips->count; i++) {
        int trip = order[i];
        route_copy(&route, &guide->routes[trip]);
        in_time = in_time && !out_of_time();
        /* The sites in use give a good route quickly, whose cost then prunes the search over all. */
        for (int all = !shares_sites; in_time && all < 2; all++) {
            double limit = priced(&route, asked);
            list_stays(router, trip, all ? NULL : &used, asked, limit, &stays);
            if (router_run(router, trip, &stays, limit, FIND_ROUTE) < INFINITY)
                router_trace(router, trip, &stays, &route);
        }
        fleet_set_route(fleet, trip, &route);
        for (int j = 0; shares_sites && j < route.charges.count; j++) {
            if (asked[route.charges.items[j].site] > 0)
                PUSH(used, route.charges.items[j].site);
            asked[route.charges.items[j].site] = 0;
        }
    }
    scope_close(scope);
    fleet_recount(fleet);
    return in_time;
}
