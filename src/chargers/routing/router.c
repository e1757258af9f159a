/*
 * A cheapest path with one resource, the range, which a stay at a site restores and a stop does not. So a
 * stay needs one label, its cost, while a stop needs the front of its arrivals in cost and range used.
 * Each leg takes three steps:
 *
 *   1. enter each stay from the cheapest arrival that has the range for it;
 *   2. hop from stay to stay, cheapest first;
 *   3. merge the stays' exits with the arrivals that drive straight on, into the next stop's front.
 *
 * A label is dropped if its cost plus the floor of the rest of the trip passes the limit. No route within
 * the limit is lost by that, as floors are lower limits.
 *
 * Invariant: the arrivals at a stop use more and more range, and cost less and less.
 */
#include "chargers/routing/router.h"

/* In the driver's unit of work. */
enum {
    WORK_PER_LISTED_SITE = 2,
    WORK_PER_LISTING = 50,
    WORK_PER_ENTERED_STAY = 40,
    WORK_PER_LEG = 50,
    WORK_PER_TABLE_HOP = 3,
    WORK_PER_LIST_HOP = 4,
    WORK_PER_LIST = 30,
};

static const StayLabel UNREACHED = {.arrival = INFINITY, .departure = INFINITY, .previous = NONE};

Router router_new(const Hops *hops)
{
    Router router = {.hops = hops,
                     .heap = heap_new(),
                     .improvable = ints_with_room(8),
                     .stay_of = NEW(int, hops->problem->site_count)};
    RESERVE(router.labels[FORWARD], 8);
    RESERVE(router.labels[BACKWARD], 8);
    RESERVE(router.arrivals, 8);
    RESERVE(router.merged, 8);
    RESERVE(router.exits, 8);
    return router;
}

/* A weight of 0 must not hide that there is no way. */
static inline double weighted(double weight, double cost)
{
    return cost == INFINITY ? cost : weight * cost;
}

double trip_floor(const Hops *hops, int trip)
{
    const Trip *of = &hops->problem->trips[trip];
    return weighted(of->weight, doubles_sum(hops->leg_floors[trip], of->leg_count));
}

double stay_detour(const Hops *hops, int trip, Charge at)
{
    const Trip *of = &hops->problem->trips[trip];
    double through = floors_at_stop(hops, of->stops[at.leg], false)[at.site] +
                     floors_at_stop(hops, of->stops[at.leg + 1], true)[at.site];
    return through == INFINITY ? through : of->weight * (through - hops->leg_floors[trip][at.leg]);
}

/* Costs are summed in different orders, so a limit that was met before must have some room. */
static double with_room(double limit)
{
    return MIN(limit + RUNNING_SUM_ERROR * fabs(limit), DBL_MAX);
}

void list_stays(Router *router, int trip, const Ints *sites, const double *prices, double limit, Stays *stays)
{
    const Hops *hops = router->hops;
    const Trip *of = &hops->problem->trips[trip];
    int count = sites ? sites->count : hops->problem->site_count;
    /* A leg without any way must not empty the legs before it, or they would seem to fail. */
    double room = limit == INFINITY ? DBL_MAX : with_room(limit) - trip_floor(hops, trip);
    stays->count = 0;
    for (int leg = 0; leg < of->leg_count; leg++) {
        const double *from = floors_at_stop(hops, of->stops[leg], false),
                     *to = floors_at_stop(hops, of->stops[leg + 1], true);
        double direct = hops->leg_floors[trip][leg];
        host_poll();
        for (int i = 0; i < count; i++) {
            int site = sites ? sites->items[i] : i;
            double price = prices ? prices[site] : 0;
            if (of->weight * (from[site] + to[site] - direct) + price <= room)
                PUSH(*stays, (Stay){.at = {.leg = leg, .site = site}, .price = price, .twins = {NONE, NONE}});
        }
    }
    router->work += WORK_PER_LISTED_SITE * (int64_t)count * of->leg_count + WORK_PER_LISTING;
}

/* One leg of one pass, in the direction of that pass. */
typedef struct {
    Router *router;
    const Stay *stays;
    StayLabel *labels;
    int trip, first, end; /* its stays */
    bool backward, may_stop_early;
    double range, weight;
    const Hop *entries, *exits;
    const double *floors; /* to its last stop */
    double room;          /* the limit, less the floor of the later legs */
} LegPass;

