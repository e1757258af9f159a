/*
 * Farthest first, in batches. After the required sites and enough others to serve everyone, each round finds
 * the open sites whose demand is served worst, and opens the site closest to the worst served point of each.
 * It proves nothing.
 *
 * Invariant: every demand point has an open site, and at the start of a round `nearest` names its nearest.
 */
#include "sites/spread.h"

#include "cover/portfolio.h"

/*
 * A round passes once over the demand, and adds a site for one in so many of those that are open. So the
 * rounds grow with the logarithm of p, unless the sites that help are found only a few at a time.
 */
enum { SITES_PER_ADDED = 4, SITES_PER_ADDED_IN_HASTE = 2, MOST_ROUNDS = 80 };

typedef struct {
    const SiteProblem *problem;
    bool by_weight;
    Ints *sites;
    bool *is_open;
    const Keyed *closest; /* per demand point, of all sites */
    Keyed *nearest;       /* and of the open ones */
} Spread;

/* A row of sites for each unserved point that matters. */
static Lists unserved_rows(Travel *travel, const Keyed *nearest)
{
    Ints sites = flagged_indices(NULL, travel->site_count), unserved = {0};
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (nearest[demand].index == NONE)
            PUSH(unserved, demand);
    travel_keep_decisive(travel, &sites, &unserved);
    Nearby nearby = nearby_new(travel, &sites);
    Lists rows = lists_new();
    for (int row = 0; row < unserved.count; row++) {
        nearby_search(&nearby, unserved.items[row], sites.count, INFINITY);
        for (int i = 0; i < nearby.found.count; i++)
            lists_add(&rows, nearby.found.items[i].index);
        lists_close(&rows);
    }
    return rows;
}

/* Where reach is not symmetric, serving everyone with few sites is itself a set cover. */
static Ints cover_unserved(const SiteProblem *problem, int p, const Keyed *nearest, int required)
{
    Travel *travel = problem->travel;
    Lists rows = unserved_rows(travel, nearest);
    Matrix matrix = matrix_from_rows(&rows, travel->site_count, doubles_filled(travel->site_count, 1));
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.target = p - required + 0.5;
    portfolio.cutoff = portfolio.target;
    cover_by_portfolio(&matrix, &cover, portfolio);
    if (cover.best.objective > portfolio.target && cover.best.bound < portfolio.target)
        fail(FAILURE_LIMIT,
             travel->is_spatial ? "Raise p or time_limit." : "Raise p or time_limit, or list more distances.",
             "no %d sites were found in time that serve all demand, but %d do", p,
             (int)cover.best.objective + required);
    if (cover.best.objective > portfolio.target && travel->is_spatial)
        fail(FAILURE_INPUT, "Raise p, or leave out the demand on the parts that staloc.network_report shows.",
             "p is %d, but serving all demand on this network with one-way streets needs at least %d sites",
             p, (int)cover.best.bound + required);
    if (cover.best.objective > portfolio.target)
        fail(FAILURE_INPUT, "Raise p, or list more distances.",
             "p is %d, but serving all demand over the listed distances needs at least %d sites", p,
             (int)cover.best.bound + required);
    return cover.columns;
}

/*
 * The nearest of the sites (NULL for all) for each point that is still unserved, which it marks in `nearest`.
 * Where reach is symmetric, that is one in each connected part. It gives up once it has more than `most`.
 */
static Ints site_per_part(Travel *travel, const Ints *sites, int most, Keyed *nearest)
{
    Ints added = {0};
    Nearby nearby = nearby_new(travel, sites);
    double *distances = NEW(double, travel->demand_count);
    for (int demand = 0; demand < travel->demand_count && added.count <= most; demand++) {
        if (nearest[demand].index != NONE)
            continue;
        int site = nearby_list(&nearby, demand, 1, 0)->sites[0];
        PUSH(added, site);
        travel_from_site(travel, site, distances);
        for (int other = demand; other < travel->demand_count; other++)
            if (isfinite(distances[other]))
                nearest[other].index = site;
    }
    return added;
}

/* A few upstream sites nearly always do. The set cover costs a search per point at a dead end, so it is last.
 */
static Ints serve_one_way(const SiteProblem *problem, int p, const Keyed *nearest, int required)
{
    Travel *travel = problem->travel;
    Ints upstream = flagged_indices(NULL, travel->site_count), no_demand = {0};
    travel_keep_decisive(travel, &upstream, &no_demand);
    Ints added = site_per_part(travel, &upstream, p - required, COPY(nearest, travel->demand_count));
    return required + added.count <= p ? added : cover_unserved(problem, p, nearest, required);
}

static void serve_everyone(const SiteProblem *problem, int p, Ints *sites)
{
    Scope scope = scope_open();
    Keyed *nearest = nearest_sites(problem->travel, sites);
    Ints added;
    if (problem->travel->is_symmetric)
        added = site_per_part(problem->travel, NULL, INT_MAX, nearest);
    else if (problem->travel->is_spatial)
        added = serve_one_way(problem, p, nearest, sites->count);
    else
        added = cover_unserved(problem, p, nearest, sites->count);
    if (sites->count + added.count > p)
        fail(FAILURE_INPUT, "Raise p, or leave out the demand on small separate parts of the network.",
             "p is %d, but the %d required sites leave %d parts of the demand that each need another", p,
             sites->count, added.count);
    APPEND(*sites, added.items, added.count);
    scope_close(scope);
}

