/*
 * The cheapest way to run one trip, when each stay at a site has a price: the layered graph of Willamowski,
 * Ganz and Mühmer, with a layer of sites for each leg. Its arcs from layer to layer are never listed. Instead
 * each stop keeps the arrivals that are not beaten in both cost and range used.
 */
#ifndef STALOC_CHARGERS_ROUTING_ROUTER_H
#define STALOC_CHARGERS_ROUTING_ROUTER_H

#include "chargers/routing/hops.h"

/* Which of a stay's twins. The one that a pass has already labelled is at its direction. */
enum { EARLIER = FORWARD, LATER = BACKWARD };

typedef struct {
    Charge at;
    double price; /* INFINITY: it is only noted how cheaply it can be reached */
    /* The stays at the same site, before and after, that one payment serves too; or NONE. */
    int twins[2];
} Stay;

/* In order of their legs. */
typedef VECTOR(Stay) Stays;

typedef struct {
    double arrival, departure; /* the cost so far, without and with the stay's price */
    int previous;              /* the stay before it, or NONE */
} StayLabel;

/* A way to reach a stop. */
typedef struct {
    double used, cost; /* the range used since the last stay, and the cost so far */
    int previous;      /* that stay, or NONE */
} Arrival;

typedef struct {
    const Hops *hops;
    VECTOR(StayLabel) labels[2]; /* per stay, from the latest pass in each direction */
    int last_stay;               /* of the cheapest route */
    int failed_leg;              /* the first whose end was not reached, or NONE */
    int64_t work;

    VECTOR(Arrival) arrivals, merged; /* at the leg's first stop, and at its last */
    KeyedVector exits;                /* the stays in range of its last stop, by length */
    Heap heap;
    Ints improvable; /* the leg's stays that a hop might yet reach more cheaply */
    int *stay_of;    /* per site; never cleared, so valid only if that stay is at the site */
} Router;

Router router_new(const Hops *hops);

/* The weighted floor of the whole trip. */
double trip_floor(const Hops *hops, int trip);
/* At least how much dearer the trip gets by a stay, weighted; INFINITY if it cannot be made. */
double stay_detour(const Hops *hops, int trip, Charge at);

/*
 * Replaces the stays by those of the sites (NULL: all) that could be on a route within `limit`. `prices` is
 * per site; NULL makes them free.
 */
void list_stays(Router *router, int trip, const Ints *sites, const double *prices, double limit,
                Stays *stays);

typedef enum {
    FIND_ROUTE,
    LABEL_FORWARD,  /* also gives exact labels to all stays on routes within the limit */
    LABEL_BACKWARD, /* from the end; skips the stays that the forward pass found useless */
} Pass;

/* The least travel cost plus prices, or INFINITY if that is above `limit`. */
double router_run(Router *router, int trip, const Stays *stays, double limit, Pass pass);

/* The route of the latest forward pass, which must have found one. */
void router_trace(const Router *router, int trip, const Stays *stays, Route *route);

/* Calls `visit` for each hop of a route in turn, with the terminal that it leads to. */
void walk_route(const Hops *hops, int trip, const Route *route, void (*visit)(void *, int, Hop),
                void *context);

#endif
