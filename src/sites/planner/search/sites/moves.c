#include "sites/planner/search/sites/moves.h"

/* A site is swapped for those whose customers it could take, and for so many of the cheapest to close. */
enum { FAR_SWAPS = 12 };

SiteMoves site_moves_new(int site_count)
{
    return (SiteMoves){.tabu_until = NEW(int64_t, site_count), .openings = NEW(double, site_count)};
}

static void consider(const RuleTally *tally, SiteMove move, SiteMove *best)
{
    if (move.change < best->change && rule_tally_allows_move(tally, move.opened, move.closed))
        *best = move;
}

static void consider_closing(SiteMoves *moves, SiteGains *gains, int site, SiteMove *best)
{
    const Closing *closing = site_gains_closing(gains, site);
    double change = closing->loss - gains->model->opening_costs[site];
    PUSH(moves->closings, (Keyed){change, site});
    consider(&gains->tally, (SiteMove){.opened = NONE, .closed = site, .change = change}, best);
    for (int i = 0; i < closing->reliefs.count; i++) {
        Keyed relief = closing->reliefs.items[i];
        double swap = change + moves->openings[relief.index] - relief.key;
        consider(&gains->tally, (SiteMove){.opened = relief.index, .closed = site, .change = swap}, best);
    }
    gains->work += 10 + closing->reliefs.count;
}

static void consider_opening(const SiteMoves *moves, SiteGains *gains, int site, SiteMove *best)
{
    double change = moves->openings[site];
    consider(&gains->tally, (SiteMove){.opened = site, .closed = NONE, .change = change}, best);
    for (int i = 0; i < moves->closings.count; i++) {
        Keyed closing = moves->closings.items[i];
        if (change + closing.key >= best->change)
            break;
        consider(&gains->tally,
                 (SiteMove){.opened = site, .closed = closing.index, .change = change + closing.key}, best);
        gains->work += 4;
    }
}

/* Ties go to the first, so each scan starts at random. */
SiteMove best_site_move(SiteMoves *moves, SiteGains *gains, Random *random)
{
    const FacilityModel *model = gains->model;
    int count = model->site_count, open_count = gains->open.count;
    for (int site = 0; site < count; site++) {
        bool may_open = !gains->tally.is_open[site] && moves->tabu_until[site] <= moves->step;
        moves->openings[site] = may_open ? model->opening_costs[site] - gains->gains[site] : INFINITY;
    }
    SiteMove best = {.opened = NONE, .closed = NONE, .change = INFINITY};
    KeyedVector *closings = &moves->closings;
    closings->count = 0;
    for (int i = 0, start = random_below(random, open_count); i < open_count; i++) {
        int site = gains->open.items[(start + i) % open_count];
        if (moves->tabu_until[site] <= moves->step && !model->rules.is_required[site])
            consider_closing(moves, gains, site, &best);
    }
    if (closings->count > FAR_SWAPS) {
        select_smallest(closings->items, closings->count, FAR_SWAPS);
        closings->count = FAR_SWAPS;
    }
    sort_keyed(closings->items, closings->count);
    double best_closing = closings->count ? MIN(closings->items[0].key, 0) : 0;
    int start = random_below(random, count);
    for (int i = start; i < start + count; i++) {
        int site = i < count ? i : i - count;
        if (moves->openings[site] + best_closing < best.change)
            consider_opening(moves, gains, site, &best);
    }
    gains->work += 100 + 2 * (int64_t)count;
    return best;
}
