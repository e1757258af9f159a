/*
 * Two problems in turn: the most weight, and then the least weighted distance among the allocations that
 * serve at least the weight that was found. The flow in shares bounds the first.
 *
 * The best allocation serves at least that weight too, so a bound on the second problem holds for it, whether
 * or not the first was proven. Only the proof of both makes an allocation optimal.
 *
 * Invariant: the answer keeps to the capacities, and its weight never falls by more than rounding.
 */
#include "sites/allocation/whole_points.h"

#include "sites/goals/core/translation.h"
#include "sites/goals/tidy.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/strategy.h"

enum { PACKING_WORK_PER_POINT = 2000 };

/* The model of weight alone lists every pair in reach, at 12 bytes each. */
enum { MOST_PAIRS_FOR_WEIGHT = 4000000 };

/* Serving everyone is worth a second flow after the deadline, if that is brief. */
enum { MOST_PAIRS_PAST_DEADLINE = 200000 };

static const double TIME_SHARE_FOR_WEIGHT = 0.5;

typedef struct {
    const Question *question;
    FacilityModel *ways;
    SiteMethod method;
    Answer answer;
    Incumbent weight; /* of the answer */
} WholePoints;

static bool can_be_served(const FacilityModel *model, int demand)
{
    return model->options[demand].count > 0 || model->options[demand].beyond < INFINITY;
}

/* Per unit of weight that could be served. */
static void set_penalty(FacilityModel *model, double penalty)
{
    for (int demand = 0; demand < model->demand_count; demand++) {
        bool counts = model->weights[demand] > 0 && can_be_served(model, demand);
        model->penalties[demand] = counts ? penalty * model->weights[demand] : 0;
    }
}

static bool serves_all(const FacilityModel *model, const Answer *answer)
{
    double *served = NEW(double, model->demand_count);
    for (int i = 0; i < answer->visits.count; i++)
        served[answer->visits.items[i].demand] += answer->visits.items[i].share;
    bool is_all = true;
    for (int demand = 0; demand < model->demand_count; demand++)
        is_all &=
            served[demand] >= 1 - SUM_ERROR || model->weights[demand] == 0 || !can_be_served(model, demand);
    memory_free(served);
    return is_all;
}

/* Moves points to nearer sites with room, and serves those that still fit. */
static void fill_up(const WholePoints *points, Answer *answer)
{
    Question most_weight = *points->question;
    most_weight.goal = LOCATE_MAX_COVER;
    tidy_answer(&most_weight, &points->ways->rules, answer);
}

static void keep_if_heavier(WholePoints *points, Answer answer)
{
    fill_up(points, &answer);
    bool is_heavier = incumbent_offer(&points->weight, answer_served_weight(points->question, &answer));
    /* A sum can hide a light point beside a heavy one. */
    if (is_heavier || serves_all(points->ways, &answer))
        points->answer = answer;
}

static Answer without_shared_points(const Answer *shared)
{
    Answer answer = {.sites = shared->sites};
    for (int i = 0; i < shared->visits.count; i++)
        if (shared->visits.items[i].share == 1)
            PUSH(answer.visits, shared->visits.items[i]);
    return answer;
}

/* Each visit costs its weight times `base` plus `rate` times its distance. */
static FacilityPlan plan_of_answer(FacilityModel *model, const Answer *answer, double base, double rate)
{
    FacilityPlan plan = facility_plan_new(model);
    Servings servings = {0};
    for (int i = 0; i < answer->visits.count; i++) {
        Visit visit = answer->visits.items[i];
        double cost = model->weights[visit.demand] * (base + rate * visit.distance);
        PUSH(servings, (Serving){.demand = visit.demand, .site = visit.site, .share = 1, .cost = cost});
    }
    facility_offer(model, &plan, &answer->sites, &servings);
    memory_free(servings.items);
    return plan;
}

static void pack_at_penalty(WholePoints *points, double penalty)
{
    FacilityModel *ways = points->ways;
    set_penalty(ways, penalty);
    FacilityPlan plan = {.open = points->answer.sites};
    Random random = {current_run->seed};
    int64_t work = points->method == SITES_GREEDY ? 0 : PACKING_WORK_PER_POINT * (int64_t)ways->demand_count;
    if (serve_from_sites(ways, &plan.open, &random, work, &plan.servings))
        keep_if_heavier(points, answer_of_plan(points->question, &plan));
}

/* More than a chain of moves through all sites costs, if its points weigh the same. */
static double high_penalty(const Question *question)
{
    double longest = MIN(question_widest_radius(question), question->travel->longest);
    return longest > 0 ? longest * (2 + question->travel->site_count) : 1;
}

/* Unlike a search for weight alone, this one keeps the ways short. It proves nothing. */
static void search_at_high_penalty(WholePoints *points, int rounds)
{
    FacilityModel *ways = points->ways;
    double step = ways->step;
    ways->step = 0;
    set_penalty(ways, high_penalty(points->question));
    FacilityPlan plan = plan_of_answer(ways, &points->answer, 0, 1);
    solve_facilities(ways, &plan,
                     (PlannerOptions){.method = SITES_LOCAL_SEARCH, .rounds = rounds, .is_nested = true});
    ways->step = step;
    if (facility_plan_exists(&plan))
        keep_if_heavier(points, answer_of_plan(points->question, &plan));
}

