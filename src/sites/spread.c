#include "sites/spread.h"

#include "cover/portfolio.h"

/* In a table, serving everyone with few sites is itself a set cover. */
static Ints cover_table(const SiteProblem *problem, int p, const Keyed *nearest, int required)
{
    const Metric *metric = problem->metric;
    Lists rows = lists_new();
    for (int demand = 0; demand < metric->demand_count; demand++) {
        if (nearest[demand].index != NONE)
            continue;
        FOR_ITEMS (pair, &metric->by_demand, demand)
            lists_add(&rows, metric->pairs[pair].site);
        lists_close(&rows);
    }
    Matrix matrix = matrix_from_rows(&rows, metric->site_count, doubles_filled(metric->site_count, 1));
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.cutoff = portfolio.target = p - required + 0.5;
    cover_by_portfolio(&matrix, &cover, portfolio);
    if (cover.best.objective > portfolio.target && cover.best.bound < portfolio.target)
        fail(FAILURE_LIMIT, "Raise p or time_limit, or list more distances.",
             "no %d sites were found in time that serve all demand, but %d do", p,
             (int)cover.best.objective + required);
    if (cover.best.objective > portfolio.target)
        fail(FAILURE_INPUT, "Raise p, or list more distances.",
             "p is %d, but serving all demand over the listed distances needs at least %d sites", p,
             (int)cover.best.bound + required);
    return cover.columns;
}

/* One site in each connected part that has demand. */
static void serve_everyone(const SiteProblem *problem, int p, Ints *sites)
{
    Metric *metric = problem->metric;
    Scope scope = scope_open();
    Keyed *nearest = nearest_sites(metric, sites);
    Ints added = metric->kind == METRIC_TABLE ? cover_table(problem, p, nearest, sites->count) : (Ints){0};
    Nearby nearby = nearby_new(metric, NULL);
    double *distances = NEW(double, metric->demand_count);
    for (int demand = 0; metric->kind != METRIC_TABLE && demand < metric->demand_count; demand++) {
        if (nearest[demand].index != NONE)
            continue;
        PUSH(added, nearby_list(&nearby, demand, 1, 0)->sites[0]);
        metric_from_site(metric, LAST(added), distances);
        for (int other = demand; other < metric->demand_count; other++)
            nearest[other].index = isfinite(distances[other]) ? LAST(added) : nearest[other].index;
    }
    if (sites->count + added.count > p)
        fail(FAILURE_INPUT, "Raise p, or leave out the demand on small separate parts of the network.",
             "p is %d, but the %d required sites leave %d parts of the demand that each need another", p,
             sites->count, added.count);
    APPEND(*sites, added.items, added.count);
    scope_close(scope);
}

/* Adds a site for each of the quarter of the sites whose demand is served worst. Returns how many it added.
 */
static int spread_once(const SiteProblem *problem, int p, bool by_weight, Nearby *nearby, bool *is_open,
                       Ints *sites)
{
    Metric *metric = problem->metric;
    Keyed *nearest = nearest_sites(metric, sites), *needs = NEW(Keyed, metric->site_count);
    double *worst = NEW(double, metric->site_count);
    for (int demand = 0; demand < metric->demand_count; demand++) {
        int site = nearest[demand].index;
        double harm = nearest[demand].key * (by_weight ? problem->weights[demand] : 1);
        needs[site] = (Keyed){by_weight ? needs[site].key - harm : MIN(needs[site].key, -harm),
                              harm > worst[site] ? demand : needs[site].index};
        worst[site] = MAX(worst[site], harm);
    }
    sort_keyed(needs, metric->site_count);
    int before = sites->count, wanted = MIN(p, before + 1 + before / 4);
    for (int i = 0; i < metric->site_count && needs[i].key < 0 && sites->count < wanted; i++) {
        int site = nearby_list(nearby, needs[i].index, 1, 0)->sites[0];
        if (!is_open[site])
            PUSH(*sites, site);
        is_open[site] = true;
    }
    memory_free(nearest);
    memory_free(needs);
    memory_free(worst);
    return sites->count - before;
}

void spread_further(const SiteProblem *problem, int p, bool by_weight, Ints *sites)
{
    enum { MOST_ROUNDS = 80 };
    int count = problem->metric->site_count;
    RESERVE(*sites, 1);
    Scope scope = scope_open();
    Nearby nearby = nearby_new(problem->metric, NULL);
    bool *is_open = flags_of(sites, count);
    for (int round = 0; round < MOST_ROUNDS && sites->count < p && !out_of_time() &&
                        spread_once(problem, p, by_weight, &nearby, is_open, sites);)
        round++;
    for (int site = 0; site < count && sites->count < p; site++)
        if (!is_open[site])
            PUSH(*sites, site);
    scope_close(scope);
}

Ints spread_sites(const SiteProblem *problem, int p, bool by_weight)
{
    Ints sites = flagged_indices(problem->required, problem->metric->site_count);
    if (sites.count > p)
        fail(FAILURE_INPUT, "Required sites count toward p.", "%d sites are required, but p is %d",
             sites.count, p);
    serve_everyone(problem, p, &sites);
    if (problem->metric->demand_count)
        spread_further(problem, p, by_weight, &sites);
    return sites;
}