static Spread spread_new(const SiteProblem *problem, bool by_weight, const Keyed *closest, Ints *sites)
{
    return (Spread){.problem = problem,
                    .by_weight = by_weight,
                    .sites = sites,
                    .is_open = flags_of(sites, problem->travel->site_count),
                    .closest = closest,
                    .nearest = nearest_sites(problem->travel, sites)};
}

/* 0 if no other site would serve the point better. */
static double harm_of(const Spread *spread, int demand)
{
    double distance = spread->nearest[demand].key;
    if (distance <= spread->closest[demand].key || spread->is_open[spread->closest[demand].index])
        return 0;
    return spread->by_weight ? distance * spread->problem->weights[demand] : distance;
}

/* Opens the closest sites of the points, in the order of their keys, which are negative where that helps. */
static void open_for_neediest(Spread *spread, KeyedVector *needs, int most)
{
    sort_keyed(needs->items, needs->count);
    for (int i = 0; i < needs->count && needs->items[i].key < 0 && spread->sites->count < most; i++) {
        int site = spread->closest[needs->items[i].index].index;
        if (!spread->is_open[site])
            PUSH(*spread->sites, site);
        spread->is_open[site] = true;
    }
}

/* For each open site that could be relieved, its worst served point, keyed by the harm to all its demand. */
static KeyedVector needs_by_site(const Spread *spread)
{
    const Travel *travel = spread->problem->travel;
    Keyed *worst = NEW(Keyed, travel->site_count);
    double *sums = NEW(double, travel->site_count);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        int site = spread->nearest[demand].index;
        INVARIANT(site != NONE && spread->is_open[site]);
        double harm = harm_of(spread, demand);
        sums[site] += harm;
        if (harm > worst[site].key)
            worst[site] = (Keyed){harm, demand};
        poll_at(demand);
    }
    KeyedVector needs = {0};
    for (int site = 0; site < travel->site_count; site++)
        if (sums[site] > 0)
            PUSH(needs, (Keyed){spread->by_weight ? -sums[site] : -worst[site].key, worst[site].index});
    return needs;
}

/* False if no site would help. */
static bool spread_once(Spread *spread, int p, int sites_per_added)
{
    Scope scope = scope_open();
    Travel *travel = spread->problem->travel;
    int before = spread->sites->count;
    KeyedVector needs = needs_by_site(spread);
    open_for_neediest(spread, &needs, MIN(p, before + 1 + before / sites_per_added));
    Ints added = {.items = spread->sites->items + before, .count = spread->sites->count - before};
    if (added.count > 0 && spread->sites->count < p) {
        const Keyed *nearest_added = nearest_sites(travel, &added);
        for (int demand = 0; demand < travel->demand_count; demand++)
            if (nearest_added[demand].key < spread->nearest[demand].key)
                spread->nearest[demand] = nearest_added[demand];
    }
    scope_close(scope);
    return added.count > 0;
}

/* Without further passes. Once every point has its closest site, any others are as good as the rest. */
static void fill_up(Spread *spread, int p)
{
    const Travel *travel = spread->problem->travel;
    KeyedVector needs = {0};
    for (int demand = 0; demand < travel->demand_count; demand++)
        PUSH(needs, (Keyed){-harm_of(spread, demand), demand});
    open_for_neediest(spread, &needs, p);
    for (int site = 0; site < travel->site_count && spread->sites->count < p; site++)
        if (!spread->is_open[site])
            PUSH(*spread->sites, site);
}

void spread_further(const SiteProblem *problem, int p, bool by_weight, Ints *sites)
{
    if (sites->count >= p)
        return;
    RESERVE(*sites, 1);
    const Keyed *closest = closest_sites(problem->travel);
    Scope scope = scope_open();
    Spread spread = spread_new(problem, by_weight, closest, sites);
    /* If all sites are to open, there is nothing to choose. */
    int rounds = p < problem->travel->site_count ? MOST_ROUNDS : 0;
    for (int round = 0; round < rounds && sites->count < p; round++)
        if (!spread_once(&spread, p, out_of_time() ? SITES_PER_ADDED_IN_HASTE : SITES_PER_ADDED))
            break;
    if (sites->count < p)
        fill_up(&spread, p);
    scope_close(scope);
}

void spread_in_time(const SiteProblem *problem, int most, Ints *sites)
{
    RESERVE(*sites, 1);
    const Keyed *closest = closest_sites(problem->travel);
    Scope scope = scope_open();
    Spread spread = spread_new(problem, true, closest, sites);
    for (int round = 0; round < MOST_ROUNDS && sites->count < most && !out_of_time(); round++)
        if (!spread_once(&spread, most, SITES_PER_ADDED))
            break;
    scope_close(scope);
}

Ints spread_sites(const SiteProblem *problem, int p, bool by_weight)
{
    Ints sites = flagged_indices(problem->required, problem->travel->site_count);
    if (sites.count > p)
        fail(FAILURE_INPUT, "Required sites count toward p.", "%d sites are required, but p is %d",
             sites.count, p);
    serve_everyone(problem, p, &sites);
    if (problem->travel->demand_count)
        spread_further(problem, p, by_weight, &sites);
    return sites;
}
