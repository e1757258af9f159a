/*
 * Where demand is regular, good medians form a lattice, which no few swaps can shift or mend. Annealing grows
 * one. The number of open sites is left free, and each pays a price, so a median can vanish in one place long
 * before another appears elsewhere. The price starts at what a median collects in the bound, and rises while
 * too many are open.
 *
 * A sweep visits the candidates at random. An open one may close. A closed one may open, alone or in the
 * place of the best of its neighbours, which one pass over its bids finds with the gains, losses and extras
 * of swaps.c. It proves nothing: the offers may underrate a cost, so the caller prices the result.
 *
 * Invariant: each point's payment names its two cheapest open offers, with its cap for those that it lacks,
 * and a site's loss is what its points would pay more without it.
 */
#include "sites/median/cooling.h"

#include "search/annealing.h"
#include "sites/median/rounding.h"

enum { WORK_PER_BID = 4, WORK_PER_VISIT = 20, WORK_PER_MOVED_BID = 12 };
/* A block of candidates stays in the cache while each gets about so many visits. */
enum { BLOCK_SIZE = 512, VISITS_PER_SWEEP = 3 };
/* The sites that collect most. Others would slow the sweeps more than they help. */
enum { CANDIDATES_PER_MEDIAN = 6 };
/* As shares of the first price: a lattice forms between these. */
static const double FIRST_TEMPERATURE = 0.06, LAST_TEMPERATURE = 0.004;
/* A move that is worse by so many temperatures is not worth a draw. */
static const double HOPELESS = 12;
/* The price is higher by this many times the share of surplus sites, and a sweep keeps a part of that rise.
 */
static const double STIFFNESS = 3, KEPT_RISE = 0.05;

typedef struct {
    int sites[2]; /* `nowhere` stands for the cap */
    double costs[2];
} Payment;

typedef struct {
    Offers offers; /* of the candidates */
    Lists bidders; /* per site */
    double *bids;  /* beside them: the offer */
    int nowhere;   /* one past the sites */

    bool *is_open;
    int surplus; /* of open sites, over those wanted */
    Payment *payments;
    double *losses; /* per site */
    double price, rise_per_site;
    int64_t work;

    double *extras; /* per site; all 0 between visits */
    int *neighbours;
} Cooling;

static void list_bids(Cooling *cooling)
{
    const Lists *sites = &cooling->offers.sites;
    cooling->bidders = lists_transpose(sites, cooling->nowhere);
    cooling->bids = NEW(double, sites->entries.count);
    int *ends = COPY(cooling->bidders.starts.items, cooling->nowhere);
    for (int at = 0; at < sites->entries.count; at++) {
        cooling->bids[ends[sites->entries.items[at]]++] = cooling->offers.costs.items[at];
        poll_at(at);
    }
}

static void set_payment(Cooling *cooling, int demand, Payment payment)
{
    Payment *old = &cooling->payments[demand];
    cooling->losses[old->sites[0]] -= old->costs[1] - old->costs[0];
    cooling->losses[payment.sites[0]] += payment.costs[1] - payment.costs[0];
    *old = payment;
}

static Payment cheapest_open(const Cooling *cooling, int demand)
{
    const Offers *offers = &cooling->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    double cap = offers->caps[demand];
    Payment payment = {.sites = {cooling->nowhere, cooling->nowhere}, .costs = {cap, cap}};
    for (int at = starts[demand], found = 0; at < starts[demand + 1] && found < 2; at++)
        if (cooling->is_open[sites[at]] && offers->costs.items[at] < cap) {
            payment.sites[found] = sites[at];
            payment.costs[found++] = offers->costs.items[at];
        }
    return payment;
}

