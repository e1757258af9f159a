#include "stops/walking/plan.h"

/* Of the stands by their kerbs, so that each kerb's stretches are found once. */
static Lists rows_in_reach(Ground *ground, const Stands *stands)
{
    Lists rows = lists_new();
    Frontage frontage = {0};
    for (int i = 0; i < stands->count; i++) {
        Stand stand = stands->items[i];
        if (i == 0 || stand.kerb != stands->items[i - 1].kerb)
            frontage = ground_frontage(ground, stand.kerb);
        Frontage near = frontage_near(frontage, (Extent){stand.at, stand.at});
        for (int j = 0; j < near.count; j++)
            if (stretch_holds(near.stretches[j], stand.at))
                lists_add(&rows, near.stretches[j].point);
        lists_close(&rows);
        poll_at(i);
    }
    return rows;
}

static Stands in_kerb_order(const Stands *stands)
{
    double *kerbs = NEW(double, stands->count);
    for (int i = 0; i < stands->count; i++)
        kerbs[i] = stands->items[i].kerb;
    const int *order = order_by(kerbs, stands->count);
    Stands sorted = {0};
    for (int i = 0; i < stands->count; i++)
        PUSH(sorted, stands->items[order[i]]);
    return sorted;
}

static Keyed *in_route_order(const Stop *stops, int count)
{
    Keyed *order = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){stops[i].fraction, i};
    sort_keyed(order, count);
    for (int i = 0; i < count; i++)
        order[i].key = stops[order[i].index].track;
    sort_keyed(order, count);
    return order;
}

static void verify_spacing(const Ground *ground, const StopPlan *plan)
{
    const StopProblem *problem = &ground->problem->stops;
    Points points = {0};
    for (int i = 0; i < plan->count; i++)
        PUSH(points, plan->stops[i].at);
    APPEND(points, problem->existing.items, problem->existing.count);
    const Place *places = places_of(problem->space, points.items, points.count);
    PointIndex index = index_build(problem->space, places, points.count);
    Ints near = {0};
    /* On an ellipsoid, this test may measure in another way than the search. */
    double least = ground->spacing.least - (ground->spacing.rim - ground->spacing.least);
    for (int i = 0; i < plan->count && least > 0; i++) {
        index_within(&index, &places[i], least, &near);
        verify(near.count == 1, "stops keep the spacing");
    }
}

static void verify_quota(const Ground *ground, const Quota *quota, const StopPlan *plan, const Lists *rows)
{
    const bool *is_served = flags_of(&rows->entries, ground->row_count);
    double weight = 0, cost = 0;
    for (int row = 0; row < ground->row_count; row++)
        if (is_served[row])
            weight += quota->weights[row];
    for (int i = 0; i < plan->count; i++)
        cost += ground->problem->stops.track_costs[plan->stops[i].track];
    quota_verify(quota, plan->count, cost, weight, plan->outcome.objective);
}

WalkPlan walk_plan_checked(Ground *ground, const Quota *quota, const Stands *stands, Outcome outcome)
{
    int count = stands->count;
    Stands sorted = in_kerb_order(stands);
    Lists rows = rows_in_reach(ground, &sorted);
    Stop *stops = NEW(Stop, count);
    for (int i = 0; i < count; i++) {
        stops[i] = ground_stop(ground, sorted.items[i]);
        poll_at(i);
    }
    const Keyed *order = in_route_order(stops, count);
    WalkPlan walks = {
        .plan = {.count = count, .stops = NEW(Stop, count), .covers = lists_new(), .outcome = outcome},
        .distances = NEW(double, rows.entries.count)};
    KeyedVector by_demand = {0};
    for (int i = 0; i < count; i++) {
        int stop = order[i].index, *own_rows = list_items(&rows, stop);
        double *distances = walks.distances + walks.plan.covers.entries.count;
        host_poll();
        walks.plan.stops[i] = stops[stop];
        by_demand.count = 0;
        FOR_ITEMS (row, &rows, stop)
            PUSH(by_demand, (Keyed){ground->row_demand[row], row});
        sort_keyed(by_demand.items, by_demand.count);
        for (int j = 0; j < by_demand.count; j++) {
            own_rows[j] = by_demand.items[j].index;
            lists_add(&walks.plan.covers, ground->row_demand[own_rows[j]]);
        }
        lists_close(&walks.plan.covers);
        ground_measure(ground, sorted.items[stop], own_rows, by_demand.count, distances);
    }
    if (ground->spacing.least > 0)
        verify_spacing(ground, &walks.plan);
    verify_quota(ground, quota, &walks.plan, &rows);
    return walks;
}

WalkPlan walk_plan_straight(const StopProblem *problem, StopPlan plan)
{
    WalkPlan walks = {.plan = plan, .distances = NEW(double, plan.covers.entries.count)};
    for (int i = 0, entry = 0; i < plan.count; i++) {
        Place stop = place_of(problem->space, plan.stops[i].at);
        FOR_ITEMS (point, &plan.covers, i) {
            Place home = place_of(problem->space, problem->demand[point]);
            poll_at(entry);
            walks.distances[entry++] = space_distance(problem->space, &stop, &home);
        }
    }
    return walks;
}
