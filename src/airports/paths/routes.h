/* Paths as arrays of cities, with changes that can be undone. */
#ifndef STALOC_AIRPORTS_PATHS_ROUTES_H
#define STALOC_AIRPORTS_PATHS_ROUTES_H

#include "airports/core/layout.h"

typedef struct {
    Ints cities;
    double load;
    Ints saved; /* its cities before the current step */
    bool is_saved;
    int open_slot; /* where it stands in `open`, or NONE */
} CityRoute;

typedef struct {
    const Cities *cities;
    VECTOR(CityRoute) all;
    int count;    /* of those with a city */
    Ints empty;   /* may also list some that are no longer empty */
    Ints open;    /* the routes with a city and with room for the lightest */
    Ints changed; /* in the current step */
    int *route_of, *position_of;
    double cost;     /* with penalties; a search keeps it as a running sum */
    double lightest; /* of the cities' loads */
    int64_t work;
} Routes;

/* Its vectors grow as it is used, so no scope may be open above the one that it is made in. */
Routes routes_new(const Cities *cities, const Edges *railways);
Edges routes_railways(const Routes *routes);

/* NONE stands for the air: a step to or from it costs the city's airport. */
static inline double step_cost(const Cities *cities, int a, int b)
{
    if (a == NONE)
        return b == NONE ? 0 : cities->airport_costs[b];
    return b == NONE ? cities->airport_costs[a] : rail_cost(cities, a, b);
}

static inline int city_at(const CityRoute *route, int position)
{
    return position >= 0 && position < route->cities.count ? route->cities.items[position] : NONE;
}

/* An empty route. Pointers to routes may move. */
int routes_add(Routes *routes);

/* Replaces `removed` cities from `position` on by the given ones. Until placed, they are on route NONE. */
void routes_splice(Routes *routes, int route, int position, int removed, const int *cities, int count);

/* Keeps or undoes all splices since the last call. */
void routes_end_step(Routes *routes, bool is_kept);

#endif
