/*
 * An offer is weight times distance, for one of a point's nearest sites. The point's cap stands for all other
 * sites: it is at most the offer of any site that is not listed, and of any that is taken.
 *
 * Invariant: under any choice that keeps to the decisions, a point truly pays at least the lesser of its cap
 * and its cheapest open offer. So a bound over the offers holds for the whole problem, however short the
 * lists.
 */
#include "sites/median/offers.h"

/* Up to this many pairs, the lists are complete. */
enum { FEW_PAIRS = 1000000 };
/* Beyond that a list has one median's share of the sites, and so many more for when that is tiny. */
enum { SPARE_SITES = 4 };
/* Leaves a multiplier room to grow. */
static const double REACH_FACTOR = 1.3;

/* At least `typical` sites and up to the second open one, as far as the list and `longest` allow. */
static int length_to_offer(const SiteList *list, const bool *is_open, int typical, int longest)
{
    int count = 0, open = 0;
    for (; count < MIN(list->count, longest) && (count < typical || open < 2); count++)
        if (is_open[list->sites[count]])
            open++;
    return count;
}

static Offers undecided_offers(const Medians *medians, Nearby *nearby, int longest, const double *multipliers)
{
    const SiteProblem *problem = medians->problem;
    int site_count = problem->travel->site_count, demand_count = problem->travel->demand_count;
    int typical = site_count;
    if ((int64_t)nearby->sites.count * demand_count > FEW_PAIRS)
        typical = MIN(longest, nearby->sites.count / medians->p + SPARE_SITES);
    const bool *is_open = flags_of(&medians->sites, site_count);
    double penalty = medians_penalty(medians);
    Offers offers = {.sites = lists_new(),
                     .caps = NEW(double, demand_count),
                     .undecided = nearby->sites,
                     .wanted = medians->p};
    RESERVE(offers.costs, 1);
    for (int demand = 0; demand < demand_count; demand++) {
        double weight = problem->weights[demand];
        double radius = multipliers && weight > 0 ? REACH_FACTOR * multipliers[demand] / weight : 0;
        if (out_of_time()) {
            lists_close(&offers.sites); /* with a cap of 0, which holds without any search */
            continue;
        }
        const SiteList *list = nearby_list(nearby, demand, typical, radius);
        int count = length_to_offer(list, is_open,
                                    MAX(typical, count_below(list->distances, list->count, radius)), longest);
        lists_append(&offers.sites, list->sites, count);
        for (int i = 0; i < count; i++)
            PUSH(offers.costs, weight * list->distances[i]);
        double next = count < list->count ? list->distances[count] : list->beyond;
        offers.caps[demand] = isinf(next) ? penalty : MIN(weight * next, penalty);
    }
    return offers;
}

static bool are_cheapest_first(const Offers *offers)
{
    const int *starts = offers->sites.starts.items;
    for (int demand = 0; demand < offers->sites.count; demand++)
        for (int at = starts[demand] + 1; at < starts[demand + 1]; at++)
            if (offers->costs.items[at] < offers->costs.items[at - 1])
                return false;
    return true;
}

Offers offers_new(const Medians *medians, Nearby *nearby, int longest, const double *multipliers)
{
    int site_count = medians->problem->travel->site_count;
    Decision *decisions = NEW(Decision, site_count);
    for (int site = 0; site < site_count; site++)
        decisions[site] = medians->problem->required[site] ? COLUMN_TAKEN : COLUMN_OPEN;
    Offers all = undecided_offers(medians, nearby, longest, multipliers);
    Offers offers = offers_decide(&all, decisions, NULL);
    offers_free_lists(&all);
    INVARIANT(are_cheapest_first(&offers));
    return offers;
}

Offers offers_decide(const Offers *offers, Decision *decisions, const double *ceilings)
{
    Offers rest = {.sites = lists_new(),
                   .caps = COPY(offers->caps, offers->sites.count),
                   .decisions = decisions,
                   .wanted = offers->wanted};
    for (int i = 0; i < offers->undecided.count; i++) {
        int site = offers->undecided.items[i];
        if (decisions[site] == COLUMN_TAKEN)
            rest.wanted--;
        else if (decisions[site] == COLUMN_OPEN)
            PUSH(rest.undecided, site);
    }
    RESERVE(rest.costs, 1);
    const int *starts = offers->sites.starts.items, *sites = offers->sites.entries.items;
    const double *costs = offers->costs.items;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        host_poll();
        double ceiling = ceilings ? ceilings[demand] : INFINITY;
        for (int at = starts[demand], end = starts[demand + 1]; at < end; at++) {
            if (decisions[sites[at]] == COLUMN_BARRED)
                continue;
            if (decisions[sites[at]] == COLUMN_TAKEN || costs[at] > ceiling) {
                rest.caps[demand] = MIN(rest.caps[demand], costs[at]);
                break;
            }
            lists_add(&rest.sites, sites[at]);
            PUSH(rest.costs, costs[at]);
        }
        lists_close(&rest.sites);
    }
    return rest;
}

void offers_free_lists(Offers *offers)
{
    lists_free(&offers->sites);
    memory_free(offers->costs.items);
}

double offers_payment(const Offers *offers, int demand, const bool *is_open)
{
    const int *starts = offers->sites.starts.items;
    for (int at = starts[demand]; at < starts[demand + 1]; at++)
        if (is_open[offers->sites.entries.items[at]])
            return offers->costs.items[at];
    return offers->caps[demand];
}

Ints offers_sites_with(const Offers *offers, int site_count, const Ints *chosen)
{
    Ints sites = {0};
    ASSIGN(sites, *chosen);
    for (int site = 0; site < site_count; site++)
        if (offers->decisions[site] == COLUMN_TAKEN)
            PUSH(sites, site);
    return sites;
}
