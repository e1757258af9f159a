/*
 * The Lagrangian bound. Give each trip t its own price p(t, l, s) >= 0 for a stay at site s in leg l. Then
 *
 *     L(p) = sum over t of (the least travel + prices of any route of t)
 *          - sum over s of max(0, sum over t and l of p(t, l, s) - cost(s))
 *
 * is at most the optimum. For some optimal solution stays at a site at most once per trip and leg. Its routes
 * are among those of the first sum, and what they pay at an open site is at most that site's cost plus its
 * term in the second sum, the excess. So any prices give a valid bound, however inexactly they were found.
 *
 * Twins. A trip may pass a site in one leg or the next. If each had a price of its own, half a site would
 * serve both halves of the trip. So stays are twins, with one price that is paid and counted once, wherever
 * the trip can drive straight from one to the other: some best route then has no other stay in between.
 *
 * Corridors. Only stays whose detour is within a trip's width are listed, and the others have price 0. A
 * route with one of those costs more than floor + width, so a cheapest route within that limit is the
 * cheapest of all. The corridor is widened until there is one.
 *
 * Steps. A subgradient would raise the price of one site per stay and step, while hundreds nearby are as
 * good. So each step labels the stays from both ends, which gives each its slack: how far it is from being
 * on the cheapest route. A trip wishes for price - stride * slack. The new prices are the projection of the
 * wishes on the sharings of each site's cost, max(0, wish + level(s)), which moves the cost from the trips
 * that are far from using the site to those that are near.
 *
 * Invariant: no price is negative, twins have the same, and `excess` is the second sum for these prices.
 */
#include "chargers/pricing.h"

/* A corridor is this much wider than its trip's cost needs, so that the runners-up are in it. */
static const double CORRIDOR_ROOM = 1.2;
/* One that is too narrow grows by this much more, so that it is not listed anew at each step. */
static const double CORRIDOR_GROWTH = 1.15;
/* A first corridor reaches this share of the typical excess beyond the cheapest route. */
static const double FIRST_WIDTH = 0.3;
/* Slack beyond this share of a trip's typical excess cost is not worked out. */
static const double MARGIN = 0.5;
/* The share of its slack by which a stay's price falls. All trips move at once, so all of it overshoots. */
static const double STRIDE = 0.8;
/* The slack within which stays count as equally good, as a share of the typical excess. It shrinks. */
static const double FIRST_SOFTNESS = 0.008;
static const double STEPS_TO_HALVE_SOFTNESS = 30;
/* A stay whose slack is this many times the softness weighs too little as a rival to be worth an exp. */
static const double FURTHEST_RIVAL = 8;
/* The latest step's share in `usage`, which so remembers about twenty. */
static const double USAGE_BLEND = 0.05;
/* The projection may miss a cost by this share. That weakens the bound as much, but leaves it valid. */
static const double PROJECTION_ERROR = 0.002;

enum {
    MOST_NEWTON_STEPS = 20, /* the next projection goes on from the levels reached */
    WORK_PER_SUMMED_STAY = 4,
    WORK_PER_SITE = 10,
    WORK_PER_STEP = 100,
};

/* What a step measures slack against. */
typedef struct {
    double typical_excess; /* of the incumbent over the floors, per trip */
    double softness;
} StepScale;

static bool can_return(const Hops *hops, int trip, int site, int first_leg, int last_leg)
{
    const Trip *of = &hops->problem->trips[trip];
    double length = hops_at_stop(hops, of->stops[first_leg + 1], true)[site].length +
                    hops_at_stop(hops, of->stops[last_leg], false)[site].length;
    for (int leg = first_leg + 1; leg < last_leg; leg++)
        length += hops->legs[trip][leg].length;
    return length <= range_of(of) && isfinite(length);
}

/* `latest` is per site, and may hold any stays from earlier uses. */
static void link_twins(const Hops *hops, int trip, Stays *stays, int *latest)
{
    for (int stay = 0; stay < stays->count; stay++) {
        Charge at = stays->items[stay].at;
        int earlier = latest[at.site];
        bool fits = earlier < stay && stays->items[earlier].at.site == at.site;
        for (int twin = earlier; fits && twin != NONE; twin = stays->items[twin].twins[EARLIER])
            fits = can_return(hops, trip, at.site, stays->items[twin].at.leg, at.leg);
        if (fits) {
            stays->items[stay].twins[EARLIER] = earlier;
            stays->items[earlier].twins[LATER] = stay;
        }
        latest[at.site] = stay;
        poll_at(stay);
    }
}

static int first_twin(const Stays *stays, int stay)
{
    while (stays->items[stay].twins[EARLIER] != NONE)
        stay = stays->items[stay].twins[EARLIER];
    return stay;
}

static void set_price(Stays *stays, int first, double price)
{
    for (int stay = first; stay != NONE; stay = stays->items[stay].twins[LATER])
        stays->items[stay].price = price;
}

static bool prices_are_sound(const Stays *stays)
{
    for (int stay = 0; stay < stays->count; stay++) {
        const Stay *own = &stays->items[stay];
        int twin = own->twins[EARLIER];
        if (own->price < 0 || (twin != NONE && stays->items[twin].price != own->price))
            return false;
    }
    return true;
}

