/*
 * Point i pays its cheapest offer c(i, j) among the open sites j, or its cap if that is less. Give it a
 * multiplier u(i) between 0 and its cap: what it is willing to pay. Whichever sites S open, it pays at least
 *
 *     u(i) - sum over j in S of max(0, u(i) - c(i, j)),
 *
 * as the term of its own site alone brings u(i) down to its payment, and no term is negative. Let site j
 * collect r(j) = sum over i of max(0, u(i) - c(i, j)). Summing over the points, no choice costs less than
 *
 *     L(u) = sum of all u(i) - sum of the `wanted` largest r(j).
 *
 * L is concave. A subgradient is, per point, 1 less the number of those best sites that it bids on.
 *
 * Fixing: barring one of the best sites puts the next best in its place, and taking another site displaces
 * the last of them. Either raises L by the difference in r. If that passes the incumbent, every better
 * solution does the opposite. From then on L bounds only the solutions that beat the incumbent.
 *
 * Likewise, a solution in which point i pays more than u(i) costs at least that much more than L.
 *
 * Invariant: 0 <= u(i) <= cap(i), and there are at least `wanted` undecided sites.
 */
#include "sites/median/bound.h"

/* A fixing costs about a step. Copying the offers costs several, so it waits until one site in so many goes.
 */
enum { STEPS_PER_FIXING = 40, SITES_PER_FIXED = 5 };

enum { WORK_PER_BID = 2, WORK_PER_POINT = 25, WORK_PER_RANKED_SITE = 10, SITES_CLEARED_PER_WORK = 4 };
enum { WORK_PER_COPIED_OFFER = 4 };

/* The ascent aims a little above the incumbent, so that its steps do not vanish as the gap closes. */
static const double TARGET_FACTOR = 1.002;

/* At first a median collects at most this share of what its closing would cost. */
static const double FIRST_SHARE_OF_LOSS = 0.7;
/* Of the mean cost per point: lets the multiplier of a point that pays nothing move too. */
static const double LEAST_SCALE_SHARE = 0.01;

static bool is_valid_at(const Offers *offers, const double *multipliers)
{
    for (int demand = 0; demand < offers->sites.count; demand++)
        if (multipliers[demand] < 0 || multipliers[demand] > offers->caps[demand])
            return false;
    return 0 <= offers->wanted && offers->wanted <= offers->undecided.count;
}

/* Adds r(j) to `collected`, and returns the sum of the multipliers. */
static double collect_bids(MedianBound *bound, const double *multipliers, double *collected)
{
    const Offers *offers = &bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    const double *costs = offers->costs.items;
    double offered = 0;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        double willing = multipliers[demand];
        int at = starts[demand];
        for (int end = starts[demand + 1]; at < end && costs[at] < willing; at++)
            collected[sites[at]] += willing - costs[at];
        bound->ends[demand] = at;
        bound->work += WORK_PER_BID * (at - starts[demand]) + WORK_PER_POINT;
        offered += willing;
        if ((demand + 1) % DEMAND_PER_POLL == 0)
            host_poll();
    }
    return offered;
}

/* Returns L, and leaves the undecided sites in `ranking`, keyed by -r(j), with the wanted ones first. */
static double evaluate(MedianBound *bound, const double *multipliers, Keyed *ranking)
{
    const Offers *offers = &bound->offers;
    double *collected = NEW(double, site_count_of(bound));
    double offered = collect_bids(bound, multipliers, collected);
    for (int i = 0; i < offers->undecided.count; i++)
        ranking[i] = (Keyed){-collected[offers->undecided.items[i]], offers->undecided.items[i]};
    select_smallest(ranking, offers->undecided.count, offers->wanted);
    double paid_out = 0;
    for (int i = 0; i < offers->wanted; i++)
        paid_out -= ranking[i].key;
    memory_free(collected);
    bound->work +=
        WORK_PER_RANKED_SITE * offers->undecided.count + site_count_of(bound) / SITES_CLEARED_PER_WORK;
    return less_sum_error(offered - paid_out, offered + paid_out);
}

/* `openings` is per site: 1 if the relaxation opens it, else 0. Summing these keeps the loop free of
 * branches. */
