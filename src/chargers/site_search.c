/*
 * Simulated annealing over the open sites. A move closes a few sites that lie together, which strands the
 * trips that use them, and opens a few nearby. In a swap, the stranded trips must then do with the open
 * sites. In a rebuild they may open more, at prices with some noise. Sites that no route uses cost nothing.
 *
 * A stranded trip counts with its floor, so the fleet's cost can only rise as they get routes again. The
 * most that the move may cost is drawn first, and so prunes each search and ends a hopeless move early.
 *
 * Invariant: between moves every trip has a feasible route, as a move that fails is undone.
 */
#include "chargers/site_search.h"

#include "search/annealing.h"

/* A site that costs this many times the median is an outlier, and would make the annealing a random walk. */
static const double OUTLIER_RATIO = 1000;
/* The highest first temperature, as a share of a typical site's cost. Each run draws its own below it. */
static const double MOST_HEAT = 0.15;
/* The width of the noise on a rebuild's prices, without which it would find the same routes each time. */
static const double PRICE_NOISE = 0.2;

/* How many sites a swap closes and opens: mostly one for one. */
static const int SWAP_CLOSES[] = {0, 1, 1, 1, 1, 1, 2, 2};
static const int SWAP_OPENS[] = {0, 1, 1, 1, 1, 1, 1, 2};

/* The mix of moves, which trades variety against the cost of a move. Odds of n mean once in n times. */
enum {
    ODDS_OF_DENSE_REBUILD = 8, /* with many sites in range, a rebuild costs far more than a swap */
    MOST_REBUILD_CLOSES = 4,
    ODDS_OF_REBUILD_OPENING = 4,
    ODDS_OF_REOPENING = 2,      /* that a rebuild may use a site again that it has closed */
    ODDS_OF_KEEPING_PRICES = 3, /* so that the sites that a rebuild has emptied stay free */
    ODDS_OF_SITE_BY_TRIP = 8,
    SITE_DRAWS = 4, /* otherwise, from the open sites */
};

/* The effort of finding a site near another. More gives nearer ones on tables, and further ones on lists. */
enum { LONGEST_WALK = 4, MOST_WALKS = 100, SAMPLE_SIZES = 7, MOST_OPEN_SAMPLES = 200 };

enum { WORK_PER_PRICE = 2, WORK_PER_SCANNED_ROUTE = 5, WORK_PER_DETOUR_TEST = 20, WORK_PER_MOVE = 100 };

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

    Ints changed;     /* the trips that this move has changed */
    Route *before;    /* per changed trip */
    bool *is_changed; /* per trip */
    double cost_before;
} SiteSearch;

static void remember(SiteSearch *search, int trip)
{
    if (search->is_changed[trip])
        return;
    search->is_changed[trip] = true;
    PUSH(search->changed, trip);
    route_copy(&search->before[trip], &search->fleet.routes[trip]);
}

static void end_move(SiteSearch *search, bool is_kept)
{
    while (search->changed.count) {
        int trip = POP(search->changed);
        search->is_changed[trip] = false;
        if (!is_kept)
            fleet_set_route(&search->fleet, trip, &search->before[trip]);
    }
    search->opened.count = 0;
    search->stranded.count = 0;
    /* A prohibitive cost that came and went has wiped out the running sum's digits. */
    if (is_kept)
        fleet_recount(&search->fleet);
    else
        search->fleet.cost = search->cost_before;
    search->cost_before = search->fleet.cost;
}

/* Sites that are barred stay so unless `afresh`. */
static void set_prices(SiteSearch *search, bool afresh)
{
    const ChargerProblem *problem = search->fleet.problem;
    search->open.count = 0;
    for (int site = 0; site < problem->site_count; site++) {
        if (afresh || search->prices[site] < INFINITY)
            search->prices[site] = search->fleet.uses[site] ? 0 : problem->site_costs[site];
        if (search->prices[site] == 0)
            PUSH(search->open, site);
    }
    search->router->work += WORK_PER_PRICE * problem->site_count;
}

static void open_site(SiteSearch *search, int site)
{
    if (search->prices[site] == 0)
        return;
    search->prices[site] = 0;
    PUSH(search->open, site);
    PUSH(search->opened, site);
}

/* Leaves the route in search->route, and returns its cost with prices, or INFINITY. */
static double find_route(SiteSearch *search, int trip, bool may_open, double limit)
{
    list_stays(search->router, trip, may_open ? NULL : &search->open, search->prices, limit, &search->stays);
    double cost = router_run(search->router, trip, &search->stays, limit, FIND_ROUTE);
    if (cost < INFINITY)
        router_trace(search->router, trip, &search->stays, &search->route);
    return cost;
}

