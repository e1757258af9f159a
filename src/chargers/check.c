#include "chargers/check.h"

/* The sums of the result's rows, hop by hop. */
typedef struct {
    const ChargerProblem *problem;
    const Trip *trip;
    bool *is_open; /* per site */
    double used, objective;
} RouteCheck;

static void check_hop(void *context, int terminal, Hop hop)
{
    RouteCheck *check = context;
    int site = terminal - check->problem->stop_count;
    check->used += hop.length;
    verify(isfinite(hop.cost), "each hop can be driven");
    verify(check->used <= range_of(check->trip) * (1 + CHECK_TOLERANCE), "no trip exceeds its range");
    check->objective += check->trip->weight * hop.cost;
    if (site < 0)
        return;
    check->used = 0;
    if (!check->is_open[site])
        check->objective += check->problem->site_costs[site];
    check->is_open[site] = true;
}

/* walk_route visits all stops of a trip whatever its route holds, so a missing route fails on its range. */
void check_fleet(const Hops *hops, const Fleet *fleet, double objective)
{
    const ChargerProblem *problem = fleet->problem;
    RouteCheck check = {.problem = problem, .is_open = NEW(bool, problem->site_count)};
    for (int i = 0; i < fleet->trips->count; i++) {
        int trip = fleet->trips->items[i];
        poll_at(i);
        check.trip = &problem->trips[trip];
        check.used = 0;
        walk_route(hops, trip, &fleet->routes[trip], check_hop, &check);
    }
    verify_objective(objective, check.objective);
}
