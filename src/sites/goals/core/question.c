#include "sites/goals/core/question.h"

const char *const LOCATE_GOALS[] = {"cost", "cover", "max_cover", "backup", NULL};

Question question_new(LocateGoal goal, const SiteProblem *problem, const int64_t *site_ids)
{
    int site_count = problem->travel->site_count;
    const double *unlimited = doubles_filled(site_count, INFINITY);
    return (Question){.goal = goal,
                      .travel = problem->travel,
                      .site_ids = site_ids,
                      .demand_ids = problem->demand_ids,
                      .costs = problem->costs,
                      .min_loads = NEW(double, site_count),
                      .capacities = problem->capacities ? problem->capacities : unlimited,
                      .radii = unlimited,
                      .required = problem->required,
                      .existing = NEW(bool, site_count),
                      .weights = problem->weights,
                      .loads = problem->weights,
                      .penalties = doubles_filled(problem->travel->demand_count, INFINITY),
                      .max_sites = INT_MAX,
                      .max_new = INT_MAX,
                      .budget = INFINITY,
                      .cost_per_distance = 1,
                      .quotas = {.of_site = ints_filled(site_count, NONE)}};
}

bool question_must_serve(const Question *question, int demand)
{
    if (question->goal == LOCATE_MAX_COVER)
        return false;
    if (question->has_coverage && question->coverage == 1 && question->weights[demand] > 0)
        return true;
    if (question->goal == LOCATE_COST)
        return isinf(question->penalties[demand]);
    return !question->has_coverage;
}

double question_needed_weight(const Question *question)
{
    if (!question->has_coverage || question->goal == LOCATE_MAX_COVER)
        return 0;
    return question->coverage * doubles_sum(question->weights, question->travel->demand_count);
}

bool question_has_load_limits(const Question *question)
{
    for (int site = 0; site < question->travel->site_count; site++)
        if (isfinite(question->capacities[site]) || question->min_loads[site] > 0)
            return true;
    return false;
}

double question_widest_radius(const Question *question)
{
    double widest = 0;
    for (int site = 0; site < question->travel->site_count; site++)
        widest = MAX(widest, question->radii[site]);
    return widest;
}

bool question_keeps_apart(const Question *question, int site, int other)
{
    if (question->min_spacing == 0 || !(question_is_new(question, site) || question_is_new(question, other)))
        return false;
    const Place *first = &question->site_places[MIN(site, other)];
    const Place *second = &question->site_places[MAX(site, other)];
    double distance = space_distance(question->space, first, second);
    /* Sites that are the spacing apart in decimals keep to it. */
    double error = space_resolution(question->space, first->at, distance);
    return distance == 0 || limit_with_tolerance(distance) + error < question->min_spacing;
}

const KeyedVector *sites_that_reach(const Question *question, Nearby *nearby, int demand, double distance)
{
    KeyedVector *found = &nearby->found;
    nearby_search(nearby, demand, 0, travel_radius(question->travel, distance));
    int kept = 0;
    for (int i = 0; i < found->count; i++) {
        Keyed site = found->items[i];
        if (travel_reaches(question->travel, site.index, demand, site.key, question->radii[site.index]))
            found->items[kept++] = site;
    }
    found->count = kept;
    return found;
}

Keyed *nearest_that_reach(const Question *question, const Ints *sites)
{
    static const Keyed NO_SITE = {.key = INFINITY, .index = NONE};
    Travel *travel = question->travel;
    Keyed *nearest = sites ? nearest_sites(travel, sites) : COPY(closest_sites(travel), travel->demand_count);
    double widest = question_widest_radius(question);
    Scope scope = scope_open();
    Nearby nearby = nearby_new(travel, sites);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        poll_at(demand);
        int site = nearest[demand].index;
        if (site == NONE || travel_reaches(travel, site, demand, nearest[demand].key, question->radii[site]))
            continue;
        nearest[demand] = NO_SITE;
        if (question->radii[site] < widest && sites_that_reach(question, &nearby, demand, widest)->count > 0)
            nearest[demand] = nearby.found.items[0];
    }
    scope_close(scope);
    return nearest;
}
