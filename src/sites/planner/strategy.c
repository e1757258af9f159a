/* Each search applies to its own kind of model, so only a few of these rows take turns in any one solve. */
#include "sites/planner/strategy.h"

#include "sites/planner/bound/branching.h"
#include "sites/planner/bound/program.h"
#include "sites/planner/bound/relaxation.h"
#include "sites/planner/search/construction/construction.h"
#include "sites/planner/search/coverage/coverage.h"
#include "sites/planner/search/flows/fixed.h"
#include "sites/planner/search/flows/flows.h"
#include "sites/planner/search/regions/regions.h"
#include "sites/planner/search/sites/sites.h"
#include "sites/planner/search/whole/whole.h"

#define SEARCHING_METHODS (METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH))

/* These give way where the search for coverage leads. */
static bool needs_guided_construction(const void *planning, int round)
{
    return !coverage_search_leads(planning) && guided_construction_applies(planning, round);
}

static bool needs_site_search(const void *planning, int round)
{
    return !coverage_search_leads(planning) && site_search_applies(planning, round);
}

static bool needs_flow_search(const void *planning, int round)
{
    return !coverage_search_leads(planning) && flow_search_applies(planning, round);
}

static bool needs_whole_search(const void *planning, int round)
{
    return !coverage_search_leads(planning) && whole_search_applies(planning, round);
}

static bool needs_region_search(const void *planning, int round)
{
    return !coverage_search_leads(planning) && region_search_applies(planning, round);
}

static const Technique TECHNIQUES[] = {
    {.name = "relaxation",
     .phase = "bound",
     .methods = METHOD(SITES_AUTO),
     .applies = facility_relaxation_applies,
     .share = 6, /* it ends once it has settled, and the searches wait for its guidance */
     .setback = 0.5,
     .most_setbacks = 4,
     .step = facility_relaxation_turn},
    {.name = "rounding",
     .phase = "search",
     .methods = METHOD(SITES_AUTO),
     .applies = needs_guided_construction,
     .share = 0.25,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = guided_construction_turn},
    {.name = "repair",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = reconstruction_applies,
     .share = 0.5,
     .step = reconstruction_turn},
    {.name = "site_search",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = needs_site_search,
     .share = 1,
     .step = site_search_turn},
    {.name = "flow_search",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = needs_flow_search,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = flow_search_turn},
    {.name = "whole_search",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = needs_whole_search,
     .share = 1,
     .step = whole_search_turn},
    {.name = "coverage_search",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = coverage_search_applies,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = coverage_search_turn},
    {.name = "region_search",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = needs_region_search,
     .share = 2,
     .step = region_search_turn},
    {.name = "branching",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .applies = facility_branching_applies,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = facility_branching_turn},
    {.name = "branching",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .applies = facility_branching_counts,
     .share = 6,
     .setback = 0.25,
     .most_setbacks = 3,
     .step = facility_branching_turn},
    {.name = "mip",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .applies = facility_program_applies,
     .share = 0.5,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = facility_program_turn},
    {.name = "mip",
     .phase = "branch",
     .methods = METHOD(SITES_MIP),
     .share = UNLIMITED_SHARE,
     .step = facility_program_turn},
};

void solve_facilities(FacilityModel *model, FacilityPlan *plan, PlannerOptions options)
{
    Scope scope = scope_open();
    Planning planning = {.model = model,
                         .plan = plan,
                         .options = options,
                         .random = {current_run->seed},
                         .has_load_limits = facility_has_load_limits(model),
                         .solve_part = solve_facilities};
    if (!options.is_nested)
        run_phase("construct");
    if (METHOD(options.method) & SEARCHING_METHODS)
        settle_fixed_sites(&planning);
    if (!facility_plan_exists(plan) && !incumbent_is_proven(&plan->best))
        construct_facility_plan(&planning);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &planning,
                     .methods = METHOD(options.method),
                     .first_work = planner_first_work(model),
                     .rounds = options.rounds,
                     .best = &plan->best,
                     .offset = options.offset,
                     .is_nested = options.is_nested,
                     .is_negated = options.is_negated};
    /* Methods without a search have nothing to gain from more rounds. */
    if (options.method == SITES_GREEDY || options.method == SITES_MIP)
        driver.rounds = 1;
    driver_run(&driver);
    scope_close(scope);
}
