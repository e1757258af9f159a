/* market_share against brute force. */
#include "market_cases.h"
#include "sites/market/relaxation.h"
#include "travel/table.h"

static bool keeps_limits(const MarketCase *instance, int added)
{
    return __builtin_popcount((unsigned)added) <= instance->problem.max_new &&
           market_cost_of(instance, added | instance->required) <= instance->problem.budget + 1e-9;
}

/* INFINITY if no sites meet the target. */
static double brute_force(const MarketCase *instance)
{
    const MarketProblem *problem = &instance->problem;
    double needed = problem->target * reachable_in_market(instance) * (1 - LIMIT_TOLERANCE);
    double best = problem->has_target ? INFINITY : 0;
    for (int added = 0; added < 1 << instance->sites; added++) {
        if ((added & ~instance->candidates) || !keeps_limits(instance, added))
            continue;
        int open = added | instance->required;
        if (!problem->has_target)
            best = fmax(best, captured_by(instance, open, NULL));
        else if (market_cost_of(instance, open) < best && captured_by(instance, open, NULL) >= needed)
            best = market_cost_of(instance, open);
    }
    return best;
}

static void solve_exactly(void *instance)
{
    replayed_market_plan(instance, SITES_AUTO);
}

static void check_methods(MarketCase *instance)
{
    const MarketProblem *problem = &instance->problem;
    double optimum = brute_force(instance);
    if (isinf(optimum)) {
        const char *failure = failure_of(solve_exactly, instance);
        EXPECT(failure && strstr(failure, "target is"));
        return;
    }
    expect_optimum(replayed_market_plan(instance, SITES_AUTO).outcome, optimum);
    expect_optimum(replayed_market_plan(instance, SITES_MIP).outcome, optimum);
    /* The other methods may miss a target under limits. */
    if (problem->has_target && (problem->max_new < INT_MAX || isfinite(problem->budget)))
        return;
    Outcome greedy = replayed_market_plan(instance, SITES_GREEDY).outcome;
    Outcome searched = replayed_market_plan(instance, SITES_LOCAL_SEARCH).outcome;
    if (problem->has_target) {
        expect_between(greedy.bound, optimum, greedy.objective);
        expect_between(searched.bound, optimum, searched.objective);
        EXPECT(searched.objective <= greedy.objective);
    } else {
        expect_between(greedy.objective, optimum, greedy.bound);
        expect_between(searched.objective, optimum, searched.bound);
        EXPECT(searched.objective >= greedy.objective);
        EXPECT(isfinite(problem->budget) || greedy.objective >= (1 - 1 / M_E) * optimum - 1e-9);
    }
}

/* Often the very share of some sites, or all of the market. */
static void set_target(Random *random, MarketCase *instance)
{
    int some = random_below(random, 1 << instance->sites) & instance->candidates;
    double reachable = reachable_in_market(instance);
    double share = reachable > 0 ? captured_by(instance, instance->required | some, NULL) / reachable : 0;
    share = share < 1e-50 ? 0 : share; /* what the stand-in for distance 0 leaves to others */
    double targets[] = {fmin(share, 1), fmin(share, 1), share * random_share(random), random_share(random),
                        1};
    instance->problem.has_target = true;
    instance->problem.target = targets[random_below(random, LENGTH_OF(targets))];
    if (random_below(random, 3) == 0)
        limit_market(random, instance);
}

static void most_weight(Random *random)
{
    MarketCase *instance = small_market(random);
    if (random_below(random, 10))
        limit_market(random, instance);
    check_methods(instance);
}

static void least_cost(Random *random)
{
    MarketCase *instance = small_market(random);
    set_target(random, instance);
    check_methods(instance);
}

static void most_weight_by_branching(Random *random)
{
    MarketCase *instance = tangled_market(random);
    limit_market(random, instance);
    check_methods(instance);
}

static void least_cost_by_branching(Random *random)
{
    MarketCase *instance = tangled_market(random);
    set_target(random, instance);
    check_methods(instance);
}

/* A false bound could hide behind a search that has found the optimum before it. */
static void every_step_bounds_every_choice(Random *random)
{
    const MarketCase *instance = small_market(random);
    Market market = market_new(&instance->problem);
    SiteRoom room = {.count = random_between(random, 1, 4), .cost = random_between(random, 0, 9)};
    Ints open = {0};
    FreeSites free = {0};
    for (int i = 0; i < market.candidates.count; i++) {
        int site = market.candidates.items[i];
        if (random_below(random, 6) == 0)
            PUSH(open, site);
        else if (room_takes(room, instance->problem.costs[site]))
            PUSH(free, (FreeSite){.site = site, .fraction = random_share(random)});
    }
    MarketRelaxation relaxation = market_relaxation_new(&market);
    relaxation_enter(&relaxation, &open, doubles_filled(market.customer_count, 3 * random_share(random)));
    for (int step = 0; step < 6 && free.count > 0; step++) {
        GainBound bound = relaxation_step(&relaxation, &free, room, 0);
        for (int mask = 0; mask < 1 << free.count; mask++) {
            Ints sites = {0};
            double most = bound.gain;
            for (int i = 0; i < free.count; i++) {
                if (has_site(mask, i))
                    PUSH(sites, free.items[i].site);
                if (has_site(mask, i) != (free.items[i].surplus > 0))
                    most -= fabs(free.items[i].surplus);
            }
            SiteRoom left = room_beside(&market, room, &sites);
            APPEND(sites, open.items, open.count);
            EXPECT(room_is_overrun(left) ||
                   gain_of_sites(&market, &sites) <= most - left.cost * bound.cost_price);
        }
    }
}

