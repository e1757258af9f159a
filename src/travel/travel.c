#include "travel/travel.h"

#include "travel/kind.h"

Travel *travel_for_demand(const Travel *travel, const Ints *demand)
{
    return travel->kind->for_demand(travel, demand);
}

void travel_from_site(Travel *travel, int site, double *distances)
{
    INVARIANT(0 <= site && site < travel->site_count);
    travel->kind->from_site(travel, site, distances);
}

void travel_between(Travel *travel, int site, const int *demand, int count, double *distances)
{
    INVARIANT(0 <= site && site < travel->site_count);
    travel->kind->between(travel, site, demand, count, distances);
}

Keyed *nearest_sites(Travel *travel, const Ints *sites)
{
    Keyed *nearest = NEW(Keyed, travel->demand_count);
    for (int demand = 0; demand < travel->demand_count; demand++)
        nearest[demand] = (Keyed){.key = INFINITY, .index = NONE};
    Scope scope = scope_open();
    travel->kind->find_nearest(travel, sites, nearest);
    scope_close(scope);
    return nearest;
}

const Keyed *closest_sites(Travel *travel)
{
    if (!travel->closest) {
        Ints all = flagged_indices(NULL, travel->site_count);
        travel->closest = nearest_sites(travel, &all);
        memory_free(all.items);
    }
    return travel->closest;
}

void travel_keep_decisive(Travel *travel, Ints *sites, Ints *demand)
{
    if (!travel->kind->keep_decisive)
        return;
    Scope scope = scope_open();
    travel->kind->keep_decisive(travel, sites, demand);
    scope_close(scope);
}

Points *travel_routes(Travel *travel, int site, const int *demand, int count)
{
    INVARIANT(0 <= site && site < travel->site_count);
    Points *routes = NEW(Points, count);
    if (travel->kind->trace)
        travel->kind->trace(travel, site, demand, count, routes);
    return routes;
}

double travel_radius(const Travel *travel, double radius)
{
    return travel->kind->widen_radius ? travel->kind->widen_radius(travel, radius) : radius;
}

bool travel_reaches(const Travel *travel, int site, int demand, double distance, double radius)
{
    const TravelPlaces *places = travel->places;
    if (places && isfinite(radius))
        return space_within(places->space, &places->demand[demand], &places->sites[site], radius);
    return isfinite(distance) && distance <= travel_radius(travel, radius);
}