/* The old stays are among the new ones, in the same order, and hand on their prices. */
static void widen(Pricing *pricing, int trip, double width)
{
    Router *router = pricing->router;
    const Hops *hops = router->hops;
    Corridor *corridor = &pricing->corridors[trip];
    Stays old = {.items = COPY(corridor->stays.items, corridor->stays.count), .count = corridor->stays.count};
    Stays *stays = &corridor->stays;
    corridor->width = width;
    list_stays(router, trip, NULL, NULL, trip_floor(hops, trip) + width, stays);
    if (hops->problem->model != HOPS_ON_EDGES)
        link_twins(hops, trip, stays, router->stay_of);
    for (int stay = 0, kept = 0; stay < stays->count && kept < old.count; stay++) {
        Charge at = stays->items[stay].at, old_at = old.items[kept].at;
        if (at.leg != old_at.leg || at.site != old_at.site)
            continue;
        int first = first_twin(stays, stay);
        if (old.items[kept].twins[EARLIER] == NONE)
            set_price(stays, first, stays->items[first].price + old.items[kept].price);
        kept++;
    }
    RESERVE(corridor->wishes, stays->count);
    memory_free(old.items);
}

/* Sets the corridor's value, and leaves the forward labels in the router. */
static void route_in_corridor(Pricing *pricing, int trip)
{
    Corridor *corridor = &pricing->corridors[trip];
    double floor = trip_floor(pricing->router->hops, trip);
    for (;;) {
        corridor->value =
            router_run(pricing->router, trip, &corridor->stays, floor + corridor->width, LABEL_FORWARD);
        bool has_route = corridor->value < INFINITY;
        double needed = has_route ? corridor->value - floor : corridor->width;
        if (has_route && needed <= corridor->width / CORRIDOR_ROOM)
            return;
        widen(pricing, trip, CORRIDOR_ROOM * CORRIDOR_GROWTH * needed);
    }
}

/* Marks the sites on the router's latest route, and returns its number of stays. */
static int mark_used(const Router *router, const Stays *stays, bool *is_used)
{
    int charges = 0;
    for (int stay = router->last_stay; stay != NONE; stay = router->labels[FORWARD].items[stay].previous) {
        is_used[stays->items[stay].at.site] = true;
        charges++;
    }
    return charges;
}

/* Per stay, the least slack of it and its later twins, up to `margin`. Needs the labels from both ends. */
static void find_slacks(const Router *router, const Corridor *corridor, double margin, double *slacks)
{
    const StayLabel *forward = router->labels[FORWARD].items, *backward = router->labels[BACKWARD].items;
    for (int stay = corridor->stays.count - 1; stay >= 0; stay--) {
        const Stay *own = &corridor->stays.items[stay];
        double slack = forward[stay].departure + backward[stay].departure - own->price - corridor->value;
        int twin = own->twins[LATER];
        double most = twin == NONE ? margin : slacks[twin];
        slacks[stay] = MIN(slack, most);
    }
}

/* A trip with many equally good sites for each of its charges needs each of them less, by this much. */
static double crowding_of(const Stays *stays, const double *slacks, int charges, double margin,
                          double softness)
{
    double rivals = charges == 0 ? 1 : 0; /* the route without a stay is one too */
    double furthest = MIN(FURTHEST_RIVAL * softness, margin);
    for (int stay = stays->count - 1; stay >= 0; stay--)
        if (stays->items[stay].twins[EARLIER] == NONE && slacks[stay] < furthest)
            rivals += exp(-slacks[stay] / softness);
    return softness * log(MAX(rivals / MAX(charges, 1), 1));
}

/* Sets the trip's value, and the price that it would like for each stay. */
static void evaluate(Pricing *pricing, int trip, StepScale scale, bool *is_used)
{
    Router *router = pricing->router;
    Corridor *corridor = &pricing->corridors[trip];
    const Stays *stays = &corridor->stays;
    route_in_corridor(pricing, trip);
    INVARIANT(prices_are_sound(stays));
    int charges = mark_used(router, stays, is_used);

    double limit = trip_floor(router->hops, trip) + corridor->width;
    double margin = MIN(limit - corridor->value, MARGIN * scale.typical_excess);
    router_run(router, trip, stays, corridor->value + margin, LABEL_BACKWARD);
    double *slacks = corridor->wishes.items; /* each is replaced by its wish */
    find_slacks(router, corridor, margin, slacks);

    double crowding = crowding_of(stays, slacks, charges, margin, scale.softness);
    double stride = STRIDE / sqrt(MAX(charges, 1));
    for (int stay = 0; stay < stays->count; stay++)
        corridor->wishes.items[stay] = stays->items[stay].price - stride * (slacks[stay] + crowding);
}

