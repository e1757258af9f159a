#include "market_cases.h"

#include "travel/table.h"

static bool draws_from(const MarketCase *instance, int demand, int site)
{
    double distance = instance->distances[demand][site];
    return instance->problem.attractions[site] > 0 && isfinite(distance) &&
           distance <= instance->problem.radius;
}

/* By the plain formula. Under power decay, distance 0 has a utility that dwarfs all others. */
static double utility_of(const MarketCase *instance, int demand, int site)
{
    const MarketProblem *problem = &instance->problem;
    double distance = instance->distances[demand][site];
    if (!draws_from(instance, demand, site))
        return 0;
    if (problem->decay == DECAY_EXPONENTIAL)
        return problem->attractions[site] * exp(-problem->beta * distance);
    return problem->attractions[site] * fmin(pow(distance, -problem->beta), 1e100);
}

static void draw_sites(Random *random, MarketCase *instance)
{
    static const double COST_UNITS[] = {1, 0.1, M_PI};
    SiteRole *roles = NEW(SiteRole, instance->sites);
    double *attractions = NEW(double, instance->sites), *costs = NEW(double, instance->sites);
    double unit = COST_UNITS[random_below(random, LENGTH_OF(COST_UNITS))];
    bool costs_differ = random_below(random, 3), attractions_differ = random_below(random, 2);
    for (int site = 0; site < instance->sites; site++) {
        int draw = random_below(random, 12);
        if (draw < 2) {
            roles[site] = SITE_COMPETITOR;
            instance->competitors |= 1 << site;
        } else if (draw == 2) {
            roles[site] = SITE_REQUIRED;
            instance->required |= 1 << site;
        } else {
            instance->candidates |= 1 << site;
        }
        attractions[site] = attractions_differ ? random_below(random, 8) : 1;
        costs[site] = unit * (costs_differ ? random_below(random, 8) : 1);
    }
    instance->problem.roles = roles;
    instance->problem.attractions = attractions;
    instance->problem.costs = costs;
}

static void draw_rules(Random *random, MarketCase *instance)
{
    static const double BETAS[] = {0, 0.3, 1, 2, 2, 5, 12};
    MarketProblem *problem = &instance->problem;
    problem->decay = random_below(random, 2) ? DECAY_POWER : DECAY_EXPONENTIAL;
    problem->beta = BETAS[random_below(random, LENGTH_OF(BETAS))];
    problem->radius = random_below(random, 2) ? INFINITY : (double)random_between(random, 2, 7);
    problem->max_new = INT_MAX;
    problem->budget = INFINITY;
    draw_sites(random, instance);
    for (int i = 0; i < instance->demand; i++)
        for (int j = 0; j < instance->sites; j++)
            instance->utilities[i][j] = utility_of(instance, i, j);
}

MarketCase *small_market(Random *random)
{
    const SiteCase *places = random_site_case(random, MOST_SITES, MOST_DEMAND);
    MarketCase *instance = NEW(MarketCase, 1);
    instance->sites = places->sites;
    instance->demand = places->demand;
    for (int i = 0; i < places->demand; i++)
        memcpy(instance->distances[i], places->distances[i], sizeof places->distances[i]);
    instance->problem = (MarketProblem){.travel = places->problem.travel, .weights = places->problem.weights};
    draw_rules(random, instance);
    return instance;
}

MarketCase *tangled_market(Random *random)
{
    MarketCase *instance = NEW(MarketCase, 1);
    instance->sites = random_between(random, 12, MOST_MARKET_SITES);
    instance->demand = MOST_MARKET_DEMAND;
    double *weights = NEW(double, instance->demand);
    VECTOR(Pair) pairs = {0};
    for (int i = 0; i < instance->demand; i++) {
        weights[i] = random_between(random, 3, 5);
        for (int j = 0; j < instance->sites; j++) {
            instance->distances[i][j] = 12 * random_share(random);
            PUSH(pairs, (Pair){.demand = i, .site = j, .distance = instance->distances[i][j]});
        }
    }
    instance->problem = (MarketProblem){
        .travel = travel_by_table(pairs.items, pairs.count, instance->sites, instance->demand),
        .weights = weights};
    draw_rules(random, instance);
    return instance;
}

void limit_market(Random *random, MarketCase *instance)
{
    int kind = random_below(random, 3);
    if (kind != 0)
        instance->problem.max_new = random_below(random, 5);
    if (kind != 1) {
        int some = random_below(random, 1 << instance->sites);
        some &= random_below(random, 1 << instance->sites) & instance->candidates;
        instance->problem.budget = market_cost_of(instance, instance->required | some);
    }
}

double captured_by(const MarketCase *instance, int open, double *weights)
{
    double captured = 0;
    for (int i = 0; i < instance->demand; i++) {
        double own = 0, all = 0;
        for (int j = 0; j < instance->sites; j++) {
            own += has_site(open, j) ? instance->utilities[i][j] : 0;
            all += has_site(open | instance->competitors, j) ? instance->utilities[i][j] : 0;
        }
        if (own == 0)
            continue;
        captured += instance->problem.weights[i] * own / all;
        for (int j = 0; weights && j < instance->sites; j++)
            weights[j] += instance->problem.weights[i] * instance->utilities[i][j] / all;
    }
    return captured;
}

double reachable_in_market(const MarketCase *instance)
{
    double weight = 0;
    for (int i = 0; i < instance->demand; i++) {
        bool is_reachable = false;
        for (int j = 0; j < instance->sites; j++)
            is_reachable |= draws_from(instance, i, j);
        weight += is_reachable ? instance->problem.weights[i] : 0;
    }
    return weight;
}

double market_cost_of(const MarketCase *instance, int open)
{
    double cost = 0;
    for (int site = 0; site < instance->sites; site++)
        cost += has_site(open, site) ? instance->problem.costs[site] : 0;
    return cost;
}

MarketPlan replayed_market_plan(const MarketCase *instance, SiteMethod method)
{
    const MarketProblem *problem = &instance->problem;
    Market market = market_new(problem);
    EXPECT_EQUAL(market.reachable, reachable_in_market(instance));
    MarketPlan plan = solve_market_share(&market, method);
    int open = 0;
    for (int i = 0; i < plan.sites.count; i++)
        open |= 1 << plan.sites.items[i];
    EXPECT((open & ~instance->candidates) == instance->required);
    EXPECT(__builtin_popcount((unsigned)(open & instance->candidates)) <= problem->max_new);
    double weights[MOST_MARKET_SITES] = {0};
    double captured = captured_by(instance, open, weights), cost = market_cost_of(instance, open);
    for (int i = 0; i < plan.sites.count; i++)
        EXPECT_EQUAL(plan.weights[plan.sites.items[i]], weights[plan.sites.items[i]]);
    EXPECT(cost <= problem->budget + 1e-9);
    EXPECT(captured >= problem->target * market.reachable - 1e-9);
    EXPECT_EQUAL(plan.outcome.objective, problem->has_target ? cost : captured);
    return plan;
}
