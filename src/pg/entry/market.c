/* SQL entry point: market share. */
#include "pg/entry/entry.h"
#include "pg/entry/sites/input.h"
#include "pg/io/rows.h"

#include "sites/market/strategy.h"

/* By Decay. */
static const char *const DECAYS[] = {"power", "exponential", NULL};
static const double DEFAULT_BETA = 2;

static MarketProblem read_arguments(Call *call)
{
    MarketProblem problem = {.decay = argument_choice(call, "decay", DECAYS),
                             .beta = argument_number_or(call, "beta", 0, DEFAULT_BETA),
                             .radius = argument_number_or(call, "radius", MAY_BE_INFINITE, INFINITY),
                             .max_new = argument_count_or(call, "max_new", 0, INT_MAX),
                             .budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY),
                             .has_target = argument_given(call, "target"),
                             .target = argument_number_or(call, "target", 0, 0)};
    if (problem.target > 1)
        fail(FAILURE_INPUT, "It is a share: 0.3 means 30%.",
             "argument \"target\" is %g, but must be from 0 to 1", problem.target);
    return problem;
}

/* A competitor is always open, so it means nothing more that one is required. */
static SiteRole *roles_of(const SiteInput *input, const Column *competitor)
{
    SiteRole *roles = NEW(SiteRole, input->problem.travel->site_count);
    for (int site = 0; site < input->problem.travel->site_count; site++) {
        if (competitor->truths.items[input->site_rows[site]])
            roles[site] = SITE_COMPETITOR;
        else if (input->problem.required[site])
            roles[site] = SITE_REQUIRED;
    }
    return roles;
}

/* Without its competitors, any plan looks good. Only a radius explains why some of them reach nobody. */
static void notice_absent_competitors(const Market *market, const SiteInput *input)
{
    const MarketProblem *problem = market->problem;
    int count = 0;
    Ints absent = {0};
    for (int site = 0; site < market->site_count; site++) {
        count += problem->roles[site] == SITE_COMPETITOR;
        if (problem->roles[site] == SITE_COMPETITOR && !market->has_demand[site])
            PUSH(absent, site);
    }
    if (market->site_count == 0 || problem->travel->demand_count == 0)
        return;
    if (count == 0)
        host_notice("sites: no row is a competitor, so any one site captures all the demand in its reach",
                    "Add the competitors to sites, with true in a column \"competitor\".");
    else if (absent.count == count || (absent.count > 0 && isinf(problem->radius)))
        host_notice(psprintf("sites: no demand goes to %d of the %d competitors, such as id %s", absent.count,
                             count, id_name(input->site_ids[absent.items[0]])),
                    "A competitor needs an attraction above 0 and a way to the demand, within any radius. "
                    "With distances, list the competitors' pairs too.");
}

static SiteInput read_sources(Call *call, MarketProblem *problem)
{
    Column attraction = DEFAULT_ONE_COLUMN("attraction");
    Column competitor = {.name = "competitor", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL};
    SiteInput input = read_site_input_with(
        call, (MoreColumns){.sites = (Column *[]){&attraction, &competitor, NULL}, .default_cost = 1});
    if (input.problem.capacities)
        fail(FAILURE_UNSUPPORTED,
             "Leave the column \"capacity\" out. Give a site's size as its \"attraction\".",
             "market_share cannot honour the capacity of sites");
    problem->travel = input.problem.travel;
    problem->weights = input.problem.weights;
    problem->costs = input.problem.costs;
    problem->attractions = site_numbers(&input, &attraction);
    problem->roles = roles_of(&input, &competitor);
    if (isfinite(problem->radius) && problem->travel->is_spatial)
        frame_check_distance(&call->frame, "radius", problem->radius);
    return input;
}

SQL_SOLVER(market_share)
{
    SiteMethod method = argument_method(call, SITE_METHODS);
    MarketProblem problem = read_arguments(call);
    SiteInput input = read_sources(call, &problem);
    Market market = market_new(&problem);
    notice_absent_competitors(&market, &input);
    report_unreachable(call, &input, market.is_reachable);
    MarketPlan plan = solve_market_share(&market, method);
    detail_set("pairs", market.by_site.values.count);
    detail_set("reachable_weight", market.reachable);
    detail_set("weight_before", market.held);
    detail_set("captured_weight", plan.captured);
    call_solved(call, plan.outcome);
    for (int i = 0; i < plan.sites.count; i++) {
        int site = plan.sites.items[i];
        put_id(call, input.site_ids[site]);
        put_point_at(call, input.site_points, site);
        put_flag(call, problem.roles[site] == SITE_CANDIDATE);
        put_number(call, problem.costs[site]);
        put_number(call, plan.weights[site]);
    }
}
