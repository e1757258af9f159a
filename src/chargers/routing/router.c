#include "chargers/routing/router.h"

Router router_new(const Hops *hops)
{
    Router router = {hops, .heap = heap_new(), .improvable = ints_with_room(8),
                     .stay_of = NEW(int, hops->problem->site_count)};
    RESERVE(router.labels[0], 8);
    RESERVE(router.labels[1], 8);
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
    /* A leg without any way must not empty the legs before it, or they would seem to be the ones that fail.
     */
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
                PUSH(*stays, (Stay){{leg, site}, price, {NONE, NONE}});
        }
    }
    router->work += 2 * (int64_t)count * of->leg_count + 50;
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
} Leg;

static inline double rank_of(const Leg *leg, int stay, double cost)
{
    return cost + leg->weight * leg->floors[leg->stays[stay].at.site];
}

static inline void depart(Leg *leg, int stay, double cost, int previous)
{
    double rank = rank_of(leg, stay, cost);
    if (cost < leg->labels[stay].departure && rank <= leg->room) {
        leg->labels[stay].departure = cost;
        leg->labels[stay].previous = previous;
        heap_push(&leg->router->heap, rank, stay);
    }
}

static inline void arrive(Leg *leg, int stay, double cost, int previous)
{
    if (cost < leg->labels[stay].arrival) {
        leg->labels[stay].arrival = cost;
        depart(leg, stay, cost + leg->stays[stay].price, previous);
    }
}

/* Going from a site through some stops straight back to it. */
static void arrive_from_twins(Leg *leg, int stay)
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

/* Arrivals use more and more range, and cost less and less. */
static void enter_stays(Leg *leg)
{
    Router *router = leg->router;
    const Arrival *arrivals = router->arrivals.items;
    router->heap.count = router->improvable.count = 0;
    for (int stay = leg->first; stay < leg->end; stay++) {
        leg->labels[stay] = (StayLabel){INFINITY, INFINITY, NONE};
        if (leg->backward && router->labels[0].items[stay].departure == INFINITY)
            continue;
        router->stay_of[leg->stays[stay].at.site] = stay;
        PUSH(router->improvable, stay);
        Hop entry = leg->entries[leg->stays[stay].at.site];
        const Arrival *best = arrivals;
        for (int count = router->arrivals.count; count > 1; count -= count / 2)
            best += best[count / 2].used + entry.length <= leg->range ? count / 2 : 0;
        if (best->used + entry.length <= leg->range)
            arrive(leg, stay, best->cost + leg->weight * entry.cost, best->previous);
        if (leg->stays[stay].twins[leg->backward] != NONE)
            arrive_from_twins(leg, stay);
    }
    router->work += 40 * (int64_t)(leg->end - leg->first) + 50;
}

/* A stay that is already reached more cheaply than this one is left cannot gain from any later one. */
static void hop_on_by_table(Leg *leg, Keyed from)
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
    leg->router->work += 3 * (int64_t)improvable->count;
    improvable->count = kept;
}

static void hop_on_by_list(Leg *leg, Keyed from)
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
    router->work += 4 * (int64_t)list_size(near, site) + 30;
}

/* Dijkstra's algorithm from site to site, ranked with the floor to the leg's end. */
static void hop_between_stays(Leg *leg)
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
        (router->hops->dense[0] ? hop_on_by_table : hop_on_by_list)(leg, from);
    }
}

static void keep_arrival(Leg *leg, Arrival arrival)
{
    Router *router = leg->router;
    if (arrival.used <= leg->range && arrival.cost <= with_room(leg->room) &&
        (router->merged.count == 0 || arrival.cost < LAST(router->merged).cost))
        PUSH(router->merged, arrival);
}

