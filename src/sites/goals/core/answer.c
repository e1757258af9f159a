#include "sites/goals/core/answer.h"

/* Stable, so that two of these sort by two keys. */
static void group_visits(Visits *visits, bool by_site, int group_count)
{
    Scope scope = scope_open();
    const Visit *before = COPY(visits->items, visits->count);
    int *groups = NEW(int, visits->count);
    for (int i = 0; i < visits->count; i++) {
        groups[i] = by_site ? before[i].site : before[i].demand;
        if (before[i].share <= 0)
            groups[i] = NONE;
    }
    Lists grouped = lists_by_group(groups, visits->count, group_count);
    visits->count = grouped.entries.count;
    for (int i = 0; i < visits->count; i++)
        visits->items[i] = before[grouped.entries.items[i]];
    scope_close(scope);
}

void answer_put_in_order(const Question *question, Answer *answer)
{
    sort_ints(answer->sites.items, answer->sites.count);
    group_visits(&answer->visits, false, question->travel->demand_count);
    group_visits(&answer->visits, true, question->travel->site_count);
}

int *answer_row_starts(const Answer *answer)
{
    int *starts = NEW(int, answer->sites.count + 1), end = 0;
    for (int row = 0; row < answer->sites.count; row++) {
        while (end < answer->visits.count && answer->visits.items[end].site == answer->sites.items[row])
            end++;
        starts[row + 1] = end;
    }
    verify(end == answer->visits.count, "only open sites serve");
    return starts;
}

static void measure_visits(const Question *question, Answer *answer)
{
    Scope scope = scope_open();
    Visit *visits = answer->visits.items;
    const int *starts = answer_row_starts(answer);
    int *demand = NEW(int, answer->visits.count);
    double *distances = NEW(double, answer->visits.count);
    for (int i = 0; i < answer->visits.count; i++)
        demand[i] = visits[i].demand;
    for (int row = 0; row < answer->sites.count; row++) {
        int first = starts[row], count = starts[row + 1] - first;
        travel_between(question->travel, answer->sites.items[row], demand + first, count, distances + first);
        poll_at(row);
    }
    for (int i = 0; i < answer->visits.count; i++)
        visits[i].distance = distances[i];
    scope_close(scope);
}

Answer answer_of_plan(const Question *question, const FacilityPlan *plan)
{
    Answer answer = {.visits.items = NEW(Visit, 0)};
    ASSIGN(answer.sites, plan->open);
    for (int i = 0; i < plan->servings.count; i++) {
        Serving serving = plan->servings.items[i];
        PUSH(answer.visits, (Visit){.demand = serving.demand, .site = serving.site, .share = serving.share});
    }
    answer_put_in_order(question, &answer);
    measure_visits(question, &answer);
    return answer;
}

double answer_site_cost(const Question *question, const Answer *answer)
{
    double cost = 0;
    for (int row = 0; row < answer->sites.count; row++)
        cost += question->costs[answer->sites.items[row]];
    return cost;
}

double answer_served_weight(const Question *question, const Answer *answer)
{
    double weight = 0;
    for (int i = 0; i < answer->visits.count; i++)
        weight += answer->visits.items[i].share * question->weights[answer->visits.items[i].demand];
    return weight;
}

static double cost_of_service(const Question *question, const Answer *answer)
{
    double *served = NEW(double, question->travel->demand_count), ways = 0;
    for (int i = 0; i < answer->visits.count; i++) {
        Visit visit = answer->visits.items[i];
        served[visit.demand] += visit.share;
        ways += visit.share * question->weights[visit.demand] * visit.distance;
    }
    double cost = question->cost_per_distance * ways + question->fixed_penalty;
    for (int demand = 0; demand < question->travel->demand_count; demand++)
        if (served[demand] < 1 - SUM_ERROR && isfinite(question->penalties[demand]))
            cost += (1 - served[demand]) * question->weights[demand] * question->penalties[demand];
    memory_free(served);
    return cost;
}

static double weight_with_two_sites(const Question *question, const Ints *sites)
{
    Scope scope = scope_open();
    Nearby nearby = nearby_new(question->travel, sites);
    double widest = question_widest_radius(question), weight = 0;
    for (int demand = 0; sites->count > 1 && demand < question->travel->demand_count; demand++) {
        if (sites_that_reach(question, &nearby, demand, widest)->count > 1)
            weight += question->weights[demand];
        poll_at(demand);
    }
    scope_close(scope);
    return weight;
}

double answer_objective(const Question *question, const Answer *answer)
{
    switch (question->goal) {
    case LOCATE_COST:
        return answer_site_cost(question, answer) + cost_of_service(question, answer);
    case LOCATE_COVER:
        return answer_site_cost(question, answer);
    case LOCATE_MAX_COVER:
        return answer_served_weight(question, answer);
    default:
        return weight_with_two_sites(question, &answer->sites);
    }
}

SitePlan answer_as_site_plan(const Question *question, const Answer *answer)
{
    int *site_of = ints_filled(question->travel->demand_count, NONE);
    for (int i = 0; i < answer->visits.count; i++) {
        INVARIANT(answer->visits.items[i].share == 1);
        site_of[answer->visits.items[i].demand] = answer->visits.items[i].site;
    }
    return plan_by_assignment(&(SiteProblem){.travel = question->travel}, answer->sites, site_of,
                              answer->outcome);
}
