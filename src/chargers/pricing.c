#include "chargers/pricing.h"

/*
 * A subgradient would raise the price of one site per stay and step, while hundreds nearby are as good. So
 * each step labels the stays from both ends, which tells how far each is from being on the cheapest route. A
 * site then moves its cost from the trips that are far from using it to those that are near, which is a
 * projection.
 *
 * A trip may pass a site in one leg or the next. If each had a price of its own, half a site would serve both
 * halves of the trip. So stays are twins, with one price, wherever the trip can drive straight from one to
 * the other: some best route then has no other stay in between.
 */
/* A corridor is this much wider than its trip's cost needs, so that the runners-up are in it. */
static const double CORRIDOR_ROOM = 1.2;
/* Slack beyond this share of a trip's typical excess cost is not worked out. */
static const double MARGIN = 0.5;
static const double STRIDE = 0.8, FIRST_SOFTNESS = 0.008, STEPS_TO_HALVE_SOFTNESS = 30;

static bool can_return(const Hops *hops, int trip, int site, int first_leg, int last_leg)
{
    const Trip *of = &hops->problem->trips[trip];
    double length = hops_at_stop(hops, of->stops[first_leg + 1], true)[site].length +
                    hops_at_stop(hops, of->stops[last_leg], false)[site].length;
    for (int leg = first_leg + 1; leg < last_leg; leg++)
        length += hops->legs[trip][leg].length;
    return length <= range_of(of) && isfinite(length);
}

static void link_twins(const Hops *hops, int trip, Stays *stays, int *latest)
{
    for (int stay = 0; stay < stays->count; stay++) {
        Charge at = stays->items[stay].at;
        int earlier = latest[at.site];
        bool fits = earlier < stay && stays->items[earlier].at.site == at.site;
        for (int twin = earlier; fits && twin != NONE; twin = stays->items[twin].twins[0])
            fits = can_return(hops, trip, at.site, stays->items[twin].at.leg, at.leg);
        if (fits) {
            stays->items[stay].twins[0] = earlier;
            stays->items[earlier].twins[1] = stay;
        }
        latest[at.site] = stay;
        poll_at(stay);
    }
}

static int first_twin(const Stays *stays, int stay)
{
    while (stays->items[stay].twins[0] != NONE)
        stay = stays->items[stay].twins[0];
    return stay;
}

static void set_price(Stays *stays, int first, double price)
{
    for (int stay = first; stay != NONE; stay = stays->items[stay].twins[1])
        stays->items[stay].price = price;
}

/* The old stays are among the new ones, in the same order, and hand on their prices. */
static void widen(Pricing *pricing, int trip, double width)
{
    Router *router = pricing->router;
    const Hops *hops = router->hops;
    Corridor *corridor = &pricing->corridors[trip];
    Stays old = {COPY(corridor->stays.items, corridor->stays.count), corridor->stays.count};
    Stays *stays = &corridor->stays;
    corridor->width = width;
    list_stays(router, trip, NULL, NULL, trip_floor(hops, trip) + width, stays);
    if (hops->problem->model != HOPS_ON_EDGES)
        link_twins(hops, trip, stays, router->stay_of);
    for (int stay = 0, kept = 0; stay < stays->count && kept < old.count; stay++) {
        if (memcmp(&stays->items[stay].at, &old.items[kept].at, sizeof(Charge)) != 0)
            continue;
        int first = first_twin(stays, stay);
        if (old.items[kept].twins[0] == NONE)
            set_price(stays, first, stays->items[first].price + old.items[kept].price);
        kept++;
    }
    RESERVE(corridor->wishes, stays->count);
    memory_free(old.items);
}