static void open_site(Cooling *cooling, int site)
{
    cooling->is_open[site] = true;
    cooling->surplus++;
    cooling->losses[site] = 0;
    const int *starts = cooling->bidders.starts.items;
    for (int at = starts[site]; at < starts[site + 1]; at++) {
        int demand = cooling->bidders.entries.items[at];
        Payment payment = cooling->payments[demand];
        double cost = cooling->bids[at];
        if (cost >= payment.costs[1])
            continue;
        int place = cost < payment.costs[0] ? 0 : 1;
        payment.sites[1] = payment.sites[0];
        payment.costs[1] = payment.costs[0];
        payment.sites[place] = site;
        payment.costs[place] = cost;
        set_payment(cooling, demand, payment);
    }
    cooling->work += WORK_PER_MOVED_BID * (int64_t)list_size(&cooling->bidders, site);
}

static void close_site(Cooling *cooling, int site)
{
    cooling->is_open[site] = false;
    cooling->surplus--;
    FOR_ITEMS (demand, &cooling->bidders, site)
        if (cooling->payments[demand].sites[0] == site || cooling->payments[demand].sites[1] == site)
            set_payment(cooling, demand, cheapest_open(cooling, demand));
    cooling->work += 2 * WORK_PER_MOVED_BID * (int64_t)list_size(&cooling->bidders, site);
}

/* Returns what opening the site gains. Sets the best open site to close then, keyed by what that loses. */
static double gain_of(Cooling *cooling, int site, Keyed *replaced)
{
    const int *starts = cooling->bidders.starts.items, *bidders = cooling->bidders.entries.items;
    double gain = 0, *extras = cooling->extras;
    int count = 0;
    /* Without a branch, as none could be predicted. */
    for (int at = starts[site], end = starts[site + 1]; at < end; at++) {
        const Payment *payment = &cooling->payments[bidders[at]];
        double cost = MIN(cooling->bids[at], payment->costs[1]), dearer = MAX(cost, payment->costs[0]);
        double before = extras[payment->sites[0]], after = before + (payment->costs[1] - dearer);
        gain += dearer - cost;
        cooling->neighbours[count] = payment->sites[0];
        count += (before <= 0) & (after > 0);
        extras[payment->sites[0]] = after;
    }
    *replaced = (Keyed){INFINITY, NONE};
    for (int i = 0; i < count; i++) {
        int neighbour = cooling->neighbours[i];
        double loss = cooling->losses[neighbour] - extras[neighbour];
        if (loss < replaced->key && neighbour != cooling->nowhere)
            *replaced = (Keyed){loss, neighbour};
        extras[neighbour] = 0;
    }
    cooling->work += WORK_PER_BID * (int64_t)list_size(&cooling->bidders, site);
    return gain;
}

static bool accepts(double change, double temperature, Random *random)
{
    return change < HOPELESS * temperature && change <= annealing_allowance(temperature, random);
}

static void visit(Cooling *cooling, int site, double temperature, Random *random)
{
    cooling->work += WORK_PER_VISIT;
    double price = cooling->price + cooling->rise_per_site * cooling->surplus;
    if (cooling->is_open[site]) {
        if (accepts(cooling->losses[site] - (price - cooling->rise_per_site / 2), temperature, random))
            close_site(cooling, site);
        return;
    }
    price += cooling->rise_per_site / 2;
    Keyed replaced;
    double gain = gain_of(cooling, site, &replaced);
    if (!accepts(MIN(price, replaced.key) - gain, temperature, random))
        return;
    open_site(cooling, site);
    if (replaced.key < price)
        close_site(cooling, replaced.index);
}

static bool payments_are_cheapest(const Cooling *cooling)
{
    for (int demand = 0; demand < cooling->offers.sites.count; demand++) {
        Payment kept = cooling->payments[demand], fresh = cheapest_open(cooling, demand);
        if (kept.costs[0] != fresh.costs[0] || kept.costs[1] != fresh.costs[1])
            return false;
    }
    return true;
}

/* In any fixed order the medians would drift along with the visits, and never come to rest. */
static void visit_block(Cooling *cooling, int first, double temperature, Random *random)
{
    const Ints *candidates = &cooling->offers.undecided;
    int count = MIN(BLOCK_SIZE, candidates->count - first);
    for (int i = 0; i < VISITS_PER_SWEEP * count; i++) {
        visit(cooling, candidates->items[first + random_below(random, count)], temperature, random);
        host_poll();
    }
}