static bool has_few_pairs(const Question *question)
{
    Scope scope = scope_open();
    Nearby nearby = nearby_new(question->travel, NULL);
    double widest = question_widest_radius(question);
    int64_t pairs = 0;
    for (int demand = 0; demand < question->travel->demand_count && pairs <= MOST_PAIRS_FOR_WEIGHT;
         demand++) {
        pairs += sites_that_reach(question, &nearby, demand, widest)->count;
        host_poll();
    }
    scope_close(scope);
    return pairs <= MOST_PAIRS_FOR_WEIGHT;
}

static void solve_for_weight_alone(WholePoints *points)
{
    Question most_weight = *points->question;
    most_weight.goal = LOCATE_MAX_COVER;
    FacilityModel *model = model_of_question(&most_weight, &points->ways->rules);
    for (int demand = 0; demand < model->demand_count; demand++)
        if (!can_be_served(points->ways, demand))
            facility_set_options(model, demand, NULL, 0, INFINITY);
    FacilityPlan plan = plan_of_answer(model, &points->answer, -1, 0);
    incumbent_bound(&plan.best, -points->weight.bound);
    PlannerOptions options = planner_options_of(points->method);
    options.is_negated = true;
    solve_facilities(model, &plan, options);
    if (facility_plan_exists(&plan))
        keep_if_heavier(points, answer_of_plan(points->question, &plan));
    incumbent_bound(&points->weight, -plan.best.bound);
}

static bool weight_suffices(const WholePoints *points)
{
    return incumbent_is_proven(&points->weight) ||
           (current_run->gap > 0 && outcome_suffices(incumbent_outcome(&points->weight)));
}

static void search_for_weight(WholePoints *points)
{
    bool can_list_pairs = has_few_pairs(points->question);
    if (points->method != SITES_MIP)
        search_at_high_penalty(points, can_list_pairs ? brief_rounds(points->ways)
                                                      : planner_options_of(points->method).rounds);
    if (can_list_pairs && !weight_suffices(points) && !out_of_time())
        solve_for_weight_alone(points);
}

static void serve_most_weight(WholePoints *points, bool fits_in_shares)
{
    run_phase("pack");
    if (fits_in_shares && (points->ways->listed_pairs <= MOST_PAIRS_PAST_DEADLINE || !out_of_time()))
        pack_at_penalty(points, INFINITY);
    if (!weight_suffices(points) && !out_of_time())
        pack_at_penalty(points, high_penalty(points->question));
    if (weight_suffices(points) || points->method == SITES_GREEDY || out_of_time())
        return;
    double deadline = run_shorten(TIME_SHARE_FOR_WEIGHT);
    search_for_weight(points);
    points->answer.was_cut_short = current_run->hit_deadline;
    run_restore(deadline);
}

/* Returns the bound. `known_bound` holds for all allocations that are at least as heavy as the answer. */
static double shorten_ways(WholePoints *points, double known_bound)
{
    FacilityModel *ways = points->ways;
    bool is_all = serves_all(ways, &points->answer);
    set_penalty(ways, is_all ? INFINITY : 0);
    if (!is_all)
        ways->least_served = answer_served_weight(points->question, &points->answer) * (1 - LIMIT_TOLERANCE);
    FacilityPlan plan = plan_of_answer(ways, &points->answer, 0, 1);
    incumbent_bound(&plan.best, known_bound);
    double before = plan.best.objective;
    if (!out_of_time())
        solve_facilities(ways, &plan, planner_options_of(points->method));
    if (plan.best.objective < before) {
        points->answer.visits = answer_of_plan(points->question, &plan).visits;
        fill_up(points, &points->answer);
        incumbent_offer(&points->weight, answer_served_weight(points->question, &points->answer));
    }
    return plan.best.bound;
}

Answer allocate_whole_points(const Question *question, FacilityModel *model, Transport flow,
                             const Answer *shared, SiteMethod method)
{
    double total = doubles_sum(question->weights, model->demand_count);
    double step = common_step(question->weights, model->demand_count);
    WholePoints points = {.question = question,
                          .ways = model,
                          .method = method,
                          .weight = incumbent_new(MAXIMISE, total, step)};
    detail_set("split_weight", flow.weight);
    detail_text("best_found_by", "rounding");
    incumbent_bound(&points.weight, flow.weight * (1 + 2 * LOAD_TOLERANCE));
    keep_if_heavier(&points, without_shared_points(shared));
    bool fits_in_shares = serves_all(model, shared);
    serve_most_weight(&points, fits_in_shares);
    double bound = shorten_ways(&points, serves_all(model, &points.answer) ? flow.bound : 0);

    Incumbent best = incumbent_new(MINIMISE, 0, model->step);
    incumbent_offer(&best, answer_objective(question, &points.answer));
    incumbent_bound(&best, bound);
    points.answer.outcome = incumbent_outcome(&best);
    points.answer.is_provisional = !incumbent_is_proven(&points.weight);
    current_run->hit_deadline |= points.answer.was_cut_short;
    detail_set("served_weight_bound", points.weight.bound);
    return points.answer;
}
