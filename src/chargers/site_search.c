#include "chargers/site_search.h"

/* A site that costs this many times the median is an outlier, and would make the annealing a random walk. */
static const double OUTLIER_RATIO = 1000;

typedef struct {
    Router *router;
    Random *random;
    Fleet fleet;
    double *prices; /* per site: 0 if open, INFINITY if barred in this move, else its cost */
    Ints open;      /* the sites at price 0 */
    Ints opened;    /* in this move */
    Ints stranded;  /* the trips that this move has taken a site from */
    Stays stays;
    Route route;

    Ints changed; /* trips */
    Route *before;
    bool *is_changed;
    double cost_before;
} Search;

static void remember(Search *search, int trip)
{
    if (search->is_changed[trip])
        return;
    search->is_changed[trip] = true;
    PUSH(search->changed, trip);
    route_copy(&search->before[trip], &search->fleet.routes[trip]);
}

static void end_move(Search *search, bool is_kept)
{
    while (search->changed.count) {
        int trip = POP(search->changed);
        search->is_changed[trip] = false;
        if (!is_kept)
            fleet_set_route(&search->fleet, trip, &search->before[trip]);
    }
    search->opened.count = search->stranded.count = 0;
    /* A prohibitive cost that came and went has wiped out the running sum's digits. */
    if (is_kept)
        fleet_recount(&search->fleet);
    else
        search->fleet.cost = search->cost_before;
    search->cost_before = search->fleet.cost;
}

/* Sites that are barred stay so unless `afresh`. */
static void set_prices(Search *search, bool afresh)
{
    const ChargerProblem *problem = search->fleet.problem;
    search->open.count = 0;
    for (int site = 0; site < problem->site_count; site++) {
        if (afresh || search->prices[site] < INFINITY)
            search->prices[site] = search->fleet.uses[site] ? 0 : problem->site_costs[site];
        if (search->prices[site] == 0)
            PUSH(search->open, site);
    }
    search->router->work += 2 * problem->site_count;
}

static void open_site(Search *search, int site)
{
    if (search->prices[site] == 0)
        return;
    search->prices[site] = 0;
    PUSH(search->open, site);
    PUSH(search->opened, site);
}

/* Leaves the route in search->route, and returns its cost with prices, or INFINITY. */
static double find_route(Search *search, int trip, bool may_open, double limit)
{
    list_stays(search->router, trip, may_open ? NULL : &search->open, search->prices, limit, &search->stays);
    double cost = router_run(search->router, trip, &search->stays, limit, FIND_ROUTE);
    if (cost < INFINITY)
        router_trace(search->router, trip, &search->stays, &search->route);
    return cost;
}

static void take_route(Search *search, int trip)
{
    remember(search, trip);
    fleet_set_route(&search->fleet, trip, &search->route);
    for (int i = 0; i < search->route.charges.count; i++)
        open_site(search, search->route.charges.items[i].site);
}

static bool could_gain(const Search *search, int trip)
{
    const Hops *hops = search->router->hops;
    double excess = search->fleet.routes[trip].travel * (1 - LEAST_GAIN) - trip_floor(hops, trip);
    for (int i = 0; excess > 0 && i < search->opened.count; i++)
        for (int leg = 0; leg < hops->problem->trips[trip].leg_count; leg++)
            if (stay_detour(hops, trip, (Charge){leg, search->opened.items[i]}) < excess)
                return true;
    return false;
}

/* Lets the trips that have a route make use of the newly opened sites. */
static void share_opened(Search *search)
{
    const Ints *trips = search->fleet.trips;
    for (int i = 0; search->opened.count && i < trips->count; i++) {
        int trip = trips->items[i];
        double travel = search->fleet.routes[trip].travel;
        if (could_gain(search, trip) && find_route(search, trip, false, travel) < travel * (1 - LEAST_GAIN))
            take_route(search, trip);
    }
    search->router->work += 20 * (int64_t)trips->count * search->opened.count;
    search->opened.count = 0;
}

/* A stranded trip counts with its floor until it has a route again. */
static void strand(Search *search, int trip)
{
    remember(search, trip);
    PUSH(search->stranded, trip);
    fleet_set_route(&search->fleet, trip, &(Route){.travel = trip_floor(search->router->hops, trip)});
}

static void strand_users(Search *search, int site)
{
    const Ints *trips = search->fleet.trips;
    for (int i = 0; i < trips->count && search->fleet.uses[site]; i++) {
        const Route *route = &search->fleet.routes[trips->items[i]];
        for (int j = 0; j < route->charges.count; j++)
            if (route->charges.items[j].site == site)
                strand(search, trips->items[i]);
    }
    search->router->work += 5 * trips->count;
}

/* False as soon as the cost must pass `limit`. */
static bool rescue(Search *search, bool may_open, double limit)
{
    random_shuffle(search->random, search->stranded.items, search->stranded.count);
    for (int i = 0; i < search->stranded.count; i++) {
        int trip = search->stranded.items[i];
        double floor = search->fleet.routes[trip].travel, most = limit - search->fleet.cost + floor;
        if (most < floor || out_of_time())
            return false;
        /* The open sites alone give a limit that prunes the full search, which pays where sites are dense. */
        double cost =
            may_open && !search->router->hops->dense[0] ? INFINITY : find_route(search, trip, false, most);
        if (may_open && cost > floor) {
            double with_new = find_route(search, trip, true, MIN(cost, most));
            cost = MIN(cost, with_new);
        }
        if (cost == INFINITY)
            return false;
        take_route(search, trip);
    }
    return true;
}

