#include "sites/median/bound.h"

enum { STEPS_PER_FIXING = 40 };

/*
 * Each site collects what demand would pay above its offer, and those that collect most open. Leaves the
 * undecided sites in `ranking` with the wanted ones first, and returns the bound.
 */
static double evaluate(MedianBound *bound, const double *multipliers, Keyed *ranking)
{
    const Offers *offers = &bound->offers;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    const double *costs = offers->costs.items;
    double *collected = NEW(double, site_count_of(bound)), offered = 0, paid_out = 0;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        double willing = multipliers[demand];
        int at = starts[demand];
        for (int end = starts[demand + 1]; at < end && costs[at] < willing; at++)
            collected[sites[at]] += willing - costs[at];
        bound->ends[demand] = at;
        bound->work += 2 * (at - starts[demand]) + 25;
        offered += willing;
        poll_at(demand | 1008);
    }
    for (int i = 0; i < offers->undecided.count; i++)
        ranking[i] = (Keyed){-collected[offers->undecided.items[i]], offers->undecided.items[i]};
    select_smallest(ranking, offers->undecided.count, offers->wanted);
    for (int i = 0; i < offers->wanted; i++)
        paid_out -= ranking[i].key;
    memory_free(collected);
    bound->work += 10 * offers->undecided.count + site_count_of(bound) / 4;
    return less_sum_error(offered - paid_out, offered + paid_out);
}

static void take_step(MedianBound *bound, Keyed *ranking, bool *is_chosen)
{
    const Offers *offers = &bound->offers;
    Ascent *ascent = &bound->ascent;
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    double value = evaluate(bound, ascent->trial, ranking);
    for (int i = 0; i < offers->undecided.count; i++)
        is_chosen[ranking[i].index] = i < offers->wanted;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        int served = 0;
        for (int at = starts[demand], end = bound->ends[demand]; at < end; at++)
            served += is_chosen[sites[at]];
        ascent->gradient[demand] = 1 - served;
        poll_at(demand | 1008);
    }
    ascent_step(ascent, value, bound->medians->best.objective * 1.002);
    for (const int *site = offers->undecided.items; site < offers->undecided.items + offers->undecided.count;
         site++)
        bound->shares[*site] += ascent->blend * (is_chosen[*site] - bound->shares[*site]);
}

static double limit_of(const MedianBound *bound)
{
    return incumbent_limit(&bound->medians->best);
}

bool median_bound_ascend(MedianBound *bound, int steps)
{
    Keyed *ranking = NEW(Keyed, bound->offers.undecided.count);
    bool *is_chosen = NEW(bool, site_count_of(bound));
    while (steps-- && bound->ascent.value <= limit_of(bound) && !out_of_time())
        take_step(bound, ranking, is_chosen);
    memory_free(ranking);
    memory_free(is_chosen);
    return bound->ascent.value <= limit_of(bound);
}

int median_bound_fix(MedianBound *bound, Decision *decisions)
{
    int count = bound->offers.undecided.count, wanted = bound->offers.wanted, fixed = 0;
    Keyed *ranking = NEW(Keyed, count);
    double room = limit_of(bound) - evaluate(bound, bound->ascent.best, ranking), last_in = -INFINITY,
           first_out = INFINITY;
    for (int i = 0; i < count; i++)
        *(i < wanted ? &last_in : &first_out) =
            i < wanted ? MAX(last_in, ranking[i].key) : MIN(first_out, ranking[i].key);
    for (int i = 0; i < count; i++)
        if ((i < wanted ? first_out - ranking[i].key : ranking[i].key - last_in) > room) {
            decisions[ranking[i].index] = i < wanted ? COLUMN_TAKEN : COLUMN_BARRED;
            fixed++;
        }
    memory_free(ranking);
    return fixed;
}

void median_bound_set_offers(MedianBound *bound, Offers offers)
{
    Ascent *ascent = &bound->ascent;
    bound->offers = offers;
    bound->work += 4 * (int64_t)offers.costs.count;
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
static double *balanced_prices(const Medians *medians, const Offers *offers)
{
    const SiteProblem *problem = medians->problem;
    int count = offers->sites.count, sites = problem->travel->site_count;
    const Keyed *nearest = nearest_sites(problem->travel, &medians->sites);
    double *prices = NEW(double, count), *margins = NEW(double, count), *losses = NEW(double, sites);
    const bool *is_open = flags_of(&medians->sites, sites);
    for (int demand = 0; demand < count; demand++) {
        const int *starts = offers->sites.starts.items, *entries = offers->sites.entries.items;
        int at = starts[demand];
        while (at < starts[demand + 1] && (!is_open[entries[at]] || entries[at] == nearest[demand].index))
            at++;
        prices[demand] = problem->weights[demand] * nearest[demand].key;
        margins[demand] = MAX(
            (at < starts[demand + 1] ? offers->costs.items[at] : offers->caps[demand]) - prices[demand], 0);
        losses[nearest[demand].index] += margins[demand];
        poll_at(demand);
    }
    double collected = medians->best.objective / medians->p;
    for (int site = 0; site < sites; site++)
        collected = losses[site] > 0 ? MIN(collected, 0.7 * losses[site]) : collected;
    for (int demand = 0; demand < count; demand++)
        prices[demand] +=
            margins[demand] > 0 ? collected * (margins[demand] / losses[nearest[demand].index]) : 0;
    return prices;
}

MedianBound median_bound_new(Medians *medians, Offers offers, const double *start)
{
    const SiteProblem *problem = medians->problem;
    int count = offers.sites.count;
    double *scales = NEW(double, count),
           mean_distance = medians->best.objective / doubles_sum(problem->weights, count);
    const double *prices = balanced_prices(medians, &offers);
    for (int demand = 0; demand < count; demand++)
        scales[demand] = prices[demand] + problem->weights[demand] * mean_distance +
                         0.01 * medians->best.objective / count;
    MedianBound bound = {medians, .ascent = ascent_new(start ? start : prices, count, 0),
                         .shares = NEW(double, problem->travel->site_count), .ends = NEW(int, count)};
    bound.ascent.scales = scales;
    median_bound_set_offers(&bound, offers);
    return bound;
}

void median_bound_improve(MedianBound *bound, int64_t work)
{
    for (int64_t end = bound->work + work;
         bound->work < end && !ascent_has_settled(&bound->ascent) && !medians_are_final(bound->medians);) {
        bool has_room = median_bound_ascend(bound, STEPS_PER_FIXING);
        incumbent_bound_better_ones(&bound->medians->best, bound->ascent.value);
        if (!has_room || current_run->hit_deadline)
            return;
        if (bound->keeps_all_sites)
            continue;
        Decision *decisions = COPY(bound->offers.decisions, site_count_of(bound));
        if (median_bound_fix(bound, decisions) > bound->offers.undecided.count / 5) {
            Offers old = bound->offers;
            median_bound_set_offers(bound, offers_decide(&old, decisions));
            lists_free(&old.sites);
            memory_free(old.costs.items);
        } else {
            memory_free(decisions);
        }
    }
}
