/*
 * Where demand is regular, the relaxation gains a little in many places by opening sites in part, and no tree
 * can mend them all together. So the undecided sites are divided into districts, each of which is an integer
 * program of its own. Every site pays a price to open, and `wanted` times that is paid back.
 *
 * A point belongs to the district of its cheapest offer. There it pays its cheapest open offer, or else its
 * first offer from outside, raised to its multiplier u(i). Each open site j outside pays it back
 * max(0, u(i) - c(i, j)), which makes up for that raise if j serves it. So no point pays more than it truly
 * does, and the districts' least costs add up to a bound. It is no less than L(u) of bound.c.
 *
 * Invariant: each undecided site is in one district, and each point with an offer in one.
 */
#include "sites/median/districts.h"

#include "sites/median/program.h"
#include "sites/median/rounding.h"

/* The simplex method is slow on more. */
enum { MOST_DISTRICT_ROWS = 10000 };

typedef struct {
    const MedianBound *bound;
    Lists sites, demand; /* per district */

    /* Per site. */
    int *district_of;
    int *places;       /* in `sites.entries` */
    double *collected; /* r(j) */
    double *refunds;   /* the part of that from other districts */
    double price;
} Districts;

static void join(Districts *districts, int site)
{
    districts->district_of[site] = districts->sites.count;
    districts->places[site] = districts->sites.entries.count;
    lists_add(&districts->sites, site);
}

/* Breadth first, along the points that bid on two sites. */
static void grow_district(Districts *districts, const Lists *bidders, int first, int size)
{
    const Offers *offers = &districts->bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    const Ints *members = &districts->sites.entries;
    int start = members->count;
    join(districts, first);
    for (int next = start; next < members->count && members->count - start < size; next++)
        FOR_ITEMS (demand, bidders, members->items[next]) {
            double willing = districts->bound->ascent.best[demand];
            for (int at = starts[demand]; at < starts[demand + 1] && offers->costs.items[at] < willing; at++)
                if (districts->district_of[sites[at]] == NONE)
                    join(districts, sites[at]);
            host_poll();
        }
    lists_close(&districts->sites);
}

static void divide_demand(Districts *districts)
{
    const Offers *offers = &districts->bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    int *homes = ints_filled(offers->sites.count, NONE);
    for (int demand = 0; demand < offers->sites.count; demand++) {
        if (starts[demand] < starts[demand + 1])
            homes[demand] = districts->district_of[sites[starts[demand]]];
        double willing = districts->bound->ascent.best[demand];
        for (int at = starts[demand]; at < starts[demand + 1] && offers->costs.items[at] < willing; at++)
            if (districts->district_of[sites[at]] != homes[demand])
                districts->refunds[sites[at]] += willing - offers->costs.items[at];
        host_poll();
    }
    districts->demand = lists_by_group(homes, offers->sites.count, districts->sites.count);
}

/* It begins at a random site, so that the borders differ from turn to turn. */
static Districts districts_new(MedianBound *bound, int size, Random *random)
{
    const Ints *undecided = &bound->offers.undecided;
    int site_count = site_count_of(bound);
    const Keyed *ranking = median_bound_ranking(bound);
    Districts districts = {.bound = bound,
                           .sites = lists_new(),
                           .district_of = ints_filled(site_count, NONE),
                           .places = NEW(int, site_count),
                           .collected = NEW(double, site_count),
                           .refunds = NEW(double, site_count),
                           .price = -ranking[bound->offers.wanted - 1].key};
    for (int i = 0; i < undecided->count; i++)
        districts.collected[ranking[i].index] = -ranking[i].key;
    Lists bidders = median_bound_bidders(bound, ints_identity(site_count), site_count);
    for (int64_t i = 0, first = random_below(random, undecided->count); i < undecided->count; i++) {
        int site = undecided->items[(first + i) % undecided->count];
        if (districts.district_of[site] == NONE)
            grow_district(&districts, &bidders, site, size);
    }
    INVARIANT(districts.sites.entries.count == undecided->count);
    divide_demand(&districts);
    return districts;
}

/* Its sites are numbered from 0. */
static Offers offers_in(const Districts *districts, int district)
{
    const Offers *all = &districts->bound->offers;
    const int *starts = all->sites.starts.items, *sites = all->sites.entries.items;
    Offers offers = {.sites = lists_new(),
                     .caps = NEW(double, list_size(&districts->demand, district)),
                     .undecided = flagged_indices(NULL, list_size(&districts->sites, district))};
    RESERVE(offers.costs, 1);
    FOR_ITEMS (demand, &districts->demand, district) {
        double cap = all->caps[demand];
        for (int at = starts[demand]; at < starts[demand + 1] && all->costs.items[at] < cap; at++) {
            if (districts->district_of[sites[at]] == district) {
                lists_add(&offers.sites,
                          districts->places[sites[at]] - districts->sites.starts.items[district]);
                PUSH(offers.costs, all->costs.items[at]);
            } else {
                cap = MIN(cap, MAX(all->costs.items[at], districts->bound->ascent.best[demand]));
            }
        }
        offers.caps[offers.sites.count] = cap;
        lists_close(&offers.sites);
        host_poll();
    }
    return offers;
}

/* The district's part of L(u), which stands where its program is not solved in time. */
static double relaxed_cost(const Districts *districts, int district)
{
    double cost = 0;
    FOR_ITEMS (demand, &districts->demand, district)
        cost += districts->bound->ascent.best[demand];
    FOR_ITEMS (site, &districts->sites, district)
        cost += MIN(districts->price - districts->collected[site], 0);
    return cost;
}

static Outcome solve_district(const Districts *districts, int district, int64_t work)
{
    Scope scope = scope_open();
    Offers offers = offers_in(districts, district);
    Doubles site_costs = {0};
    FOR_ITEMS (site, &districts->sites, district)
        PUSH(site_costs, districts->price - districts->refunds[site]);
    Outcome outcome =
        least_cost_by_mip(&offers, &site_costs, (ProgramLimits){.work = work, .rows = MOST_DISTRICT_ROWS});
    scope_close(scope);
    return outcome;
}

bool bound_by_districts(MedianBound *bound, int size, Random *random, int64_t work)
{
    const Offers *offers = &bound->offers;
    INVARIANT(offers->wanted > 0);
    Scope scope = scope_open();
    Districts districts = districts_new(bound, size, random);
    double paid_back = districts.price * offers->wanted, total = -paid_back, magnitude = paid_back;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        if (list_size(&offers->sites, demand) == 0)
            total += offers->caps[demand];
        magnitude += bound->ascent.best[demand];
    }
    bool are_solved = true;
    double costs = 0;
    for (int district = 0; district < districts.sites.count; district++) {
        double least = relaxed_cost(&districts, district);
        int count = list_size(&districts.sites, district);
        if (count > 1 && !out_of_time()) {
            Outcome outcome =
                solve_district(&districts, district, 1 + work / offers->undecided.count * count);
            are_solved &= outcome.bound == outcome.objective;
            least = MAX(least, outcome.bound);
        }
        total += least;
        costs += fabs(least);
    }
    scope_close(scope);
    Incumbent *best = &bound->medians->best;
    /* Each program is solved to half the tolerance, but of a cost that also holds prices. */
    total -= OPTIMALITY_TOLERANCE / 2 * MAX(costs - best->objective, 0);
    incumbent_bound_better_ones(best, total - RUNNING_SUM_ERROR * (magnitude + costs));
    return are_solved;
}
