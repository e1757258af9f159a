/*
 * Each is a planner's question, with errors in the terms of its own call. Capacities only forbid plans, so a
 * bound without them holds with them.
 */
#include "sites/capacitated.h"

#include "base/id_name.h"
#include "sites/goals/core/translation.h"
#include "sites/goals/locate.h"
#include "sites/goals/tidy.h"
#include "sites/median/start.h"
#include "sites/median/strategy.h"
#include "sites/plan_check.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/strategy.h"

/* The medians without capacities are only a start and a bound, so most of the effort is saved. */
enum { ROUNDS_FOR_START = 3, SERVING_WORK_PER_POINT = 100 };
static const double TIME_SHARE_FOR_START = 0.2;

static const char *const CAPACITY_HINT =
    "Each demand point goes whole to one site. Raise the capacities, or allow more sites. locate can also "
    "split points, or leave some unserved.";

static _Noreturn void fail_unserved(const Question *question, bool is_proven)
{
    Failure failure = FAILURE_LIMIT;
    const char *finding = "this method found no assignment";
    const char *hint =
        "Method 'auto' searches until time_limit. Or raise the capacities, or allow more sites.";
    if (is_proven) {
        failure = FAILURE_INPUT;
        finding = "there is no assignment";
        hint = CAPACITY_HINT;
    } else if (current_run->hit_deadline) {
        finding = "no assignment was found in time";
        hint = CAPACITY_HINT;
    }
    fail(failure, hint, "%s that fits the demand's weight of %.15g into the capacities", finding,
         doubles_sum(question->weights, question->travel->demand_count));
}

static Question question_within(LocateGoal goal, const SiteProblem *problem, double radius)
{
    Question question = question_new(goal, problem, NULL);
    question.radii = doubles_filled(problem->travel->site_count, radius);
    question.refuse = fail_unserved;
    return question;
}

static void refuse_oversized_points(const SiteProblem *problem, double radius)
{
    Scope scope = scope_open();
    Question question = question_within(LOCATE_COST, problem, radius);
    SiteRules rules = rules_of_question(&question);
    FacilityModel *model = model_of_question(&question, &rules);
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        double weight = problem->weights[demand], largest = largest_capacity(&question, model, demand);
        if (!load_fits(weight, largest))
            fail(
                FAILURE_INPUT,
                "Each demand point goes whole to one site. locate with split => true shares it.",
                "demand: column \"weight\" of id %s is %.15g, but the largest capacity in its reach is %.15g",
                id_name(problem->demand_ids[demand]), weight, largest);
    }
    scope_close(scope);
}

/* Per site, the most weight that it can get. Without `reach`, any point may come. */
static double *usable_capacities(const SiteProblem *problem, const Lists *reach)
{
    const Travel *travel = problem->travel;
    double total = doubles_sum(problem->weights, travel->demand_count);
    double step = common_step(problem->weights, travel->demand_count);
    double *usable = doubles_filled(travel->site_count, reach ? 0 : total);
    for (int demand = 0; reach && demand < reach->count; demand++) {
        FOR_ITEMS (site, reach, demand)
            if (load_fits(problem->weights[demand], problem->capacities[site]))
                usable[site] += problem->weights[demand];
        poll_at(demand);
    }
    for (int site = 0; site < travel->site_count; site++)
        usable[site] = MIN(usable[site], round_capacity_down(problem->capacities[site], step));
    return usable;
}

static void refuse_too_little_room(const SiteProblem *problem, const double *usable, int most_sites)
{
    int count = problem->travel->site_count;
    double total = doubles_sum(problem->weights, problem->travel->demand_count), held = 0;
    double *keys = NEW(double, count);
    for (int site = 0; site < count; site++)
        keys[site] = problem->required[site] ? -INFINITY : -usable[site];
    const int *by_size = order_by(keys, count);
    for (int i = 0; i < MIN(count, most_sites); i++)
        held += usable[by_size[i]];
    if (!load_fits(total, held))
        fail(FAILURE_INPUT, CAPACITY_HINT,
             "the demand weighs %.15g, but %d sites can take at most %.15g of it", total,
             MIN(count, most_sites), held);
}

/* The least cost of sites that hold all the weight, in fractions. */
static double cost_of_room(const SiteProblem *problem, const double *usable)
{
    int count = problem->travel->site_count;
    double *prices = doubles_filled(count, INFINITY), cost = 0;
    for (int site = 0; site < count; site++) {
        if (problem->required[site])
            prices[site] = -INFINITY;
        else if (usable[site] > 0)
            prices[site] = problem->costs[site] / usable[site];
    }
    const int *by_price = order_by(prices, count);
    /* The loads may pass their capacities, and what is left carries the rounding of the whole. */
    double left = doubles_sum(problem->weights, problem->travel->demand_count) *
                  (1 - LOAD_TOLERANCE - RUNNING_SUM_ERROR);
    for (int i = 0; i < count; i++) {
        int site = by_price[i];
        if (problem->required[site])
            cost += problem->costs[site];
        else if (left > 0 && usable[site] > 0)
            cost += problem->costs[site] * MIN(left / usable[site], 1);
        left -= usable[site];
    }
    return less_sum_error(cost, cost);
}