/* One point of weight 1, a competitor of attraction 1 and a candidate of attraction 3. */
static double share_at(Decay decay, double beta, double own_distance, double rival_distance)
{
    Pair pairs[] = {{.site = 0, .distance = own_distance}, {.site = 1, .distance = rival_distance}};
    MarketProblem problem = {.travel = travel_by_table(pairs, 2, 2, 1),
                             .weights = (double[]){1},
                             .roles = (SiteRole[]){SITE_CANDIDATE, SITE_COMPETITOR},
                             .attractions = (double[]){3, 1},
                             .costs = (double[]){1, 1},
                             .decay = decay,
                             .beta = beta,
                             .radius = INFINITY,
                             .max_new = 1,
                             .budget = INFINITY};
    Market market = market_new(&problem);
    return solve_market_share(&market, SITES_AUTO).outcome.objective;
}

static void extreme_utilities(Random *random)
{
    (void)random;
    EXPECT_EQUAL(share_at(DECAY_POWER, 2, 0, 1e-300), 1);
    EXPECT_EQUAL(share_at(DECAY_POWER, 2, 1e-300, 0), 0);
    EXPECT_EQUAL(share_at(DECAY_POWER, 2, 0, 0), 0.75);
    EXPECT_EQUAL(share_at(DECAY_POWER, 2, 1, -0.0), 0);
    EXPECT_EQUAL(share_at(DECAY_POWER, 0, 5, 0), 0.75);
    EXPECT_EQUAL(share_at(DECAY_POWER, 2, 3e-300, 1e-300), 0.25);
    EXPECT_EQUAL(share_at(DECAY_POWER, 0.0025, 1e100, 1e-300), 0.3 / 1.3);
    double ratio = exp(1e15 * DBL_EPSILON / 1.5);
    EXPECT_EQUAL(share_at(DECAY_POWER, 1e15, 1.5 + DBL_EPSILON, 1.5), 3 / (3 + ratio));
    EXPECT_EQUAL(share_at(DECAY_POWER, 1e15, 1.5, 1.5 + DBL_EPSILON), 3 / (3 + 1 / ratio));
    EXPECT_EQUAL(share_at(DECAY_EXPONENTIAL, 1, 1e6 + 1, 1e6), 3 / (3 + M_E));
    EXPECT_EQUAL(share_at(DECAY_EXPONENTIAL, 1e300, 1e100, 1e100), 0.75);
    EXPECT_EQUAL(share_at(DECAY_EXPONENTIAL, 1e300, 1, 1e100), 1);
    EXPECT_EQUAL(share_at(DECAY_EXPONENTIAL, 1, 200, 0) / exp(-200), 3);
}

/* Under steep decay, later sites take all from earlier ones. */
static void no_site_is_idle(Random *random)
{
    MarketCase *instance = tangled_market(random);
    instance->problem.decay = DECAY_EXPONENTIAL;
    instance->problem.beta = random_between(random, 5, 40);
    Market market = market_new(&instance->problem);
    Ints sites = solve_market_share(&market, SITES_AUTO).sites;
    for (int i = 0; i < sites.count; i++) {
        Ints others = {0};
        ASSIGN(others, sites);
        ints_remove_at(&others, i);
        double gain = gain_of_site(&market, sites.items[i], pulls_of(&market, &others));
        EXPECT(has_site(instance->required, sites.items[i]) || !is_idle(&market, sites.items[i], 2 * gain));
    }
}

enum { EQUAL_SITES = 1000 };

/* Each site that opens lowers the gain of all others. */
static void open_half_of_equal_sites(void *context)
{
    Pair *pairs = NEW(Pair, EQUAL_SITES);
    SiteRole *roles = NEW(SiteRole, EQUAL_SITES);
    for (int site = 0; site < EQUAL_SITES; site++)
        pairs[site] = (Pair){.site = site, .distance = 1};
    roles[0] = SITE_COMPETITOR;
    const double *ones = doubles_filled(EQUAL_SITES, 1);
    MarketProblem problem = {.travel = travel_by_table(pairs, EQUAL_SITES, EQUAL_SITES, 1),
                             .weights = ones,
                             .roles = roles,
                             .attractions = ones,
                             .costs = ones,
                             .radius = INFINITY,
                             .max_new = EQUAL_SITES / 2,
                             .budget = INFINITY};
    Market market = market_new(&problem);
    *(int *)context = solve_market_share(&market, SITES_GREEDY).sites.count;
}

static void greedy_hurries_past_the_deadline(Random *random)
{
    (void)random;
    int opened = 0;
    planned_faults = (Faults){.clock = 1};
    EXPECT(!failure_of(open_half_of_equal_sites, &opened));
    planned_faults = (Faults){0};
    EXPECT(opened == EQUAL_SITES / 2);
    EXPECT(seen_events.poll < 100 * (int64_t)EQUAL_SITES);
}

int main(void)
{
    TRIALS(most_weight, 600);
    TRIALS(least_cost, 600);
    TRIALS(most_weight_by_branching, 60);
    TRIALS(least_cost_by_branching, 30);
    TRIALS(every_step_bounds_every_choice, 400);
    TRIALS(extreme_utilities, 1);
    TRIALS(no_site_is_idle, 100);
    TRIALS(greedy_hurries_past_the_deadline, 1);
    return finish_tests();
}
