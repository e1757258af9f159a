#include "sites/median/offers.h"

/* Up to this many pairs, the lists are complete. */
enum { FEW_PAIRS = 1000000 };

Offers offers_new(const Medians *medians, Nearby *nearby, int longest)
{
    const SiteProblem *problem = medians->problem;
    int sites = problem->travel->site_count, demand_count = problem->travel->demand_count;
    bool is_small = (int64_t)nearby->sites.count * demand_count <= FEW_PAIRS,
         *is_open = flags_of(&medians->sites, sites);
    Offers all = {lists_new(), .caps = NEW(double, demand_count), .decisions = NEW(Decision, sites),
                  .undecided = nearby->sites, .wanted = medians->p};
    Decision *decisions = NEW(Decision, sites);
    double penalty = medians_penalty(medians);

    RESERVE(all.costs, 1);
    for (int site = 0; site < sites; site++)
        decisions[site] = problem->required[site] ? COLUMN_TAKEN : COLUMN_OPEN;
    for (int demand = 0; demand < demand_count; demand++) {
        int typical = is_small ? sites : MIN(longest, nearby->sites.count / medians->p + 4), count = 0;
        const SiteList *list = nearby_list(nearby, demand, out_of_time() ? 1 : typical, 0);
        for (int open = 0; count < MIN(list->count, longest) && (count < typical || open < 2); count++) {
            open += is_open[list->sites[count]];
            PUSH(all.costs, problem->weights[demand] * list->distances[count]);
        }
        lists_append(&all.sites, list->sites, count);
        double next = count < list->count ? list->distances[count] : list->beyond;
        all.caps[demand] = isinf(next) ? penalty : MIN(problem->weights[demand] * next, penalty);
    }
    Offers offers = offers_decide(&all, decisions);
    lists_free(&all.sites);
    memory_free(all.costs.items);
    return offers;
}

Offers offers_decide(const Offers *offers, Decision *decisions)
{
    Offers rest = {lists_new(), .caps = COPY(offers->caps, offers->sites.count), .decisions = decisions,
                   .wanted = offers->wanted};
    for (const int *site = offers->undecided.items; site < offers->undecided.items + offers->undecided.count;
         site++) {
        rest.wanted -= decisions[*site] == COLUMN_TAKEN;
        if (decisions[*site] == COLUMN_OPEN)
            PUSH(rest.undecided, *site);
    }
    RESERVE(rest.costs, 1);
    for (int demand = 0; demand < offers->sites.count; demand++) {
        const double *cost = offers->costs.items + offers->sites.starts.items[demand];
        host_poll();
        FOR_ITEMS (site, &offers->sites, demand) {
            if (decisions[site] == COLUMN_TAKEN) {
                rest.caps[demand] = MIN(rest.caps[demand], *cost);
                break;
            }
            if (decisions[site] == COLUMN_OPEN) {
                lists_add(&rest.sites, site);
                PUSH(rest.costs, *cost);
            }
            cost++;
        }
        lists_close(&rest.sites);
    }
    return rest;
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
