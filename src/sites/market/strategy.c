/*
 * A greedy start, then swaps beside a relaxation, on which a tree branches once it stalls. market.h states
 * the objective, relaxation.c its bound, and leader.h how one search serves both goals.
 */
#include "sites/market/strategy.h"

#include "sites/market/branching.h"
#include "sites/market/check.h"
#include "sites/market/greedy.h"
#include "sites/market/swaps.h"

enum {
    LOCAL_SEARCH_ROUNDS = 5, /* it proves little, so a count of rounds ends it */
    FIRST_PASSES = 20,       /* over all pairs: about what the first descent takes */
    LEAST_FIRST_WORK = 10000,
    MOST_SETBACKS = 3
};

typedef struct {
    MarketSwaps swaps;
    MarketTree tree;
} MarketSolver;

static TurnResult swap_sites(void *context, Turn turn)
{
    MarketSolver *solver = context;
    return market_swaps_improve(&solver->swaps, turn.work);
}

static TurnResult relax(void *context, Turn turn)
{
    MarketSolver *solver = context;
    market_tree_relax(&solver->tree, turn.work);
    return TURN_HELPED;
}

static TurnResult branch(void *context, Turn turn)
{
    MarketSolver *solver = context;
    market_tree_search(&solver->tree, turn.work);
    return TURN_HELPED;
}

static const Technique TECHNIQUES[] = {
    {.name = "swaps",
     .phase = "search",
     .methods = METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH),
     .share = 1,
     .setback = 0.5,
     .most_setbacks = MOST_SETBACKS,
     .step = swap_sites},
    {.name = "relaxation",
     .phase = "bound",
     .methods = METHOD(SITES_LOCAL_SEARCH),
     .share = 1,
     .step = relax},
    {.name = "branching",
     .phase = "exact",
     .methods = METHOD(SITES_AUTO) | METHOD(SITES_MIP),
     .share = 1,
     .step = branch},
};

static double share_with(const Market *market, double gain)
{
    return (market->held + gain) / market->reachable;
}

static _Noreturn void refuse_target(const Leader *leader)
{
    const Market *market = leader->market;
    double found = share_with(market, leader->most_gain);
    if (incumbent_is_proven(&leader->best))
        fail(FAILURE_INPUT, "Raise max_new or budget, or leave out target to find the most that they allow.",
             "target is %.15g, but no sites within max_new and budget capture it; the best found capture "
             "%.15g",
             market->problem->target, found);
    fail(FAILURE_LIMIT, "Raise max_new, budget or time_limit, or use method 'auto'.",
         "target is %.15g, but the search found no sites within max_new and budget that capture over %.15g",
         market->problem->target, found);
}

/* What the user's objective has beyond the leader's. */
static double offset_of(const Leader *leader)
{
    return leader->market->problem->has_target ? leader->required_cost : leader->market->held;
}

static void improve(Leader *leader, SiteMethod method)
{
    const Market *market = leader->market;
    MarketSolver solver = {.swaps = market_swaps_new(leader), .tree = market_tree_new(leader)};
    /* One step, so that even the greedy sites have a bound of some use. */
    market_tree_relax(&solver.tree, 0);
    int64_t pass = WORK_PER_UTILITY * (int64_t)market->by_site.values.count +
                   WORK_PER_CUSTOMER * (int64_t)market->customer_count;
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = LEAST_FIRST_WORK + FIRST_PASSES * pass,
                     .rounds = method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS,
                     .best = &leader->best,
                     .offset = offset_of(leader)};
    if (method != SITES_GREEDY)
        driver_run(&driver);
    if (isinf(leader->best.objective))
        refuse_target(leader);
    if (market->problem->has_target && method != SITES_GREEDY)
        market_swaps_polish(&solver.swaps);
    market_swaps_close_idle(&solver.swaps);
}

MarketPlan solve_market_share(const Market *market, SiteMethod method)
{
    const MarketProblem *problem = market->problem;
    run_phase("construct");
    Leader leader = leader_new(market);
    if (problem->has_target && market->most_gain < leader.target_gain)
        fail(FAILURE_INPUT, "Lower target, or add candidate sites.",
             "target is %.15g, but all sites together capture %.15g", problem->target,
             share_with(market, market->most_gain));
    open_greedily(&leader);
    detail_text("best_found_by", "greedy");
    improve(&leader, method);
    Outcome outcome = {.objective = leader.best.objective + offset_of(&leader),
                       .bound = leader.best.bound + offset_of(&leader)};
    return checked_market_plan(problem, &leader.sites, market->is_reachable, outcome);
}