static inline double rank_of(const LegPass *leg, int stay, double cost)
{
    return cost + leg->weight * leg->floors[leg->stays[stay].at.site];
}

static inline void depart(LegPass *leg, int stay, double cost, int previous)
{
    double rank = rank_of(leg, stay, cost);
    if (cost < leg->labels[stay].departure && rank <= leg->room) {
        leg->labels[stay].departure = cost;
        leg->labels[stay].previous = previous;
        heap_push(&leg->router->heap, rank, stay);
    }
}

static inline void arrive(LegPass *leg, int stay, double cost, int previous)
{
    if (cost < leg->labels[stay].arrival) {
        leg->labels[stay].arrival = cost;
        depart(leg, stay, cost + leg->stays[stay].price, previous);
    }
}

/* Going from a site through some stops straight back to it. */
static void arrive_from_twins(LegPass *leg, int stay)
{
    const Hops *hops = leg->router->hops;
    const Trip *trip = &hops->problem->trips[leg->trip];
    Charge at = leg->stays[stay].at;
    for (int twin = leg->stays[stay].twins[leg->backward]; twin != NONE;
         twin = leg->stays[twin].twins[leg->backward]) {
        int first = MIN(at.leg, leg->stays[twin].at.leg) + 1, last = MAX(at.leg, leg->stays[twin].at.leg);
        double cost = hops_at_stop(hops, trip->stops[first], true)[at.site].cost +
                      hops_at_stop(hops, trip->stops[last], false)[at.site].cost;
        for (int between = first; between < last; between++)
            cost += hops->legs[leg->trip][between].cost;
        depart(leg, stay, leg->labels[twin].departure + leg->weight * cost, twin);
    }
}

/* The cheapest arrival that has the range for a hop of this length; the first if none has. */
static inline const Arrival *last_in_range(const LegPass *leg, double length)
{
    const Arrival *arrivals = leg->router->arrivals.items;
    int low = 0;
    /* A binary search whose step needs no branch. */
    for (int count = leg->router->arrivals.count; count > 1; count -= count / 2)
        low += arrivals[low + count / 2].used + length <= leg->range ? count / 2 : 0;
    return &arrivals[low];
}

static void enter_stays(LegPass *leg)
{
    Router *router = leg->router;
    router->heap.count = 0;
    router->improvable.count = 0;
    for (int stay = leg->first; stay < leg->end; stay++) {
        leg->labels[stay] = UNREACHED;
        if (leg->backward && router->labels[FORWARD].items[stay].departure == INFINITY)
            continue;
        router->stay_of[leg->stays[stay].at.site] = stay;
        PUSH(router->improvable, stay);
        Hop entry = leg->entries[leg->stays[stay].at.site];
        const Arrival *best = last_in_range(leg, entry.length);
        if (best->used + entry.length <= leg->range)
            arrive(leg, stay, best->cost + leg->weight * entry.cost, best->previous);
        if (leg->stays[stay].twins[leg->backward] != NONE)
            arrive_from_twins(leg, stay);
    }
    router->work += WORK_PER_ENTERED_STAY * (int64_t)(leg->end - leg->first) + WORK_PER_LEG;
}

/* A stay that is already reached more cheaply than this one is left cannot gain from any later one. */
static void hop_on_by_table(LegPass *leg, Keyed from)
{
    const Hops *hops = leg->router->hops;
    const Hop *row = hops->dense[leg->backward] +
                     (size_t)leg->stays[from.index].at.site * (size_t)hops->problem->site_count;
    Ints *improvable = &leg->router->improvable;
    double cost = leg->labels[from.index].departure;
    int kept = 0;
    for (int i = 0; i < improvable->count; i++) {
        int stay = improvable->items[i];
        if (rank_of(leg, stay, leg->labels[stay].arrival) <= from.key)
            continue;
        Hop hop = row[leg->stays[stay].at.site];
        improvable->items[kept++] = stay;
        if (hop.length <= leg->range)
            arrive(leg, stay, cost + leg->weight * hop.cost, from.index);
    }
    leg->router->work += WORK_PER_TABLE_HOP * (int64_t)improvable->count;
    improvable->count = kept;
}