/* Sets the trip's value, and the price that it would like for each stay. */
static void evaluate(Pricing *pricing, int trip, double typical_excess, double softness, bool *is_used)
{
    Router *router = pricing->router;
    Corridor *corridor = &pricing->corridors[trip];
    const Stays *stays = &corridor->stays;
    double floor = trip_floor(router->hops, trip);
    /* A route with a stay from outside the corridor costs more than its limit. */
    while ((corridor->value = router_run(router, trip, stays, floor + corridor->width, LABEL_FORWARD)) ==
               INFINITY ||
           corridor->value - floor > corridor->width / CORRIDOR_ROOM)
        widen(pricing, trip,
              CORRIDOR_ROOM * 1.15 * (isinf(corridor->value) ? corridor->width : corridor->value - floor));
    double margin = MIN(floor + corridor->width - corridor->value, MARGIN * typical_excess);
    int charges = 0;
    for (int stay = router->last_stay; stay != NONE; stay = router->labels[0].items[stay].previous, charges++)
        is_used[stays->items[stay].at.site] = true;
    router_run(router, trip, stays, corridor->value + margin, LABEL_BACKWARD);

    double *wishes = corridor->wishes.items, rivals = charges == 0;
    for (int stay = stays->count - 1; stay >= 0; stay--) {
        double slack = router->labels[0].items[stay].departure + router->labels[1].items[stay].departure -
                       stays->items[stay].price - corridor->value;
        wishes[stay] =
            MIN(slack, stays->items[stay].twins[1] == NONE ? margin : wishes[stays->items[stay].twins[1]]);
        rivals += stays->items[stay].twins[0] == NONE && wishes[stay] < MIN(8 * softness, margin)
                      ? exp(-wishes[stay] / softness)
                      : 0;
    }
    /* A trip with many equally good sites needs each of them less. */
    double crowding = softness * log(MAX(rivals / MAX(charges, 1), 1)),
           stride = STRIDE / sqrt(MAX(charges, 1));
    for (int stay = 0; stay < stays->count; stay++)
        wishes[stay] = stays->items[stay].price - stride * (wishes[stay] + crowding);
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
            if (corridor->stays.items[stay].twins[0] != NONE)
                continue;
            int site = corridor->stays.items[stay].at.site;
            double price = corridor->wishes.items[stay] + pricing->levels[site];
            totals[site] += MAX(price, 0);
            counts[site] += price >= 0;
            if (sets_prices)
                set_price(&corridor->stays, stay, MAX(price, 0));
        }
        pricing->router->work += 4 * corridor->stays.count;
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
    for (int round = 0; round < 20; round++) {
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
        if (largest < 0.002)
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
    double typical_excess = (cost - floor) / pricing->trips->count, value = 0;
    double softness = FIRST_SOFTNESS * typical_excess / (1 + pricing->steps++ / STEPS_TO_HALVE_SOFTNESS);
    for (int i = 0; i < pricing->trips->count; i++) {
        if (out_of_time())
            return;
        evaluate(pricing, pricing->trips->items[i], typical_excess, softness, is_used);
        value += pricing->corridors[pricing->trips->items[i]].value;
    }
    pricing->bound = MAX(pricing->bound, less_sum_error(value - pricing->excess, value + pricing->excess));
    for (int site = 0; site < sites; site++)
        pricing->usage[site] += 0.05 * (is_used[site] - pricing->usage[site]);
    pricing->excess = share_costs(pricing, cost);
    pricing->router->work += 10 * sites + 100;
    memory_free(is_used);
}

Pricing pricing_new(Router *router, const Fleet *cheapest)
{
    const ChargerProblem *problem = cheapest->problem;
    Pricing pricing = {router, cheapest->trips, NEW(Corridor, problem->trip_count),
                       NEW(double, problem->site_count), NEW(double, problem->site_count)};
    pricing.bound = fleet_travel(cheapest);
    for (int i = 0; i < pricing.trips->count; i++) {
        int trip = pricing.trips->items[i];
        Corridor *corridor = &pricing.corridors[trip];
        RESERVE(corridor->stays, 1);
        RESERVE(corridor->wishes, 1);
        corridor->value = cheapest->routes[trip].travel;
    }
    return pricing;
}

void pricing_improve(Pricing *pricing, Incumbent *incumbent, int64_t work)
{
    double cost = incumbent->objective, floor = 0;
    for (int i = 0; i < pricing->trips->count; i++)
        floor += trip_floor(pricing->router->hops, pricing->trips->items[i]);
    for (int i = 0; pricing->steps == 0 && i < pricing->trips->count && !out_of_time(); i++) {
        int trip = pricing->trips->items[i];
        widen(pricing, trip,
              pricing->corridors[trip].value - trip_floor(pricing->router->hops, trip) +
                  0.3 * (cost - floor) / pricing->trips->count);
    }
    int64_t end = pricing->router->work + work;
    while (pricing->router->work < end && !outcome_suffices(incumbent_outcome(incumbent)) && !out_of_time()) {
        take_step(pricing, cost, floor);
        incumbent_bound(incumbent, pricing->bound);
    }
}