static void set_gradient(MedianBound *bound, const uint8_t *openings)
{
    const Offers *offers = &bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        int served = 0;
        for (int at = starts[demand], end = bound->ends[demand]; at < end; at++)
            served += openings[sites[at]];
        bound->ascent.gradient[demand] = 1 - served;
        if ((demand + 1) % DEMAND_PER_POLL == 0)
            host_poll();
    }
}

static void take_step(MedianBound *bound, Keyed *ranking, uint8_t *openings)
{
    const Offers *offers = &bound->offers;
    Ascent *ascent = &bound->ascent;
    double value = evaluate(bound, ascent->trial, ranking);
    for (int i = 0; i < offers->undecided.count; i++)
        openings[ranking[i].index] = i < offers->wanted ? 1 : 0;
    set_gradient(bound, openings);
    ascent_step(ascent, value, bound->medians->best.objective * TARGET_FACTOR);
    for (int i = 0; i < offers->undecided.count; i++) {
        int site = offers->undecided.items[i];
        bound->shares[site] += ascent->blend * (openings[site] - bound->shares[site]);
    }
}

static double limit_of(const MedianBound *bound)
{
    return incumbent_limit(&bound->medians->best);
}

bool median_bound_ascend(MedianBound *bound, int steps)
{
    Keyed *ranking = NEW(Keyed, bound->offers.undecided.count);
    uint8_t *openings = NEW(uint8_t, site_count_of(bound));
    for (int step = 0; step < steps && bound->ascent.value <= limit_of(bound) && !out_of_time(); step++)
        take_step(bound, ranking, openings);
    INVARIANT(is_valid_at(&bound->offers, bound->ascent.best));
    memory_free(ranking);
    memory_free(openings);
    return bound->ascent.value <= limit_of(bound);
}

void median_bound_report(MedianBound *bound)
{
    INVARIANT(is_valid_at(&bound->offers, bound->ascent.best));
    Keyed *ranking = NEW(Keyed, bound->offers.undecided.count);
    incumbent_bound_better_ones(&bound->medians->best, evaluate(bound, bound->ascent.best, ranking));
    memory_free(ranking);
}

Keyed *median_bound_ranking(MedianBound *bound)
{
    Keyed *ranking = NEW(Keyed, bound->offers.undecided.count);
    evaluate(bound, bound->ascent.best, ranking);
    sort_keyed(ranking, bound->offers.undecided.count);
    return ranking;
}

Lists median_bound_bidders(const MedianBound *bound, const int *numbers, int count)
{
    const Offers *offers = &bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    Lists bids = lists_new();
    for (int demand = 0; demand < offers->sites.count; demand++) {
        double willing = bound->ascent.best[demand];
        for (int at = starts[demand]; at < starts[demand + 1] && offers->costs.items[at] < willing; at++)
            if (numbers[sites[at]] != NONE)
                lists_add(&bids, numbers[sites[at]]);
        lists_close(&bids);
        host_poll();
    }
    return lists_transpose(&bids, count);
}

int median_bound_fix(MedianBound *bound, Decision *decisions)
{
    INVARIANT(is_valid_at(&bound->offers, bound->ascent.best));
    int count = bound->offers.undecided.count, wanted = bound->offers.wanted;
    Keyed *ranking = NEW(Keyed, count);
    double room = limit_of(bound) - evaluate(bound, bound->ascent.best, ranking);
    double last_in = -INFINITY, first_out = INFINITY;
    for (int i = 0; i < wanted; i++)
        last_in = MAX(last_in, ranking[i].key);
    for (int i = wanted; i < count; i++)
        first_out = MIN(first_out, ranking[i].key);
    INVARIANT(last_in <= first_out);

    int fixed = 0;
    for (int i = 0; i < wanted; i++)
        if (first_out - ranking[i].key > room) {
            decisions[ranking[i].index] = COLUMN_TAKEN;
            fixed++;
        }
    for (int i = wanted; i < count; i++)
        if (ranking[i].key - last_in > room) {
            decisions[ranking[i].index] = COLUMN_BARRED;
            fixed++;
        }
    memory_free(ranking);
    return fixed;
}

Offers median_bound_offers(const MedianBound *bound, Decision *decisions)
{
    double room = MAX(limit_of(bound) - bound->ascent.value, 0);
    double *ceilings = NEW(double, bound->ascent.count);
    for (int demand = 0; demand < bound->ascent.count; demand++)
        ceilings[demand] = bound->ascent.best[demand] + room;
    Offers offers = offers_decide(&bound->offers, decisions, ceilings);
    memory_free(ceilings);
    return offers;
}