static void hop_on_by_list(LegPass *leg, Keyed from)
{
    Router *router = leg->router;
    const Lists *near = &router->hops->near[leg->backward];
    int site = leg->stays[from.index].at.site;
    for (int i = near->starts.items[site]; i < near->starts.items[site + 1]; i++) {
        int other = near->entries.items[i], stay = router->stay_of[other];
        const Hop *hop = &router->hops->near_hops[leg->backward][i];
        if (stay >= leg->first && stay < leg->end && leg->stays[stay].at.site == other &&
            hop->length <= leg->range)
            arrive(leg, stay, leg->labels[from.index].departure + leg->weight * hop->cost, from.index);
    }
    router->work += WORK_PER_LIST_HOP * (int64_t)list_size(near, site) + WORK_PER_LIST;
}

/* Dijkstra's algorithm from site to site, ranked with the floor to the leg's end. */
static void hop_between_stays(LegPass *leg)
{
    Router *router = leg->router;
    while (router->heap.count && router->improvable.count) {
        Keyed from = heap_pop(&router->heap);
        double cost = leg->labels[from.index].departure;
        Hop exit = leg->exits[leg->stays[from.index].at.site];
        if (from.key > rank_of(leg, from.index, cost))
            continue;
        if (leg->may_stop_early && exit.length <= leg->range)
            leg->room = MIN(leg->room, cost + leg->weight * exit.cost);
        if (leg->may_stop_early && from.key >= leg->room && exit.length <= leg->range)
            return;
        host_poll();
        if (hops_are_dense(router->hops))
            hop_on_by_table(leg, from);
        else
            hop_on_by_list(leg, from);
    }
}

static void keep_arrival(LegPass *leg, Arrival arrival)
{
    Router *router = leg->router;
    if (arrival.used <= leg->range && arrival.cost <= with_room(leg->room) &&
        (router->merged.count == 0 || arrival.cost < LAST(router->merged).cost))
        PUSH(router->merged, arrival);
}

static void list_exits(LegPass *leg)
{
    KeyedVector *exits = &leg->router->exits;
    exits->count = 0;
    for (int stay = leg->first; stay < leg->end; stay++) {
        if (leg->labels[stay].departure == INFINITY)
            continue;
        double length = leg->exits[leg->stays[stay].at.site].length;
        if (length <= leg->range)
            PUSH(*exits, (Keyed){length, stay});
    }
    sort_keyed(exits->items, exits->count);
}

static inline Arrival drive_on(const LegPass *leg, Arrival from, Hop direct)
{
    return (Arrival){.used = from.used + direct.length,
                     .cost = from.cost + leg->weight * direct.cost,
                     .previous = from.previous};
}

static inline Arrival leave_stay(const LegPass *leg, int stay)
{
    Hop exit = leg->exits[leg->stays[stay].at.site];
    return (Arrival){
        .used = exit.length, .cost = leg->labels[stay].departure + leg->weight * exit.cost, .previous = stay};
}

static void reach_next_stop(LegPass *leg, Hop direct)
{
    Router *router = leg->router;
    const Arrival *arrivals = router->arrivals.items;
    int next = 0, count = router->arrivals.count;
    list_exits(leg);
    router->merged.count = 0;
    for (int i = 0; i < router->exits.count; i++) {
        Keyed exit = router->exits.items[i];
        for (; next < count && arrivals[next].used + direct.length <= exit.key; next++)
            keep_arrival(leg, drive_on(leg, arrivals[next], direct));
        keep_arrival(leg, leave_stay(leg, exit.index));
    }
    for (; next < count; next++)
        keep_arrival(leg, drive_on(leg, arrivals[next], direct));
    ASSIGN(router->arrivals, router->merged);
}

static bool arrivals_are_a_front(const Router *router)
{
    const Arrival *arrivals = router->arrivals.items;
    for (int i = 1; i < router->arrivals.count; i++)
        if (arrivals[i].used < arrivals[i - 1].used || arrivals[i].cost >= arrivals[i - 1].cost)
            return false;
    return true;
}

