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
    Fleet fleet = {.problem = problem,
                   .trips = trips,
                   .routes = NEW(Route, problem->trip_count),
                   .uses = NEW(int, problem->site_count)};
    for (int trip = 0; trip < problem->trip_count; trip++)
        fleet.routes[trip] = route_new();
    return fleet;
}

void fleet_set_route(Fleet *fleet, int trip, const Route *route)
{
    Route *old = &fleet->routes[trip];
    const double *costs = fleet->problem->site_costs;
    for (int i = 0; i < route->charges.count; i++) {
        int site = route->charges.items[i].site;
        if (fleet->uses[site] == 0)
            fleet->cost += costs[site];
        fleet->uses[site]++;
    }
    for (int i = 0; i < old->charges.count; i++) {
        int site = old->charges.items[i].site;
        fleet->uses[site]--;
        if (fleet->uses[site] == 0)
            fleet->cost -= costs[site];
    }
    fleet->cost += route->travel - old->travel;
    route_copy(old, route);
}

double fleet_travel(const Fleet *fleet)
{
    double travel = 0;
    for (int trip = 0; trip < fleet->problem->trip_count; trip++)
        travel += fleet->routes[trip].travel;
    return travel;
}

void fleet_recount(Fleet *fleet)
{
    fleet->cost = fleet_travel(fleet);
    for (int site = 0; site < fleet->problem->site_count; site++)
        if (fleet->uses[site] > 0)
            fleet->cost += fleet->problem->site_costs[site];
}

static bool uses_add_up(const Fleet *fleet)
{
    int64_t unmatched = 0;
    for (int site = 0; site < fleet->problem->site_count; site++)
        unmatched += fleet->uses[site];
    for (int trip = 0; trip < fleet->problem->trip_count; trip++)
        unmatched -= fleet->routes[trip].charges.count;
    return unmatched == 0;
}

void fleet_copy(Fleet *to, const Fleet *from)
{
    INVARIANT(uses_add_up(from));
    for (int trip = 0; trip < to->problem->trip_count; trip++)
        fleet_set_route(to, trip, &from->routes[trip]);
    fleet_recount(to);
}

void fleet_offer(BestFleet *best, Fleet *candidate)
{
    fleet_recount(candidate);
    bool gains = candidate->cost < best->incumbent.objective * (1 - LEAST_GAIN);
    if (gains && incumbent_offer(&best->incumbent, candidate->cost))
        fleet_copy(&best->fleet, candidate);
}

static double priced(const Route *route, const double *prices)
{
    double cost = route->travel;
    for (int i = 0; i < route->charges.count; i++)
        cost += prices[route->charges.items[i].site];
    return cost;
}

/* Replaces the route by the cheapest over these sites (NULL: all), unless that is dearer. */
static void improve_route(Router *router, int trip, const Ints *sites, const double *prices, Stays *stays,
                          Route *route)
{
    double limit = priced(route, prices);
    list_stays(router, trip, sites, prices, limit, stays);
    if (router_run(router, trip, stays, limit, FIND_ROUTE) < INFINITY)
        router_trace(router, trip, stays, route);
}

bool fleet_route_all(Fleet *fleet, Router *router, Routing routing)
{
    Scope scope = scope_open();
    double *asked = COPY(routing.prices, fleet->problem->site_count);
    Stays stays = {0};
    Route route = route_new();
    Ints used = {0};
    int64_t assured_until = router->work + routing.assured_work;
    bool in_time = true;
    for (int i = 0; i < fleet->trips->count; i++) {
        int trip = routing.order[i];
        host_poll();
        route_copy(&route, &routing.guide->routes[trip]);
        in_time = in_time && (router->work < assured_until || !out_of_time());
        /* The sites in use give a good route quickly, whose cost then prunes the search over all. */
        if (in_time && routing.shares_sites)
            improve_route(router, trip, &used, asked, &stays, &route);
        if (in_time)
            improve_route(router, trip, NULL, asked, &stays, &route);
        fleet_set_route(fleet, trip, &route);
        for (int j = 0; routing.shares_sites && j < route.charges.count; j++) {
            if (asked[route.charges.items[j].site] > 0)
                PUSH(used, route.charges.items[j].site);
            asked[route.charges.items[j].site] = 0;
        }
    }
    scope_close(scope);
    fleet_recount(fleet);
    return in_time;
}