static void reach_next_stop(Leg *leg, Hop direct)
{
    Router *router = leg->router;
    KeyedVector *exits = &router->exits;
    exits->count = router->merged.count = 0;
    for (int stay = leg->first; stay < leg->end; stay++)
        if (leg->labels[stay].departure < INFINITY &&
            leg->exits[leg->stays[stay].at.site].length <= leg->range)
            PUSH(*exits, (Keyed){leg->exits[leg->stays[stay].at.site].length, stay});
    sort_keyed(exits->items, exits->count);
    const Arrival *old = router->arrivals.items, *old_end = old + router->arrivals.count;
    for (const Keyed *exit = exits->items; old < old_end || exit < exits->items + exits->count;) {
        if (exit == exits->items + exits->count ||
            (old < old_end && old->used + direct.length <= exit->key)) {
            keep_arrival(leg, (Arrival){old->used + direct.length, old->cost + leg->weight * direct.cost,
                                        old->previous});
            old++;
        } else {
            keep_arrival(leg, (Arrival){exit->key,
                                        leg->labels[exit->index].departure +
                                            leg->weight * leg->exits[leg->stays[exit->index].at.site].cost,
                                        exit->index});
            exit++;
        }
    }
    ASSIGN(router->arrivals, router->merged);
}

double router_run(Router *router, int trip, const Stays *stays, double limit, Pass pass)
{
    const Hops *hops = router->hops;
    const Trip *of = &hops->problem->trips[trip];
    bool backward = pass == LABEL_BACKWARD;
    router->labels[backward].count = router->arrivals.count = 0;
    RESERVE(router->labels[backward], stays->count);
    for (int stay = 0; stay < stays->count; stay++)
        router->labels[backward].items[stay] = (StayLabel){INFINITY, INFINITY, NONE};
    PUSH(router->arrivals, (Arrival){0, 0, NONE});
    Leg leg = {router,
               stays->items,
               router->labels[backward].items,
               trip,
               .backward = backward,
               .range = MIN(range_of(of), DBL_MAX),
               .weight = of->weight};
    leg.first = leg.end = backward ? stays->count : 0;
    leg.room = MAX(with_room(limit) - trip_floor(hops, trip), -DBL_MAX);
    leg.room = limit == INFINITY ? DBL_MAX / 2 : leg.room;

    for (int step = 0; step < of->leg_count; step++) {
        int index = router->failed_leg = backward ? of->leg_count - 1 - step : step;
        leg.first = leg.end = backward ? leg.first : leg.end;
        while (backward && leg.first > 0 && stays->items[leg.first - 1].at.leg == index)
            leg.first--;
        while (!backward && leg.end < stays->count && stays->items[leg.end].at.leg == index)
            leg.end++;
        leg.entries = hops_at_stop(hops, of->stops[index + backward], backward);
        leg.exits = hops_at_stop(hops, of->stops[index + !backward], !backward);
        leg.floors = floors_at_stop(hops, of->stops[index + !backward], !backward);
        leg.room += limit == INFINITY ? 0 : of->weight * hops->leg_floors[trip][index];
        leg.may_stop_early = pass == FIND_ROUTE && step == of->leg_count - 1;
        enter_stays(&leg);
        hop_between_stays(&leg);
        reach_next_stop(&leg, hops->legs[trip][index]);
        if (router->arrivals.count == 0)
            return INFINITY;
    }
    router->failed_leg = NONE;
    router->last_stay = backward ? router->last_stay : LAST(router->arrivals).previous;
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
            visit(context, hops->problem->stop_count + to,
                  site == NONE ? hops_at_stop(hops, of->stops[leg], false)[to]
                               : hop_between_sites(hops, site, to));
            site = to;
        }
        visit(context, of->stops[leg + 1],
              site == NONE ? hops->legs[trip][leg] : hops_at_stop(hops, of->stops[leg + 1], true)[site]);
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
    for (int stay = router->last_stay; stay != NONE; stay = router->labels[0].items[stay].previous)
        PUSH(route->charges, stays->items[stay].at);
    REVERSE(route->charges);
    route->travel = 0;
    walk_route(router->hops, trip, route, add_cost, &route->travel);
    route->travel *= router->hops->problem->trips[trip].weight;
}
