#include "sites/market/check.h"

#include "sites/market/choice.h"

static void divide_demand(const MarketProblem *problem, const bool *is_open, double *weights)
{
    Scope scope = scope_open();
    Choice choice = choice_new(problem, is_open, false);
    for (int demand = 0; demand < problem->travel->demand_count; demand++) {
        const KeyedVector *shares = choice_of(&choice, demand);
        for (int i = 0; i < shares->count; i++)
            weights[shares->items[i].index] += problem->weights[demand] * shares->items[i].key;
    }
    scope_close(scope);
}

static void verify_plan(const MarketProblem *problem, const MarketPlan *plan, const bool *is_reachable)
{
    double cost = 0, reachable = 0;
    for (int i = 0; i < plan->sites.count; i++)
        cost += problem->costs[plan->sites.items[i]];
    for (int demand = 0; demand < problem->travel->demand_count; demand++)
        reachable += is_reachable[demand] ? problem->weights[demand] : 0;
    verify(cost <= problem->budget * (1 + CHECK_TOLERANCE), "the sites keep to the budget");
    /* Shares that count as none, and products that underflow, may be lost in one sum and not in the other. */
    double underflow = reachable * LEAST_UTILITY * problem->travel->site_count + DBL_MIN;
    if (problem->has_target) {
        verify(plan->captured + underflow >= problem->target * reachable * (1 - CHECK_TOLERANCE),
               "the sites capture the target");
        verify_objective(plan->outcome.objective, cost);
    } else if (!(fabs(plan->outcome.objective - plan->captured) <= underflow)) {
        verify_objective(plan->outcome.objective, plan->captured);
    }
}

MarketPlan checked_market_plan(const MarketProblem *problem, const Ints *new_sites, const bool *is_reachable,
                               Outcome outcome)
{
    run_phase("assign");
    int site_count = problem->travel->site_count;
    MarketPlan plan = {.weights = NEW(double, site_count), .outcome = outcome};
    verify(new_sites->count <= problem->max_new, "at most max_new sites are new");
    bool *is_open = NEW(bool, site_count);
    for (int site = 0; site < site_count; site++)
        is_open[site] = problem->roles[site] != SITE_CANDIDATE;
    for (int i = 0; i < new_sites->count; i++) {
        verify(!is_open[new_sites->items[i]], "each new site is another candidate");
        is_open[new_sites->items[i]] = true;
    }
    divide_demand(problem, is_open, plan.weights);
    for (int site = 0; site < site_count; site++) {
        if (is_open[site] && problem->roles[site] != SITE_COMPETITOR) {
            PUSH(plan.sites, site);
            plan.captured += plan.weights[site];
        }
    }
    verify_plan(problem, &plan, is_reachable);
    return plan;
}