static SitePlan plan_without_idle_sites(const SiteProblem *problem, const Question *question, Answer answer)
{
    bool *is_needed = COPY(problem->required, problem->travel->site_count);
    for (int i = 0; i < answer.visits.count; i++)
        is_needed[answer.visits.items[i].site] = true;
    answer.sites = flagged_indices(is_needed, problem->travel->site_count);
    return answer_as_site_plan(question, &answer);
}

static Ints medians_without_capacity(const SiteProblem *problem, int p, SiteMethod method, double *bound)
{
    /* It outlives the scope, whose end frees the solver's lists. */
    closest_sites(problem->travel);
    Ints sites = ints_with_room(1);
    Scope scope = scope_open();
    double deadline = run_shorten(TIME_SHARE_FOR_START);
    MedianSolver solver = start_medians(problem, p, method);
    if (method == SITES_AUTO || method == SITES_LOCAL_SEARCH)
        improve_medians(&solver, method, ROUNDS_FOR_START);
    run_restore(deadline);
    ASSIGN(sites, solver.medians.sites);
    *bound = solver.medians.best.bound;
    scope_close(scope);
    return sites;
}

static void offer_sites(FacilityModel *model, FacilityPlan *plan, const Ints *sites)
{
    Servings servings = {0};
    Random random = {current_run->seed};
    if (serve_from_sites(model, sites, &random, SERVING_WORK_PER_POINT * (int64_t)model->demand_count,
                         &servings))
        facility_offer(model, plan, sites, &servings);
    memory_free(servings.items);
}

SitePlan medians_under_capacity(const SiteProblem *problem, int p, SiteMethod method)
{
    int site_count = problem->travel->site_count;
    Question question = question_within(LOCATE_COST, problem, INFINITY);
    question.costs = NEW(double, site_count);
    question.max_sites = p;
    run_phase("construct");
    Ints start = {0};
    double bound = 0;
    if (p < site_count) {
        start = medians_without_capacity(problem, p, method, &bound);
    } else {
        /* Opening a site costs nothing, so only the assignment is left to choose. */
        Ints all = flagged_indices(NULL, site_count);
        question.required = flags_of(&all, site_count);
    }
    refuse_oversized_points(problem, INFINITY);
    refuse_too_little_room(problem, usable_capacities(problem, NULL), p);

    run_phase("allocate");
    detail_text("best_found_by", "construction");
    SiteRules rules = rules_of_question(&question);
    FacilityModel *model = model_of_question(&question, &rules);
    FacilityPlan best = facility_plan_new(model);
    incumbent_bound(&best.best, bound);
    if (start.count > 0)
        offer_sites(model, &best, &start);
    solve_facilities(model, &best, planner_options_of(method));
    if (!facility_plan_exists(&best))
        fail_unserved(&question, incumbent_is_proven(&best.best));

    run_phase("assign");
    Answer answer = answer_of_plan(&question, &best);
    tidy_answer(&question, &rules, &answer);
    Incumbent tidied = incumbent_new(MINIMISE, 0, model->step);
    incumbent_offer(&tidied, answer_objective(&question, &answer));
    incumbent_bound(&tidied, best.best.bound);
    answer.outcome = incumbent_outcome(&tidied);
    SitePlan plan = plan_without_idle_sites(problem, &question, answer);
    verify_medians(problem, &plan, p);
    return plan;
}

static SiteMethod site_method_of(CoverMethod method)
{
    refuse_structured_method(method, "capacities");
    switch (method) {
    case COVER_AUTO:
        return SITES_AUTO;
    case COVER_GREEDY:
        return SITES_GREEDY;
    case COVER_MIP:
        return SITES_MIP;
    default:
        return SITES_LOCAL_SEARCH;
    }
}

SitePlan cover_under_capacity(const SiteProblem *problem, const Lists *reach, double radius, int times,
                              CoverMethod method)
{
    if (times > 1)
        fail(FAILURE_UNSUPPORTED, "Leave the column \"capacity\" out, or use times => 1.",
             "cover_points cannot honour capacities with times above 1");
    SiteMethod general = site_method_of(method);
    const double *usable = usable_capacities(problem, reach);
    refuse_oversized_points(problem, radius);
    refuse_too_little_room(problem, usable, INT_MAX);
    Question question = question_within(LOCATE_COVER, problem, radius);
    question.known_bound = cost_of_room(problem, usable);
    SitePlan plan = plan_without_idle_sites(problem, &question, solve_question(&question, general));
    verify_site_cover(problem, &plan, radius, times);
    return plan;
}

SitePlan max_cover_under_capacity(const SiteProblem *problem, double radius, int max_sites, double budget,
                                  CoverMethod method)
{
    Question question = question_within(LOCATE_MAX_COVER, problem, radius);
    question.max_sites = max_sites;
    question.budget = budget;
    SitePlan plan =
        plan_without_idle_sites(problem, &question, solve_question(&question, site_method_of(method)));
    verify_partial_site_cover(problem, &plan, radius, max_sites, budget);
    return plan;
}
