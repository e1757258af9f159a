#include "sites/median/branching.h"

#include "sites/median/rounding.h"

enum { STEPS_PER_NODE = 50, DEEPEST = 400 };

/* Whether these sites, which the offers may underrate, could be better. */
static bool looks_better(const MedianBound *bound, const Ints *sites)
{
    const Offers *offers = &bound->offers;
    const bool *is_open = flags_of(sites, site_count_of(bound));
    double cost = 0;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        int at = offers->sites.starts.items[demand], end = offers->sites.starts.items[demand + 1];
        while (at < end && !is_open[offers->sites.entries.items[at]])
            at++;
        cost += at < end ? offers->costs.items[at] : offers->caps[demand];
        poll_at(demand);
    }
    return cost < bound->medians->best.objective;
}

static int most_doubtful_site(const MedianBound *bound, const Decision *decisions)
{
    Keyed best = {INFINITY, NONE};
    for (int i = 0; i < bound->offers.undecided.count; i++) {
        int site = bound->offers.undecided.items[i];
        double certainty = fabs(bound->shares[site] - 0.6);
        best = decisions[site] == COLUMN_OPEN && certainty < best.key ? (Keyed){certainty, site} : best;
    }
    return best.index;
}

/* False if `work` ran out. */
static bool explore(const MedianBound *parent, const Decision *decisions, int depth, int64_t *work)
{
    if (*work <= 0 || depth > DEEPEST || out_of_time())
        return false;
    Scope scope = scope_open();
    int sites = site_count_of(parent);
    MedianBound node = {parent->medians, .ascent = ascent_new(parent->ascent.best, parent->ascent.count, 0),
                        .shares = COPY(parent->shares, sites), .ends = parent->ends};
    node.ascent.scales = parent->ascent.scales;
    median_bound_set_offers(&node, offers_decide(&parent->offers, COPY(decisions, sites)));
    bool is_complete = true,
         is_possible = node.offers.wanted >= 0 && node.offers.wanted <= node.offers.undecided.count;
    bool is_leaf = node.offers.wanted == 0 || node.offers.wanted == node.offers.undecided.count;
    is_possible = is_possible && (is_leaf || median_bound_ascend(&node, STEPS_PER_NODE));
    *work -= node.work + 1000;
    if (is_possible) {
        Ints rounded = median_bound_sites(&node);
        if (looks_better(&node, &rounded))
            medians_offer(node.medians, &rounded);
    }
    if (is_possible && !is_leaf) {
        Decision *next = COPY(decisions, sites);
        median_bound_fix(&node, next);
        int site = most_doubtful_site(&node, next);
        for (int takes = 1; is_complete && takes >= (site == NONE); takes--) {
            if (site != NONE)
                next[site] = takes ? COLUMN_TAKEN : COLUMN_BARRED;
            is_complete = explore(&node, next, depth + 1, work);
        }
    }
    scope_close(scope);
    return is_complete;
}

void median_bound_branch(const MedianBound *bound, int64_t work)
{
    if (explore(bound, bound->offers.decisions, 0, &work))
        incumbent_exhausted(&bound->medians->best);
}