static void take_route(SiteSearch *search, int trip)
{
    remember(search, trip);
    fleet_set_route(&search->fleet, trip, &search->route);
    for (int i = 0; i < search->route.charges.count; i++)
        open_site(search, search->route.charges.items[i].site);
}

static bool could_gain(const SiteSearch *search, int trip)
{
    const Hops *hops = search->router->hops;
    double excess = search->fleet.routes[trip].travel * (1 - LEAST_GAIN) - trip_floor(hops, trip);
    for (int i = 0; excess > 0 && i < search->opened.count; i++)
        for (int leg = 0; leg < hops->problem->trips[trip].leg_count; leg++)
            if (stay_detour(hops, trip, (Charge){.leg = leg, .site = search->opened.items[i]}) < excess)
                return true;
    return false;
}

/* Lets the trips that have a route make use of the newly opened sites. */
static void share_opened(SiteSearch *search)
{
    const Ints *trips = search->fleet.trips;
    for (int i = 0; search->opened.count && i < trips->count; i++) {
        int trip = trips->items[i];
        double travel = search->fleet.routes[trip].travel;
        if (could_gain(search, trip) && find_route(search, trip, false, travel) < travel * (1 - LEAST_GAIN))
            take_route(search, trip);
    }
    search->router->work += WORK_PER_DETOUR_TEST * (int64_t)trips->count * search->opened.count;
    search->opened.count = 0;
}

/* A stranded trip counts with its floor until it has a route again. */
static void strand(SiteSearch *search, int trip)
{
    remember(search, trip);
    PUSH(search->stranded, trip);
    fleet_set_route(&search->fleet, trip, &(Route){.travel = trip_floor(search->router->hops, trip)});
}

static void strand_users(SiteSearch *search, int site)
{
    const Ints *trips = search->fleet.trips;
    for (int i = 0; i < trips->count && search->fleet.uses[site]; i++) {
        const Route *route = &search->fleet.routes[trips->items[i]];
        for (int j = 0; j < route->charges.count; j++)
            if (route->charges.items[j].site == site)
                strand(search, trips->items[i]);
    }
    search->router->work += WORK_PER_SCANNED_ROUTE * trips->count;
}

