/*
 * The steps of saddle.h, on lists. With many medians the ascent is slow to start, as a step must gain in
 * all neighbourhoods together, whereas here each settles by itself. Many sites are then open almost fully, so
 * it is the odds y / (1 - y) of an opening that grow, against the price at which the openings add up to those
 * wanted.
 *
 * Invariant: 0 <= u(i) <= cap(i), and 0 < y(j) < 1.
 */
#include "sites/median/balancing.h"

#include "sites/median/saddle.h"

/* The deadline may come first, so the bound is taken now and then. */
enum { STEPS = 100, STEPS_PER_REPORT = 20 };
/* The stride falls to a half within so many steps, then to a third, and so on. */
enum { STEPS_TO_HALVE = 5 };
static const double FIRST_STRIDE = 0.2;
/* If this is too large, the two sides swing ever wider. */
static const double STRIDE_TIMES_EAGERNESS = 0.175;
/* An opening that came nearer to 0 or 1 would take too long to come back. */
static const double LEAST_OPENING = 0.001;

typedef struct {
    MedianBound *bound;
    double *multipliers;
    double *openings, *collected; /* per site */
    double *forecasts;            /* the openings, one more step ahead */
} Balance;

static void move_openings(Balance *balance, double eagerness)
{
    const Offers *offers = &balance->bound->offers;
    double surplus = -offers->wanted, mobility = 0, price = 0;
    for (int i = 0; i < offers->undecided.count; i++) {
        int site = offers->undecided.items[i];
        double opening = balance->openings[site];
        surplus += opening;
        mobility += opening * (1 - opening);
        price += opening * (1 - opening) * balance->collected[site];
    }
    price /= mobility;
    for (int i = 0; i < offers->undecided.count; i++) {
        int site = offers->undecided.items[i];
        double former = balance->openings[site], lead = price > 0 ? balance->collected[site] / price - 1 : 0;
        double grown = former * growth_by(eagerness * lead - surplus / mobility);
        double opening = clamp(grown / (grown + 1 - former), LEAST_OPENING, 1 - LEAST_OPENING);
        balance->openings[site] = opening;
        balance->forecasts[site] = 2 * opening - former;
        balance->bound->shares[site] += BLEND * (opening - balance->bound->shares[site]);
        balance->collected[site] = 0;
    }
}

/* Then collects the new bids. */
static void move_multipliers(Balance *balance, double stride)
{
    const Offers *offers = &balance->bound->offers;
    Ascent *ascent = &balance->bound->ascent;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    const double *costs = offers->costs.items;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        double willing = balance->multipliers[demand], served = 0;
        int end = starts[demand + 1];
        for (int at = starts[demand]; at < end && costs[at] < willing; at++)
            served += balance->forecasts[sites[at]];
        willing += stride * lack_of(served) * ascent->scales[demand];
        willing = balance->multipliers[demand] = clamp(willing, 0, offers->caps[demand]);
        ascent->best[demand] += BLEND * (willing - ascent->best[demand]);
        for (int at = starts[demand]; at < end && costs[at] < willing; at++)
            balance->collected[sites[at]] += willing - costs[at];
        if ((demand + 1) % DEMAND_PER_POLL == 0)
            host_poll();
    }
}

void median_bound_balance(MedianBound *bound)
{
    const Offers *offers = &bound->offers;
    if (offers->wanted == 0 || offers->wanted == offers->undecided.count)
        return;
    Scope scope = scope_open();
    int site_count = site_count_of(bound);
    double even = (double)offers->wanted / offers->undecided.count;
    Balance balance = {.bound = bound,
                       .multipliers = COPY(bound->ascent.best, bound->ascent.count),
                       .openings = doubles_filled(site_count, even),
                       .forecasts = doubles_filled(site_count, even),
                       .collected = NEW(double, site_count)};
    for (int step = 0; step < STEPS && !medians_are_final(bound->medians); step++) {
        double stride = FIRST_STRIDE / (1 + (double)step / STEPS_TO_HALVE);
        move_multipliers(&balance, stride);
        move_openings(&balance, STRIDE_TIMES_EAGERNESS / stride);
        if ((step + 1) % STEPS_PER_REPORT == 0)
            median_bound_report(bound);
    }
    scope_close(scope);
    median_bound_set_offers(bound, bound->offers);
}