static void cool(Cooling *cooling, Random *random, int64_t work)
{
    double first_temperature = FIRST_TEMPERATURE * cooling->price;
    Schedule schedule = {.work = work};
    for (;;) {
        double temperature = first_temperature * pow(LAST_TEMPERATURE / FIRST_TEMPERATURE, schedule.progress);
        for (int first = 0; first < cooling->offers.undecided.count; first += BLOCK_SIZE) {
            if (!schedule_goes_on(&schedule, cooling->work))
                return;
            visit_block(cooling, first, temperature, random);
        }
        cooling->price += KEPT_RISE * cooling->rise_per_site * cooling->surplus;
    }
}

/* The open sites, less those that lose least or with those that gain most, to make up the number. */
static Ints wanted_sites(Cooling *cooling)
{
    const Ints *candidates = &cooling->offers.undecided;
    Keyed *ranking = NEW(Keyed, candidates->count), replaced;
    for (int i = 0; i < candidates->count; i++) {
        int site = candidates->items[i];
        if (cooling->is_open[site])
            ranking[i] = (Keyed){cooling->surplus > 0 ? -cooling->losses[site] : -INFINITY, site};
        else
            ranking[i] = (Keyed){cooling->surplus > 0 ? INFINITY : -gain_of(cooling, site, &replaced), site};
        host_poll();
    }
    select_smallest(ranking, candidates->count, cooling->offers.wanted);
    Ints chosen = {0};
    for (int i = 0; i < cooling->offers.wanted; i++)
        PUSH(chosen, ranking[i].index);
    return offers_sites_with(&cooling->offers, cooling->nowhere, &chosen);
}

static Cooling cooling_new(MedianBound *bound)
{
    int site_count = site_count_of(bound), wanted = bound->offers.wanted,
        count = bound->offers.undecided.count;
    const Keyed *ranking = median_bound_ranking(bound);
    Ints rounded = median_bound_sites(bound);
    const bool *starts_open = flags_of(&rounded, site_count);
    Decision *decisions = COPY(bound->offers.decisions, site_count);
    for (int i = (int)MIN(count, (int64_t)CANDIDATES_PER_MEDIAN * wanted); i < count; i++)
        if (!starts_open[ranking[i].index])
            decisions[ranking[i].index] = COLUMN_BARRED;
    Cooling cooling = {.offers = offers_decide(&bound->offers, decisions, NULL),
                       .nowhere = site_count,
                       .is_open = NEW(bool, site_count),
                       .surplus = -wanted,
                       .payments = NEW(Payment, bound->offers.sites.count),
                       .losses = NEW(double, site_count + 1),
                       .price = -ranking[wanted - 1].key,
                       .extras = NEW(double, site_count + 1),
                       .neighbours = NEW(int, site_count + 2)};
    cooling.rise_per_site = STIFFNESS * cooling.price / wanted;
    list_bids(&cooling);
    for (int i = 0; i < count; i++) {
        int site = ranking[i].index;
        cooling.is_open[site] = starts_open[site];
        cooling.surplus += starts_open[site];
    }
    for (int demand = 0; demand < cooling.offers.sites.count; demand++) {
        set_payment(&cooling, demand, cheapest_open(&cooling, demand));
        poll_at(demand);
    }
    return cooling;
}

Ints cool_medians(MedianBound *bound, Random *random, int64_t work)
{
    if (bound->offers.wanted == 0)
        return median_bound_sites(bound);
    Scope scope = scope_open();
    Cooling cooling = cooling_new(bound);
    cool(&cooling, random, work);
    INVARIANT(payments_are_cheapest(&cooling));
    Ints sites = wanted_sites(&cooling);
    scope_keep(scope, sites.items);
    scope_close(scope);
    return sites;
}