/* A stay of a random trip; its site is NONE if that trip has none. */
static Charge random_charge(Search *search, int *trip)
{
    *trip = search->fleet.trips->items[random_below(search->random, search->fleet.trips->count)];
    const Route *route = &search->fleet.routes[*trip];
    return route->charges.count ? route->charges.items[random_below(search->random, route->charges.count)]
                                : (Charge){0, NONE};
}

/* The nearest of a sample of random size, so that both small and large shifts are tried. */
static int site_near(Search *search, int site)
{
    const Hops *hops = search->router->hops;
    int sites = hops->problem->site_count;
    Keyed nearest = {INFINITY, random_below(search->random, sites)};
    if (!hops->dense[0]) {
        for (int steps = 1 + random_below(search->random, 4); steps-- && list_size(&hops->near[0], site);)
            site = list_items(&hops->near[0],
                              site)[random_below(search->random, list_size(&hops->near[0], site))];
        return site;
    }
    for (int samples = 1 + (sites >> random_below(search->random, 7)); samples--;) {
        int other = random_below(search->random, sites);
        double length = hop_between_sites(hops, site, other).length;
        nearest = length < nearest.key ? (Keyed){length, other} : nearest;
    }
    search->router->work += sites;
    return nearest.index;
}

static int open_site_near(Search *search, int site)
{
    Keyed nearest = {INFINITY, site};
    if (!search->router->hops->dense[0]) {
        for (int walks = 0; walks < 100; walks++) {
            int other = site_near(search, site);
            if (other != site && search->fleet.uses[other] && search->fleet.problem->site_costs[other] > 0)
                return other;
        }
        return site;
    }
    for (int samples = MIN(search->open.count, 200); samples--;) {
        int other = search->open.items[random_below(search->random, search->open.count)];
        double length = hop_between_sites(search->router->hops, site, other).length;
        nearest = length < nearest.key ? (Keyed){length, other} : nearest;
    }
    return nearest.index;
}

static bool try_move(Search *search, double limit)
{
    Random *random = search->random;
    const double *costs = search->fleet.problem->site_costs;
    int trip, site = random_charge(search, &trip).site;
    if (site == NONE)
        return false;
    /* Rarely used sites would seldom come up through their trips. */
    for (int tries = random_below(random, 8) ? 4 : 0, first = site; tries > 0; tries--) {
        int other = search->open.items[random_below(random, search->open.count)];
        if (costs[other] > 0 && (site == first || search->fleet.uses[other] < search->fleet.uses[site]) &&
            (site == first || !search->router->hops->dense[0]))
            site = other;
    }
    bool rebuilds = random_below(random, search->router->hops->dense[0] ? 8 : 1) == 0;
    int closes =
        rebuilds ? random_below(random, 5) : (int[]){0, 1, 1, 1, 1, 1, 2, 2}[random_below(random, 8)];
    int opens =
        rebuilds ? random_below(random, 4) == 0 : (int[]){0, 1, 1, 1, 1, 1, 1, 2}[random_below(random, 8)];

    for (int i = 0; i < closes; i++) {
        int closed = i ? open_site_near(search, site) : site;
        strand_users(search, closed);
        if (!rebuilds || random_below(random, 2))
            search->prices[closed] = INFINITY;
    }
    if (rebuilds && closes == 0)
        strand(search, trip);
    if (rebuilds && random_below(random, 3))
        set_prices(search, false);
    for (int other = 0; rebuilds && other < search->fleet.problem->site_count; other++)
        search->prices[other] *= 1 + 0.2 * (random_share(random) - 0.5);
    while (opens--)
        open_site(search, site_near(search, site));

    share_opened(search);
    if (!rescue(search, rebuilds, rebuilds ? limit + costs[site] / 2 : limit))
        return false;
    share_opened(search);
    return search->fleet.cost <= limit;
}

/* The mean cost of the open sites that are neither free nor outliers. */
static double typical_site_cost(const Fleet *fleet)
{
    KeyedVector costs = {0};
    for (int site = 0; site < fleet->problem->site_count; site++)
        if (fleet->uses[site] && fleet->problem->site_costs[site] > 0)
            PUSH(costs, (Keyed){fleet->problem->site_costs[site], site});
    if (costs.count == 0)
        return 0;
    sort_keyed(costs.items, costs.count);
    double median = costs.items[(costs.count - 1) / 2].key, total = 0;
    int count = 0;
    for (; count < costs.count && costs.items[count].key <= OUTLIER_RATIO * median; count++)
        total += costs.items[count].key;
    return total / count;
}

void search_sites(Router *router, const Fleet *start, BestFleet *best, Random *random, int64_t work)
{
    Scope scope = scope_open();
    const ChargerProblem *problem = start->problem;
    Search search = {router,
                     random,
                     fleet_new(problem, start->trips),
                     NEW(double, problem->site_count),
                     .route = route_new(),
                     .before = NEW(Route, problem->trip_count),
                     .is_changed = NEW(bool, problem->trip_count)};
    fleet_copy(&search.fleet, start);
    set_prices(&search, true);
    ASSIGN(search.opened, search.open);
    share_opened(&search);
    end_move(&search, true);

    double heat = 0.15 * typical_site_cost(start) * random_share(random);
    for (int64_t end = router->work + work; router->work < end && !out_of_time(); router->work += 100) {
        if (search.fleet.cost < best->incumbent.objective * (1 - LEAST_GAIN)) {
            fleet_offer(best, &search.fleet);
            run_report(incumbent_outcome(&best->incumbent));
        }
        if (outcome_suffices(incumbent_outcome(&best->incumbent)))
            break;
        set_prices(&search, true);
        double cooled = heat * (double)(end - router->work) / (double)work;
        end_move(&search, try_move(&search, search.fleet.cost * (1 + SUM_ERROR) -
                                                cooled * log(1 - random_share(random))));
    }
    fleet_offer(best, &search.fleet);
    scope_close(scope);
}
