/*
 * Solves for the goal, and then spends a fixed effort on shorter ways among the plans that are as good. The
 * bound is that of the first solve, as the second keeps the objective or improves it.
 */
#include "sites/goals/locate.h"

#include "sites/goals/backup/backup.h"
#include "sites/goals/check.h"
#include "sites/goals/core/room.h"
#include "sites/goals/core/translation.h"
#include "sites/goals/hand_over.h"
#include "sites/goals/refusals/conflicts.h"
#include "sites/goals/refusals/no_plan.h"
#include "sites/goals/tidy.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/strategy.h"
#include "travel/nearby.h"

enum { SERVING_WORK_PER_POINT = 2000 };
/* Moving sites for shorter ways lists the pairs within the radius, and so many take about a second. */
enum { MOST_PAIRS_TO_SHORTEN = 5000000, POINTS_TO_SAMPLE = 200 };

/* Under load limits a cover is blind to distance, so time is kept for the ways; likewise for the backup. */
static const double TIME_SHARE_BEFORE_WAYS = 0.9, TIME_SHARE_BEFORE_BACKUP = 0.6;

static Answer solve_as_facilities(const Question *question, const SiteRules *rules, SiteMethod method)
{
    detail_text("engine", "facility");
    run_phase("matrix");
    FacilityModel *model = model_of_question(question, rules);
    refuse_conflicting_loads(question, model);
    FacilityPlan plan = facility_plan_new(model);
    if (question->goal == LOCATE_COVER)
        incumbent_bound(&plan.best, question->known_bound);
    if (question->goal == LOCATE_MAX_COVER)
        incumbent_bound(&plan.best, -most_weight_in_room(model));
    if (question->goal == LOCATE_COVER && !question->has_coverage)
        start_from_plain_cover(model, &plan, method);
    PlannerOptions options = planner_options_of(method);
    options.offset = question->fixed_penalty;
    options.is_negated = question_maximises(question);
    double deadline = current_run->deadline;
    if (question->goal != LOCATE_COST && facility_has_load_limits(model))
        run_shorten(TIME_SHARE_BEFORE_WAYS);
    solve_facilities(model, &plan, options);
    bool was_cut_short = current_run->hit_deadline;
    run_restore(deadline);
    if (!facility_plan_exists(&plan) && was_cut_short && !out_of_time())
        solve_facilities(model, &plan, options);
    if (!facility_plan_exists(&plan) && question->refuse)
        question->refuse(question, incumbent_is_proven(&plan.best));
    if (!facility_plan_exists(&plan))
        refuse_without_plan(question, incumbent_is_proven(&plan.best));

    run_phase("assign");
    Answer answer = answer_of_plan(question, &plan);
    double sign = options.is_negated ? -1 : 1;
    answer.outcome = (Outcome){.objective = sign * plan.best.objective + options.offset,
                               .bound = sign * plan.best.bound + options.offset};
    answer.was_cut_short = was_cut_short;
    return answer;
}

/* Takes the objective from the rows, after a step that may have improved it. */
static void restate_outcome(const Question *question, Answer *answer)
{
    Sense sense = question_maximises(question) ? MAXIMISE : MINIMISE;
    double claimed = answer->outcome.objective, objective = answer_objective(question, answer);
    if (sense * objective > sense * claimed)
        verify_objective(claimed, objective);
    double total_weight = doubles_sum(question->weights, question->travel->demand_count);
    Incumbent best = incumbent_new(sense, sense == MAXIMISE ? total_weight : 0, 0);
    incumbent_offer(&best, objective);
    incumbent_bound(&best, answer->outcome.bound);
    answer->outcome = incumbent_outcome(&best);
    run_report(answer->outcome);
}

static Answer solve_by_any_engine(const Question *question, const SiteRules *rules, SiteMethod method)
{
    Answer answer = {0};
    if (hand_over(question, rules, method, &answer)) {
        if (site_rules_allow(rules, &answer.sites))
            return answer;
        bool is_proven = is_beyond_rules(question, rules, answer.outcome.bound);
        if (is_proven || out_of_time())
            refuse_dear_cover(question, &answer.sites, is_proven);
    }
    return solve_as_facilities(question, rules, method);
}

static Answer solve_for_goal(const Question *question, const SiteRules *rules, SiteMethod method)
{
    Answer answer = solve_by_any_engine(question, rules, method);
    run_phase("assign");
    tidy_answer(question, rules, &answer);
    restate_outcome(question, &answer);
    return answer;
}