void median_bound_set_offers(MedianBound *bound, Offers offers)
{
    Ascent *ascent = &bound->ascent;
    bound->offers = offers;
    bound->work += WORK_PER_COPIED_OFFER * (int64_t)offers.costs.count;
    ascent->highest = offers.caps;
    for (int demand = 0; demand < ascent->count; demand++)
        ascent->best[demand] = MIN(ascent->best[demand], offers.caps[demand]);
    ascent_restart(ascent);
}

/*
 * At the optimum all medians collect about the same, and none more than its closing would cost. So each point
 * starts between its first and second median's offer. That matters where a few points need a median of their
 * own.
 */
double *balanced_prices(const Medians *medians, const double *seconds)
{
    const SiteProblem *problem = medians->problem;
    int count = problem->travel->demand_count, site_count = problem->travel->site_count;
    const Keyed *nearest = medians->nearest;
    double *prices = NEW(double, count), *margins = NEW(double, count), *losses = NEW(double, site_count);
    for (int demand = 0; demand < count; demand++) {
        int own = nearest[demand].index;
        prices[demand] = problem->weights[demand] * nearest[demand].key;
        margins[demand] = MAX(seconds[demand] - prices[demand], 0);
        losses[own] += margins[demand];
        poll_at(demand);
    }
    double collected = medians->best.objective / medians->p;
    for (int site = 0; site < site_count; site++)
        if (losses[site] > 0)
            collected = MIN(collected, FIRST_SHARE_OF_LOSS * losses[site]);
    for (int demand = 0; demand < count; demand++)
        if (margins[demand] > 0)
            prices[demand] += collected * (margins[demand] / losses[nearest[demand].index]);
    return prices;
}

/* A multiplier moves in proportion to what its point pays, and would pay at the mean distance. */
static double *step_scales(const Medians *medians, const double *prices)
{
    int count = medians->problem->travel->demand_count;
    const double *weights = medians->problem->weights;
    double cost = medians->best.objective, mean_distance = cost / doubles_sum(weights, count);
    double *scales = NEW(double, count);
    for (int demand = 0; demand < count; demand++)
        scales[demand] = prices[demand] + weights[demand] * mean_distance + LEAST_SCALE_SHARE * cost / count;
    return scales;
}

MedianBound median_bound_new(Medians *medians, Offers offers, const double *start)
{
    int count = offers.sites.count;
    bool *is_open = flags_of(&medians->sites, medians->problem->travel->site_count);
    double *seconds = NEW(double, count);
    for (int demand = 0; demand < count; demand++) {
        is_open[medians->nearest[demand].index] = false;
        seconds[demand] = offers_payment(&offers, demand, is_open);
        is_open[medians->nearest[demand].index] = true;
        poll_at(demand);
    }
    const double *prices = balanced_prices(medians, seconds);
    MedianBound bound = {.medians = medians,
                         .ascent = ascent_new(start ? start : prices, count, 0),
                         .shares = NEW(double, medians->problem->travel->site_count),
                         .ends = NEW(int, count)};
    bound.ascent.scales = step_scales(medians, prices);
    median_bound_set_offers(&bound, offers);
    return bound;
}

static void drop_fixed_sites(MedianBound *bound)
{
    Decision *decisions = COPY(bound->offers.decisions, site_count_of(bound));
    int fixed = median_bound_fix(bound, decisions);
    if (fixed <= bound->offers.undecided.count / SITES_PER_FIXED) {
        memory_free(decisions);
        return;
    }
    Offers old = bound->offers;
    median_bound_set_offers(bound, median_bound_offers(bound, decisions));
    offers_free_lists(&old);
}

void median_bound_improve(MedianBound *bound, int64_t work)
{
    int64_t end = bound->work + work;
    while (bound->work < end && !ascent_has_settled(&bound->ascent) && !medians_are_final(bound->medians)) {
        bool has_room = median_bound_ascend(bound, STEPS_PER_FIXING);
        incumbent_bound_better_ones(&bound->medians->best, bound->ascent.value);
        if (!has_room || current_run->hit_deadline)
            return;
        if (!bound->keeps_all_sites)
            drop_fixed_sites(bound);
    }
}
