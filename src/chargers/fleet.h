/* A route for each trip that can be served, and the sites that they use. */
#ifndef STALOC_CHARGERS_FLEET_H
#define STALOC_CHARGERS_FLEET_H

#include "chargers/routing/router.h"
#include "search/incumbent.h"

typedef struct {
    const ChargerProblem *problem;
    const Ints *trips; /* those that can be served */
    Route *routes;     /* per trip */
    int *uses;         /* per site, the stays there */
    double cost;
} Fleet;

/* Without routes yet. All its memory belongs to the current scope, however it grows. */
Fleet fleet_new(const ChargerProblem *problem, const Ints *trips);

Route route_new(void);
void route_copy(Route *to, const Route *from);

void fleet_set_route(Fleet *fleet, int trip, const Route *route);

double fleet_travel(const Fleet *fleet);

/* Sums the cost afresh, as it drifts with many changes. */
void fleet_recount(Fleet *fleet);
void fleet_copy(Fleet *to, const Fleet *from);

/* The cheapest fleet so far. */
typedef struct {
    Fleet fleet;
    Incumbent incumbent;
} BestFleet;

/* Copies it if it is cheaper. */
void fleet_offer(BestFleet *best, Fleet *candidate);

/* Routes a small case in full, and passes the deadline of a large one by only hundredths of a second. */
enum { ASSURED_ROUTING_WORK = 50000000 };

typedef struct {
    const int *order;     /* of the trips */
    const double *prices; /* per site, paid at each stay */
    bool shares_sites;    /* a site is free once a trip has used it */
    const Fleet *guide;   /* feasible routes, which prune the search */
    int64_t assured_work; /* done whatever the deadline */
} Routing;

/*
 * Gives each trip in turn its cheapest route. False if time ran out. The trips that were left then have
 * the guide's routes.
 */
bool fleet_route_all(Fleet *fleet, Router *router, Routing routing);

#endif