/* Sums the prices that the wishes give at the current levels. With `sets_prices`, they become the prices. */
static void sum_prices(Pricing *pricing, bool sets_prices, double *totals, int *counts)
{
    int sites = pricing->router->hops->problem->site_count;
    memset(totals, 0, sizeof *totals * (size_t)sites);
    memset(counts, 0, sizeof *counts * (size_t)sites);
    for (int i = 0; i < pricing->trips->count; i++) {
        Corridor *corridor = &pricing->corridors[pricing->trips->items[i]];
        host_poll();
        for (int stay = 0; stay < corridor->stays.count; stay++) {
            if (corridor->stays.items[stay].twins[EARLIER] != NONE)
                continue;
            int site = corridor->stays.items[stay].at.site;
            double price = corridor->wishes.items[stay] + pricing->levels[site];
            totals[site] += MAX(price, 0);
            counts[site] += price >= 0 ? 1 : 0;
            if (sets_prices)
                set_price(&corridor->stays, stay, MAX(price, 0));
        }
        pricing->router->work += WORK_PER_SUMMED_STAY * corridor->stays.count;
    }
}

/*
 * Newton's method finds the level at which each site's prices add up to its cost. Returns what they exceed it
 * by. Costs count up to `dearest` only, which relaxes the problem and keeps the rounding of a prohibitive
 * one out of the bound.
 */
static double share_costs(Pricing *pricing, double dearest)
{
    const ChargerProblem *problem = pricing->router->hops->problem;
    double *totals = NEW(double, problem->site_count), excess = 0;
    int *counts = NEW(int, problem->site_count);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        double largest = 0;
        sum_prices(pricing, false, totals, counts);
        for (int site = 0; site < problem->site_count; site++) {
            double cost = MIN(problem->site_costs[site], dearest), missing = cost - totals[site];
            if (counts[site] > 0) {
                pricing->levels[site] += missing / counts[site];
                largest = MAX(largest, fabs(missing) / MAX(cost, totals[site] + DBL_MIN));
            } else if (pricing->levels[site] < cost) {
                pricing->levels[site] += missing;
            }
        }
        if (largest < PROJECTION_ERROR)
            break;
    }
    sum_prices(pricing, true, totals, counts);
    for (int site = 0; site < problem->site_count; site++)
        excess += MAX(totals[site] - problem->site_costs[site], 0);
    memory_free(totals);
    memory_free(counts);
    return excess;
}

static void take_step(Pricing *pricing, double cost, double floor)
{
    int sites = pricing->router->hops->problem->site_count;
    bool *is_used = NEW(bool, sites);
    StepScale scale = {.typical_excess = (cost - floor) / pricing->trips->count};
    scale.softness = FIRST_SOFTNESS * scale.typical_excess / (1 + pricing->steps / STEPS_TO_HALVE_SOFTNESS);
    pricing->steps++;
    double value = 0;
    for (int i = 0; i < pricing->trips->count; i++) {
        if (out_of_time())
            return;
        evaluate(pricing, pricing->trips->items[i], scale, is_used);
        value += pricing->corridors[pricing->trips->items[i]].value;
    }
    pricing->bound = MAX(pricing->bound, less_sum_error(value - pricing->excess, value + pricing->excess));
    for (int site = 0; site < sites; site++) {
        double use = is_used[site] ? 1 : 0;
        pricing->usage[site] += USAGE_BLEND * (use - pricing->usage[site]);
    }
    pricing->excess = share_costs(pricing, cost);
    pricing->router->work += WORK_PER_SITE * sites + WORK_PER_STEP;
    memory_free(is_used);
}

Pricing pricing_new(Router *router, const Fleet *cheapest)
{
    const ChargerProblem *problem = cheapest->problem;
    Pricing pricing = {.router = router,
                       .trips = cheapest->trips,
                       .corridors = NEW(Corridor, problem->trip_count),
                       .levels = NEW(double, problem->site_count),
                       .usage = NEW(double, problem->site_count),
                       .bound = fleet_travel(cheapest)};
    for (int i = 0; i < pricing.trips->count; i++) {
        int trip = pricing.trips->items[i];
        Corridor *corridor = &pricing.corridors[trip];
        RESERVE(corridor->stays, 1);
        RESERVE(corridor->wishes, 1);
        corridor->value = cheapest->routes[trip].travel;
    }
    return pricing;
}

static void open_corridors(Pricing *pricing, double room)
{
    for (int i = 0; i < pricing->trips->count && !out_of_time(); i++) {
        int trip = pricing->trips->items[i];
        widen(pricing, trip, pricing->corridors[trip].value - trip_floor(pricing->router->hops, trip) + room);
    }
}

void pricing_improve(Pricing *pricing, Incumbent *incumbent, int64_t work)
{
    double cost = incumbent->objective, floor = 0;
    for (int i = 0; i < pricing->trips->count; i++)
        floor += trip_floor(pricing->router->hops, pricing->trips->items[i]);
    if (pricing->steps == 0)
        open_corridors(pricing, FIRST_WIDTH * (cost - floor) / pricing->trips->count);
    int64_t end = pricing->router->work + work;
    while (pricing->router->work < end && !outcome_suffices(incumbent_outcome(incumbent)) && !out_of_time()) {
        take_step(pricing, cost, floor);
        incumbent_bound(incumbent, pricing->bound);
    }
}