/* False as soon as the cost must pass `limit`. */
static bool rescue(SiteSearch *search, bool may_open, double limit)
{
    random_shuffle(search->random, search->stranded.items, search->stranded.count);
    for (int i = 0; i < search->stranded.count; i++) {
        int trip = search->stranded.items[i];
        double floor = search->fleet.routes[trip].travel, most = limit - search->fleet.cost + floor;
        if (most < floor || out_of_time())
            return false;
        /* The open sites alone give a limit that prunes the full search, which pays where sites are dense. */
        double cost = INFINITY;
        if (!may_open || hops_are_dense(search->router->hops))
            cost = find_route(search, trip, false, most);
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

static bool once_in(Random *random, int odds)
{
    return random_below(random, odds) == 0;
}

static int random_item(Random *random, const int *items, int count)
{
    return items[random_below(random, count)];
}

static int walk_from(SiteSearch *search, int site)
{
    const Lists *near = &search->router->hops->near[FORWARD];
    int steps = 1 + random_below(search->random, LONGEST_WALK);
    for (int step = 0; step < steps && list_size(near, site) > 0; step++)
        site = random_item(search->random, list_items(near, site), list_size(near, site));
    return site;
}

static void keep_nearer(const Hops *hops, int site, int other, Keyed *nearest)
{
    double length = hop_between_sites(hops, site, other).length;
    if (length < nearest->key)
        *nearest = (Keyed){length, other};
}

/* The nearest of a sample of random size, so that both small and large shifts are tried. */
static int site_near(SiteSearch *search, int site)
{
    const Hops *hops = search->router->hops;
    int sites = hops->problem->site_count;
    Keyed nearest = {INFINITY, random_below(search->random, sites)};
    if (!hops_are_dense(hops))
        return walk_from(search, site);
    int halvings = random_below(search->random, SAMPLE_SIZES);
    int samples = 1 + (sites >> halvings);
    for (int i = 0; i < samples; i++)
        keep_nearer(hops, site, random_below(search->random, sites), &nearest);
    search->router->work += sites;
    return nearest.index;
}

/* The site itself if none is found. */
static int open_site_near(SiteSearch *search, int site)
{
    const Hops *hops = search->router->hops;
    if (!hops_are_dense(hops)) {
        for (int walks = 0; walks < MOST_WALKS; walks++) {
            int other = site_near(search, site);
            if (other != site && search->fleet.uses[other] > 0 && hops->problem->site_costs[other] > 0)
                return other;
        }
        return site;
    }
    Keyed nearest = {INFINITY, site};
    int samples = MIN(search->open.count, MOST_OPEN_SAMPLES);
    for (int i = 0; i < samples; i++)
        keep_nearer(hops, site, random_item(search->random, search->open.items, search->open.count),
                    &nearest);
    return nearest.index;
}

typedef struct {
    int trip; /* stranded by a rebuild that closes nothing */
    int site; /* around which it happens */
    bool rebuilds;
    int closes, opens;
} SiteMove;

/* Rarely used sites would seldom come up through their trips, so most moves draw from the open sites. */
static int draw_site(SiteSearch *search, const Route *route)
{
    int first = route->charges.items[random_below(search->random, route->charges.count)].site;
    if (once_in(search->random, ODDS_OF_SITE_BY_TRIP))
        return first;
    const int *uses = search->fleet.uses;
    bool prefers_rare = !hops_are_dense(search->router->hops);
    int site = first;
    for (int i = 0; i < SITE_DRAWS; i++) {
        int other = random_item(search->random, search->open.items, search->open.count);
        bool is_preferred = site == first || (prefers_rare && uses[other] < uses[site]);
        if (is_preferred && search->fleet.problem->site_costs[other] > 0)
            site = other;
    }
    return site;
}

/* The trip's route must have a stay. Where few sites are in range of each other, every move rebuilds. */
static SiteMove draw_move(SiteSearch *search, int trip)
{
    Random *random = search->random;
    SiteMove move = {.trip = trip, .site = draw_site(search, &search->fleet.routes[trip])};
    move.rebuilds = once_in(random, hops_are_dense(search->router->hops) ? ODDS_OF_DENSE_REBUILD : 1);
    if (move.rebuilds) {
        move.closes = random_below(random, MOST_REBUILD_CLOSES + 1);
        move.opens = once_in(random, ODDS_OF_REBUILD_OPENING) ? 1 : 0;
    } else {
        move.closes = random_item(random, SWAP_CLOSES, LENGTH_OF(SWAP_CLOSES));
        move.opens = random_item(random, SWAP_OPENS, LENGTH_OF(SWAP_OPENS));
    }
    return move;
}

static void close_sites(SiteSearch *search, SiteMove move)
{
    for (int i = 0; i < move.closes; i++) {
        int site = move.site;
        if (i > 0)
            site = open_site_near(search, move.site);
        strand_users(search, site);
        if (!move.rebuilds || !once_in(search->random, ODDS_OF_REOPENING))
            search->prices[site] = INFINITY;
    }
}

static void prepare_rebuild(SiteSearch *search, SiteMove move)
{
    if (move.closes == 0)
        strand(search, move.trip);
    if (!once_in(search->random, ODDS_OF_KEEPING_PRICES))
        set_prices(search, false);
    for (int site = 0; site < search->fleet.problem->site_count; site++)
        search->prices[site] *= 1 + PRICE_NOISE * (random_share(search->random) - 0.5);
}

/* True if it leaves all trips with routes, at a cost within the limit. */
static bool try_move(SiteSearch *search, double limit)
{
    int trip = random_item(search->random, search->fleet.trips->items, search->fleet.trips->count);
    if (search->fleet.routes[trip].charges.count == 0)
        return false;
    SiteMove move = draw_move(search, trip);
    close_sites(search, move);
    if (move.rebuilds)
        prepare_rebuild(search, move);
    for (int i = 0; i < move.opens; i++)
        open_site(search, site_near(search, move.site));
    share_opened(search);

    /* A rebuild may overshoot, as other trips may yet gain from the sites that it opens. */
    double overshoot = move.rebuilds ? search->fleet.problem->site_costs[move.site] / 2 : 0;
    if (!rescue(search, move.rebuilds, limit + overshoot))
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
    SiteSearch search = {.router = router,
                         .random = random,
                         .fleet = fleet_new(problem, start->trips),
                         .prices = NEW(double, problem->site_count),
                         .route = route_new(),
                         .before = NEW(Route, problem->trip_count),
                         .is_changed = NEW(bool, problem->trip_count)};
    fleet_copy(&search.fleet, start);
    set_prices(&search, true);
    ASSIGN(search.opened, search.open);
    share_opened(&search);
    end_move(&search, true);

    double heat = MOST_HEAT * typical_site_cost(start) * random_share(random);
    for (int64_t end = router->work + work; router->work < end && !out_of_time();
         router->work += WORK_PER_MOVE) {
        if (search.fleet.cost < best->incumbent.objective * (1 - LEAST_GAIN)) {
            fleet_offer(best, &search.fleet);
            run_report(incumbent_outcome(&best->incumbent));
        }
        if (outcome_suffices(incumbent_outcome(&best->incumbent)))
            break;
        set_prices(&search, true);
        double cooled = heat * (double)(end - router->work) / (double)work;
        double limit = search.fleet.cost * (1 + SUM_ERROR) + annealing_allowance(cooled, random);
        end_move(&search, try_move(&search, limit));
    }
    fleet_offer(best, &search.fleet);
    scope_close(scope);
}
