#include "sites/goals/check.h"

#include "geo/index.h"

static bool is_at_most(double sum, double limit)
{
    return sum <= limit * (1 + CHECK_TOLERANCE);
}

static bool is_at_least(double sum, double limit)
{
    return sum >= limit * (1 - CHECK_TOLERANCE);
}

static void verify_counts(const Question *question, const Ints *sites)
{
    const KindQuotas *quotas = &question->quotas;
    int *of_kind = NEW(int, quotas->count), new_sites = 0;
    for (int row = 0; row < sites->count; row++) {
        int site = sites->items[row];
        verify(row == 0 || sites->items[row - 1] < site, "no site is chosen twice");
        new_sites += question_is_new(question, site);
        if (quotas->of_site[site] != NONE)
            of_kind[quotas->of_site[site]]++;
    }
    const bool *is_open = flags_of(sites, question->travel->site_count);
    for (int site = 0; site < question->travel->site_count; site++)
        verify(is_open[site] || !question->required[site], "every required site is chosen");
    verify(sites->count <= question->max_sites, "at most max_sites are chosen");
    verify(new_sites <= question->max_new, "at most max_new sites are new");
    for (int kind = 0; kind < quotas->count; kind++)
        verify(quotas->least[kind] <= of_kind[kind] && of_kind[kind] <= quotas->most[kind],
               "every kind keeps to its quota");
}

static void verify_spacing(const Question *question, const Ints *sites)
{
    if (question->min_spacing == 0 || sites->count == 0)
        return;
    Place *places = NEW(Place, sites->count);
    for (int row = 0; row < sites->count; row++)
        places[row] = question->site_places[sites->items[row]];
    PointIndex index = index_build(question->space, places, sites->count);
    Ints near = {0};
    for (int row = 0; row < sites->count; row++) {
        host_poll();
        index_within(&index, &places[row], question->min_spacing, &near);
        for (int i = 0; i < near.count; i++)
            verify(near.items[i] == row ||
                       !question_keeps_apart(question, sites->items[row], sites->items[near.items[i]]),
                   "new sites keep to the spacing");
    }
}

/* Replaces the distances by those that it measures. */
static void replay_row(const Question *question, int site, Visit *visits, int count)
{
    int *demand = NEW(int, count);
    double *distances = NEW(double, count), load = 0;
    for (int i = 0; i < count; i++)
        demand[i] = visits[i].demand;
    travel_between(question->travel, site, demand, count, distances);
    double radius = question->radii[site] * (1 + CHECK_TOLERANCE);
    for (int i = 0; i < count; i++) {
        verify(i == 0 || demand[i - 1] < demand[i], "no site lists a point twice");
        verify(travel_reaches(question->travel, site, demand[i], distances[i], radius),
               "every site reaches its demand");
        verify(question->is_split ? visits[i].share > 0 : visits[i].share == 1, "every share is allowed");
        visits[i].distance = distances[i];
        load += visits[i].share * question->loads[demand[i]];
        poll_at(i);
    }
    verify(is_at_most(load, question->capacities[site]), "no site is over its capacity");
    verify(is_at_least(load, question->min_loads[site]), "no site is under its least load");
    memory_free(demand);
    memory_free(distances);
}

static void verify_service(const Question *question, const Answer *answer)
{
    double *served = NEW(double, question->travel->demand_count);
    for (int i = 0; i < answer->visits.count; i++)
        served[answer->visits.items[i].demand] += answer->visits.items[i].share;
    for (int demand = 0; demand < question->travel->demand_count; demand++) {
        verify(is_at_most(served[demand], 1), "no point is served more than once");
        verify(is_at_least(served[demand], question_must_serve(question, demand)),
               "every point that must be served is");
    }
    verify(is_at_least(answer_served_weight(question, answer), question_needed_weight(question)),
           "the share that coverage asks for is served");
}

void verify_answer(const Question *question, const Answer *answer)
{
    Scope scope = scope_open();
    verify_counts(question, &answer->sites);
    verify(is_at_most(answer_site_cost(question, answer), question->budget), "the sites keep to the budget");
    verify_spacing(question, &answer->sites);
    Answer replayed = *answer;
    replayed.visits.items = COPY(answer->visits.items, answer->visits.count);
    const int *starts = answer_row_starts(answer);
    for (int row = 0; row < answer->sites.count; row++) {
        replay_row(question, answer->sites.items[row], replayed.visits.items + starts[row],
                   starts[row + 1] - starts[row]);
        poll_at(row);
    }
    verify_service(question, &replayed);
    verify_objective(answer->outcome.objective, answer_objective(question, &replayed));
    scope_close(scope);
}
