/*
 * The check drives each course link by link, and so does not rely on the gaps by which the search judged
 * lines.
 */
#include "refuelling/check.h"

#include "base/sort.h"

static bool is_needed(RefuelModel *model, int site, const bool *is_served)
{
    bool is_lost = false;
    model->best_sites[site] = false;
    for (int i = 0; i < list_size(&model->journeys_at, site) && !is_lost; i++) {
        int journey = list_items(&model->journeys_at, site)[i];
        poll_at(i);
        is_lost = is_served[journey] && !journey_is_served(model, journey, model->best_sites);
    }
    model->best_sites[site] = true;
    return is_lost;
}

static bool *served_journeys(RefuelModel *model)
{
    bool *is_served = NEW(bool, model->journey_count);
    for (int journey = 0; journey < model->journey_count; journey++) {
        poll_at(journey);
        is_served[journey] = journey_is_served(model, journey, model->best_sites);
    }
    return is_served;
}

/* The dearest go first. */
static void close_idle_sites(RefuelModel *model)
{
    const RefuelProblem *problem = model->problem;
    const bool *is_served = served_journeys(model);
    const int *order = order_by(problem->site_costs, model->site_count);
    for (int i = model->site_count - 1; i >= 0; i--) {
        int site = order[i];
        host_poll();
        if (model->best_sites[site] && !problem->is_required[site])
            model->best_sites[site] = is_needed(model, site, is_served);
    }
    bool *is_open = COPY(model->best_sites, model->site_count);
    offer_stations(model, is_open);
}

/* Per journey, the open sites at which it can fill up on a way that works; none unless it is served. */
static Lists stations_used(RefuelModel *model)
{
    const bool *is_served = served_journeys(model), *is_open = model->best_sites;
    Drive lenient = drive_new(MIN(model->drive.reach * (1 + CHECK_TOLERANCE), DBL_MAX), model->site_count);
    Drive strict = drive_new(model->drive.reach * (1 - CHECK_TOLERANCE), model->site_count);
    Lists used = lists_new();
    for (int journey = 0; journey < model->journey_count; journey++) {
        bool is_left_out = !is_served[journey];
        poll_at(journey);
        for (int way = 0; way < model->course_count; way++) {
            const Course *course = &model->journeys[journey].courses[way];
            if (!is_served[journey]) {
                is_left_out &= drive_forwards(&strict, course, is_open);
                continue;
            }
            verify(drive_forwards(&lenient, course, is_open), "a served flow stays in range");
            drive_backwards(&lenient, course, is_open);
            for (int at = 0; at < course->halt_count; at++)
                if (is_open[course->halts[at].site] && can_get_to(&lenient, course, at) &&
                    can_finish_from(&lenient, course, at))
                    lists_add(&used, course->halts[at].site);
        }
        verify(!is_left_out, "every flow that stays in range is served");
        lists_close(&used);
    }
    return used;
}

static Lists flows_at_sites(RefuelModel *model)
{
    Lists used = stations_used(model), by_flow = lists_new();
    for (int flow = 0; flow < model->problem->flow_count; flow++) {
        int journey = model->journey_of[flow];
        poll_at(flow);
        if (journey != NONE)
            APPEND(by_flow.entries, list_items(&used, journey), list_size(&used, journey));
        lists_close(&by_flow);
    }
    return lists_transpose(&by_flow, model->site_count);
}

static void check_rows(const RefuelModel *model, RefuelPlan *plan)
{
    const RefuelProblem *problem = model->problem;
    const bool *is_covered = flags_of(&plan->covers.entries, problem->flow_count);
    long double served = 0, reachable = 0, cost = 0;
    bool serves_all = true;
    for (int flow = 0; flow < problem->flow_count; flow++) {
        if (model->journey_of[flow] == NONE)
            continue;
        reachable += problem->weights[flow];
        served += is_covered[flow] ? problem->weights[flow] : 0;
        serves_all &= is_covered[flow] || problem->weights[flow] == 0;
    }
    for (int i = 0; i < plan->sites.count; i++)
        cost += problem->site_costs[plan->sites.items[i]];
    for (int site = 0; site < model->site_count; site++)
        verify(model->best_sites[site] || !problem->is_required[site], "every required site is chosen");
    verify(plan->sites.count <= problem->max_sites, "the sites keep to max_sites");
    verify(cost <= problem->budget * (1 + CHECK_TOLERANCE), "the sites keep to the budget");
    if (problem->seeks_share)
        verify(problem->coverage == 1 ? serves_all
                                      : served >= problem->coverage * reachable * (1 - CHECK_TOLERANCE),
               "the share is served");
    verify_objective(plan->outcome.objective, (double)(problem->seeks_share ? cost : served));
    plan->served_weight = (double)served;
    plan->reachable_weight = (double)reachable;
}

RefuelPlan checked_refuel_plan(RefuelModel *model)
{
    close_idle_sites(model);
    RefuelPlan plan = {.sites = flagged_indices(model->best_sites, model->site_count),
                       .covers = lists_new(),
                       .outcome = incumbent_outcome(&model->best)};
    Lists flows = flows_at_sites(model);
    for (int i = 0; i < plan.sites.count; i++)
        lists_append(&plan.covers, list_items(&flows, plan.sites.items[i]),
                     list_size(&flows, plan.sites.items[i]));
    check_rows(model, &plan);
    return plan;
}
