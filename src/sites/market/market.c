#include "sites/market/market.h"

#include "sites/market/choice.h"

void add_pull(const Market *market, int site, double *pulls)
{
    UtilityList customers = utilities_of(&market->by_site, site);
    host_poll();
    for (int i = 0; i < customers.count; i++)
        pulls[customers.indices[i]] += customers.values[i];
}

double gain_of_site(const Market *market, int site, const double *pulls)
{
    UtilityList customers = utilities_of(&market->by_site, site);
    double gain = 0;
    host_poll();
    for (int i = 0; i < customers.count; i++) {
        int customer = customers.indices[i];
        gain += market->stakes.items[customer] * added_share(pulls[customer], customers.values[i]);
    }
    return gain;
}

double gain_of_pulls(const Market *market, const double *pulls)
{
    double gain = 0;
    for (int customer = 0; customer < market->customer_count; customer++)
        gain += market->stakes.items[customer] * added_share(0, pulls[customer]);
    return gain;
}

double *pulls_of(const Market *market, const Ints *sites)
{
    double *pulls = NEW(double, market->customer_count);
    for (int i = 0; i < sites->count; i++)
        add_pull(market, sites->items[i], pulls);
    return pulls;
}

double gain_of_sites(const Market *market, const Ints *sites)
{
    double *pulls = pulls_of(market, sites), gain = gain_of_pulls(market, pulls);
    memory_free(pulls);
    return gain;
}

double cost_of_new_sites(const Market *market, const Ints *sites)
{
    double cost = 0;
    for (int i = 0; i < sites->count; i++)
        cost += market->problem->costs[sites->items[i]];
    return cost;
}

/* False if no candidate draws anything from the point. */
static bool add_customer(Market *market, const KeyedVector *sites, double stake)
{
    Utilities *rows = &market->by_customer;
    int before = rows->values.count;
    for (int i = 0; i < sites->count; i++) {
        if (market->problem->roles[sites->items[i].index] == SITE_CANDIDATE && sites->items[i].key > 0) {
            lists_add(&rows->lists, sites->items[i].index);
            PUSH(rows->values, sites->items[i].key);
        }
    }
    if (rows->values.count == before)
        return false;
    lists_close(&rows->lists);
    PUSH(market->stakes, stake);
    return true;
}

/* Returns the weight that stays with the competitors, whichever sites open. */
static double add_demand(Market *market, int demand, const KeyedVector *sites)
{
    const MarketProblem *problem = market->problem;
    market->is_reachable[demand] = sites->count > 0;
    if (sites->count == 0)
        return 0;
    double own = 0, rival = 0, weight = problem->weights[demand];
    for (int i = 0; i < sites->count; i++) {
        market->has_demand[sites->items[i].index] = true;
        if (problem->roles[sites->items[i].index] == SITE_REQUIRED)
            own += sites->items[i].key;
        else if (problem->roles[sites->items[i].index] == SITE_COMPETITOR)
            rival += sites->items[i].key;
    }
    market->held += weight * own;
    double stake = own > 0 ? weight * rival : weight;
    return stake > 0 && add_customer(market, sites, stake) ? 0 : stake;
}

static void list_customers(Market *market)
{
    const MarketProblem *problem = market->problem;
    Utilities *rows = &market->by_customer;
    rows->lists = lists_new();
    RESERVE(rows->values, 1);
    RESERVE(market->stakes, 1);
    Scope scope = scope_open();
    bool *is_open = NEW(bool, market->site_count);
    for (int site = 0; site < market->site_count; site++)
        is_open[site] = problem->roles[site] != SITE_CANDIDATE;
    Choice choice = choice_new(problem, is_open, true);
    double lost = 0;
    for (int demand = 0; demand < problem->travel->demand_count; demand++)
        lost += add_demand(market, demand, choice_of(&choice, demand));
    scope_close(scope);
    market->customer_count = market->stakes.count;
    /* Summed in the order of a plan's weight, so that rounding cannot put a target of 1 out of reach. */
    market->reachable = market->held + doubles_sum(market->stakes.items, market->customer_count) + lost;
}

static Utilities transposed(const Utilities *rows, int site_count)
{
    Utilities columns = {.lists = lists_transpose(&rows->lists, site_count)};
    RESERVE(columns.values, MAX(rows->values.count, 1));
    columns.values.count = rows->values.count;
    int *next = COPY(columns.lists.starts.items, site_count);
    for (int entry = 0; entry < rows->values.count; entry++) {
        columns.values.items[next[rows->lists.entries.items[entry]]++] = rows->values.items[entry];
        poll_at(entry);
    }
    memory_free(next);
    return columns;
}

/* Without competitors in reach, each customer is won whole or not at all. */
static double gain_step_of(const Market *market)
{
    for (int entry = 0; entry < market->by_site.values.count; entry++)
        if (market->by_site.values.items[entry] < GREATEST_UTILITY)
            return 0;
    return common_step(market->stakes.items, market->customer_count);
}

Market market_new(const MarketProblem *problem)
{
    run_phase("matrix");
    int site_count = problem->travel->site_count;
    Market market = {.problem = problem,
                     .site_count = site_count,
                     .candidates = ints_with_room(site_count),
                     .lone_gains = NEW(double, site_count),
                     .has_demand = NEW(bool, site_count),
                     .is_reachable = NEW(bool, problem->travel->demand_count)};
    list_customers(&market);
    market.by_site = transposed(&market.by_customer, site_count);
    double *no_pulls = NEW(double, market.customer_count);
    for (int site = 0; site < site_count; site++) {
        market.lone_gains[site] = gain_of_site(&market, site, no_pulls);
        if (market.lone_gains[site] > 0)
            PUSH(market.candidates, site);
    }
    memory_free(no_pulls);
    market.most_gain = gain_of_sites(&market, &market.candidates);
    market.gain_step = gain_step_of(&market);
    return market;
}