/* Moves on from the stays of the leg before, in the direction of the pass. */
static void turn_to_leg(LegPass *leg, int index, int stay_count)
{
    const Hops *hops = leg->router->hops;
    const int *stops = hops->problem->trips[leg->trip].stops;
    int from = stops[index], to = stops[index + 1];
    if (leg->backward) {
        SWAP(int, from, to);
        leg->end = leg->first;
        while (leg->first > 0 && leg->stays[leg->first - 1].at.leg == index)
            leg->first--;
    } else {
        leg->first = leg->end;
        while (leg->end < stay_count && leg->stays[leg->end].at.leg == index)
            leg->end++;
    }
    leg->entries = hops_at_stop(hops, from, leg->backward);
    leg->exits = hops_at_stop(hops, to, !leg->backward);
    leg->floors = floors_at_stop(hops, to, !leg->backward);
}

double router_run(Router *router, int trip, const Stays *stays, double limit, Pass pass)
{
    const Hops *hops = router->hops;
    const Trip *of = &hops->problem->trips[trip];
    bool backward = pass == LABEL_BACKWARD;
    router->labels[backward].count = 0;
    router->arrivals.count = 0;
    RESERVE(router->labels[backward], stays->count);
    for (int stay = 0; stay < stays->count; stay++)
        router->labels[backward].items[stay] = UNREACHED;
    PUSH(router->arrivals, (Arrival){.previous = NONE});
    int start = backward ? stays->count : 0;
    /* The room is finite even without a limit, so that what costs INFINITY never fits. */
    LegPass leg = {.router = router,
                   .stays = stays->items,
                   .labels = router->labels[backward].items,
                   .trip = trip,
                   .first = start,
                   .end = start,
                   .backward = backward,
                   .range = MIN(range_of(of), DBL_MAX),
                   .weight = of->weight,
                   .room = DBL_MAX / 2};
    bool is_limited = limit != INFINITY;
    if (is_limited)
        leg.room = MAX(with_room(limit) - trip_floor(hops, trip), -DBL_MAX);

    for (int step = 0; step < of->leg_count; step++) {
        int index = backward ? of->leg_count - 1 - step : step;
        turn_to_leg(&leg, index, stays->count);
        if (is_limited)
            leg.room += of->weight * hops->leg_floors[trip][index];
        leg.may_stop_early = pass == FIND_ROUTE && step == of->leg_count - 1;
        enter_stays(&leg);
        hop_between_stays(&leg);
        reach_next_stop(&leg, hops->legs[trip][index]);
        INVARIANT(arrivals_are_a_front(router));
        if (router->arrivals.count == 0) {
            router->failed_leg = index;
            return INFINITY;
        }
    }
    router->failed_leg = NONE;
    if (!backward)
        router->last_stay = LAST(router->arrivals).previous;
    return LAST(router->arrivals).cost;
}

void walk_route(const Hops *hops, int trip, const Route *route, void (*visit)(void *, int, Hop),
                void *context)
{
    const Trip *of = &hops->problem->trips[trip];
    for (int leg = 0, next = 0; leg < of->leg_count; leg++) {
        int site = NONE;
        for (; next < route->charges.count && route->charges.items[next].leg == leg; next++) {
            int to = route->charges.items[next].site;
            int terminal = hops->problem->stop_count + to;
            if (site == NONE)
                visit(context, terminal, hops_at_stop(hops, of->stops[leg], false)[to]);
            else
                visit(context, terminal, hop_between_sites(hops, site, to));
            site = to;
        }
        int stop = of->stops[leg + 1];
        if (site == NONE)
            visit(context, stop, hops->legs[trip][leg]);
        else
            visit(context, stop, hops_at_stop(hops, stop, true)[site]);
    }
}

static void add_cost(void *total, int terminal, Hop hop)
{
    (void)terminal;
    *(double *)total += hop.cost;
}

void router_trace(const Router *router, int trip, const Stays *stays, Route *route)
{
    route->charges.count = 0;
    for (int stay = router->last_stay; stay != NONE; stay = router->labels[FORWARD].items[stay].previous)
        PUSH(route->charges, stays->items[stay].at);
    REVERSE(route->charges);
    route->travel = 0;
    walk_route(router->hops, trip, route, add_cost, &route->travel);
    route->travel *= router->hops->problem->trips[trip].weight;
}