static void offer_answer(FacilityModel *ways, FacilityPlan *plan, const Answer *answer)
{
    Servings servings = {0};
    for (int i = 0; i < answer->visits.count; i++) {
        Visit visit = answer->visits.items[i];
        PUSH(servings, (Serving){.demand = visit.demand,
                                 .site = visit.site,
                                 .share = visit.share,
                                 .cost = ways->weights[visit.demand] * visit.distance});
    }
    facility_offer(ways, plan, &answer->sites, &servings);
    memory_free(servings.items);
}

static void serve_anew(FacilityModel *ways, FacilityPlan *plan, const Ints *sites)
{
    Servings servings = {0};
    RESERVE(servings, 1);
    Random random = {current_run->seed};
    if (serve_from_sites(ways, sites, &random, SERVING_WORK_PER_POINT * (int64_t)ways->demand_count,
                         &servings))
        facility_offer(ways, plan, sites, &servings);
    memory_free(servings.items);
}

/* Judging by a sample. Under load limits the pairs were listed for the goal already. */
static bool has_too_many_pairs(const Question *question)
{
    Travel *travel = question->travel;
    double radius = question_widest_radius(question), count = travel->demand_count;
    if (count * travel->site_count <= MOST_PAIRS_TO_SHORTEN || isinf(radius) ||
        question_has_load_limits(question))
        return false;
    Scope scope = scope_open();
    Nearby nearby = nearby_new(travel, NULL);
    double pairs = 0;
    for (int i = 0; i < POINTS_TO_SAMPLE; i++) {
        nearby_search(&nearby, (int)(count * i / POINTS_TO_SAMPLE), 0, radius);
        pairs += nearby.found.count;
    }
    scope_close(scope);
    return pairs * count / POINTS_TO_SAMPLE > MOST_PAIRS_TO_SHORTEN;
}

static void shorten_ways(const Question *question, const SiteRules *rules, SiteMethod method, Answer *answer)
{
    bool may_move_sites = method != SITES_GREEDY && !out_of_time() && !has_too_many_pairs(question);
    if (answer->visits.count == 0 || !(may_move_sites || question_has_load_limits(question)))
        return;
    run_phase("shorten");
    FacilityModel *ways = model_of_ways(question, rules, answer);
    FacilityPlan plan = facility_plan_new(ways);
    offer_answer(ways, &plan, answer);
    double before = plan.best.objective;
    if (facility_has_load_limits(ways) && !incumbent_is_proven(&plan.best))
        serve_anew(ways, &plan, &answer->sites);
    if (may_move_sites && facility_plan_exists(&plan))
        solve_facilities(ways, &plan,
                         (PlannerOptions){.method = method == SITES_MIP ? SITES_AUTO : method,
                                          .rounds = brief_rounds(ways),
                                          .is_nested = true});
    if (!(plan.best.objective < before))
        return;
    Answer shorter = answer_of_plan(question, &plan);
    answer->sites = shorter.sites;
    answer->visits = shorter.visits;
    tidy_answer(question, rules, answer);
    restate_outcome(question, answer);
}

static Answer solve_for_backup(const Question *question, const SiteRules *rules, SiteMethod method)
{
    INVARIANT(!question_has_load_limits(question));
    Question plain = *question;
    plain.goal = LOCATE_COVER;
    double deadline = run_shorten(TIME_SHARE_BEFORE_BACKUP);
    Answer cover = solve_for_goal(&plain, rules, method);
    bool was_cut_short = current_run->hit_deadline;
    run_restore(deadline);
    Answer answer = best_backup(model_of_ways(question, rules, &cover), &cover.sites, method);
    answer.was_cut_short |= was_cut_short;
    run_phase("assign");
    tidy_answer(question, rules, &answer);
    Outcome cost = {.objective = answer_site_cost(question, &answer), .bound = cover.outcome.bound};
    answer.is_provisional = !outcome_is_optimal(cost);
    detail_set("cost", cost.objective);
    detail_set("cost_bound", answer.is_provisional ? cost.bound : cost.objective);
    return answer;
}

Answer solve_question(const Question *question, SiteMethod method)
{
    refuse_conflicting_rules(question);
    SiteRules rules = rules_of_question(question);
    Answer answer;
    if (question->goal == LOCATE_BACKUP)
        answer = solve_for_backup(question, &rules, method);
    else
        answer = solve_for_goal(question, &rules, method);
    if (question->goal == LOCATE_COVER || question->goal == LOCATE_MAX_COVER)
        shorten_ways(question, &rules, method, &answer);
    current_run->hit_deadline |= answer.was_cut_short;
    verify_answer(question, &answer);
    return answer;
}
