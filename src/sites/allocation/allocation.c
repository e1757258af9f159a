/*
 * Serves the most weight, and among the ways to do that takes the one with the least sum of weight times
 * distance. The nearest sites are optimal if they have room. Otherwise a minimum-cost flow is, if points may
 * be shared or it happens to share none. What is left is a packing problem: see whole_points.c.
 */
#include "sites/allocation/allocation.h"

#include "base/id_name.h"
#include "sites/allocation/whole_points.h"
#include "sites/goals/check.h"
#include "sites/goals/core/translation.h"
#include "sites/goals/refusals/no_plan.h"

Question allocation_question(const SiteProblem *problem, const int64_t *site_ids)
{
    const Travel *travel = problem->travel;
    Question question = question_new(LOCATE_COST, problem, site_ids);
    Ints all = flagged_indices(NULL, travel->site_count);
    question.required = flags_of(&all, travel->site_count);
    question.costs = NEW(double, travel->site_count);
    question.penalties = NEW(double, travel->demand_count);
    return question;
}

double *loads_of_sites(const Question *question, const Visits *visits)
{
    double *loads = NEW(double, question->travel->site_count);
    for (int i = 0; i < visits->count; i++)
        loads[visits->items[i].site] += visits->items[i].share * question->loads[visits->items[i].demand];
    return loads;
}

static Answer send_to_nearest(const Question *question, const Keyed *nearest)
{
    Answer answer = {.sites = flagged_indices(NULL, question->travel->site_count)};
    for (int demand = 0; demand < question->travel->demand_count; demand++) {
        Keyed site = nearest[demand];
        if (site.index != NONE)
            PUSH(answer.visits,
                 (Visit){.demand = demand, .site = site.index, .share = 1, .distance = site.key});
    }
    answer_put_in_order(question, &answer);
    double cost = answer_objective(question, &answer);
    answer.outcome = (Outcome){.objective = cost, .bound = cost};
    return answer;
}

static bool has_room(const Question *question, const Visits *visits)
{
    const double *loads = loads_of_sites(question, visits);
    for (int site = 0; site < question->travel->site_count; site++)
        if (!load_fits(loads[site], question->capacities[site]))
            return false;
    return true;
}

/* Empties the lists of the points that no site can take, which the flow would otherwise serve in parts. */
static void rule_out_points(const Question *question, const Keyed *nearest, FacilityModel *model)
{
    int oversized = 0, first = NONE;
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        if (nearest[demand].index != NONE) {
            if (question->is_split ||
                load_fits(question->loads[demand], largest_capacity(question, model, demand)))
                continue;
            if (oversized++ == 0)
                first = demand;
        }
        facility_set_options(model, demand, NULL, 0, INFINITY);
    }
    if (oversized > 0)
        host_notice(
            formatted("%d of the demand points %s larger than any capacity in reach, starting with id %s",
                      oversized, oversized == 1 ? "is" : "are", id_name(question->demand_ids[first])),
            "Pass split => true to share a point among sites, or to serve a part of it.");
}

static bool shares_a_point(const Servings *servings)
{
    for (int i = 0; i < servings->count; i++)
        if (servings->items[i].share != 1)
            return true;
    return false;
}

static Answer allocate_under_capacity(const Question *question, const Keyed *nearest, SiteMethod method)
{
    run_phase("flow");
    SiteRules rules = rules_of_question(question);
    FacilityModel *model = model_of_question(question, &rules);
    rule_out_points(question, nearest, model);
    FacilityPlan shared = {.open = flagged_indices(NULL, model->site_count)};
    Transport flow = transport_serve_most(model, &shared.open, &shared.servings);
    detail_text("best_found_by", "flow");
    Answer answer = answer_of_plan(question, &shared);
    if (!question->is_split && shares_a_point(&shared.servings))
        return allocate_whole_points(question, model, flow, &answer, method);
    Incumbent best = incumbent_new(MINIMISE, 0, model->step);
    incumbent_offer(&best, answer_objective(question, &answer));
    incumbent_bound(&best, flow.bound);
    answer.outcome = incumbent_outcome(&best);
    return answer;
}

Answer solve_allocation(const Question *question, SiteMethod method)
{
    run_phase("assign");
    const Keyed *nearest = nearest_that_reach(question, NULL);
    Answer answer = send_to_nearest(question, nearest);
    detail_text("best_found_by", "nearest");
    if (!has_room(question, &answer.visits))
        answer = allocate_under_capacity(question, nearest, method);
    if (!answer.is_provisional)
        detail_set("served_weight_bound", answer_served_weight(question, &answer));
    run_phase("check");
    verify_answer(question, &answer);
    return answer;
}
