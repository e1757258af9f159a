#include "pg/entry/sites/overload.h"

#include "base/id_map.h"
#include "pg/io/advice.h"

static const char *capacity_hint(const SiteProblem *problem, const double *loads)
{
    double room = 0, needed = 0;
    for (int site = 0; site < problem->travel->site_count; site++) {
        room += problem->capacities[site];
        needed += loads[site];
    }
    if (needed > room * (1 + CHECK_TOLERANCE))
        return psprintf("The sites hold %.15g in all, and the demand weighs %.15g. staloc.allocate serves as "
                        "much of it as fits.",
                        room, needed);
    return "staloc.allocate takes the same sites and demand, and honours the capacities.";
}

static bool warn_of_capacities(Call *call, const SiteInput *input, const int *site_of)
{
    const SiteProblem *problem = &input->problem;
    const Travel *travel = problem->travel;
    double *loads = NEW(double, travel->site_count);
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (site_of[demand] != NONE)
            loads[site_of[demand]] += problem->weights[demand];
    Ints overloaded = {0};
    for (int site = 0; site < travel->site_count; site++)
        if (loads[site] > problem->capacities[site] * (1 + CHECK_TOLERANCE))
            PUSH(overloaded, site);
    if (overloaded.count == 0)
        return false;
    int first = overloaded.items[0];
    ereport(WARNING,
            errmsg("assign takes the nearest site, and so overloads %d %s, starting with id %s: %.15g for a "
                   "capacity of %.15g",
                   overloaded.count, overloaded.count == 1 ? "site" : "sites",
                   id_name(input->site_ids[first]), loads[first], problem->capacities[first]),
            errhint("%s", capacity_hint(problem, loads)));
    return true;
}

/* Per site, the demand points that it lists. False if it lists unknown ids, and so is a plan for other
 * demand. */
static bool list_planned(Call *call, const SiteProblem *problem, Lists *lists)
{
    const PlannedCovers *planned = call->planned;
    int count = problem->travel->demand_count;
    /* The points of a MultiPoint share an id, and follow each other. */
    IdMap keys = id_map_new(count);
    Ints first_points = {0};
    for (int demand = 0; demand < count; demand++) {
        if (id_map_insert(&keys, planned_key(id_text(problem->demand_ids[demand]))))
            PUSH(first_points, demand);
        poll_at(demand);
    }
    PUSH(first_points, count);
    for (int site = 0; site < problem->travel->site_count; site++) {
        host_poll();
        for (int i = planned->starts.items[site]; i < planned->starts.items[site + 1]; i++) {
            int key = id_map_find(&keys, planned->keys.items[i]);
            if (key == NONE)
                return false;
            for (int demand = first_points.items[key]; demand < first_points.items[key + 1]; demand++)
                lists_add(lists, demand);
        }
        lists_close(lists);
    }
    return true;
}

/* The points that are nearer to their assigned site than to any that lists them. A tie is no departure. */
static int count_departures(Travel *travel, const Lists *planned, const int *site_of)
{
    bool *agrees = NEW(bool, travel->demand_count), *is_listed = NEW(bool, travel->demand_count);
    for (int site = 0; site < planned->count; site++) {
        FOR_ITEMS (demand, planned, site) {
            is_listed[demand] = true;
            if (site_of[demand] == site || site_of[demand] == NONE)
                agrees[demand] = true;
        }
    }
    const Keyed *nearest = closest_sites(travel);
    double *distances = NEW(double, travel->demand_count);
    Ints moved = {0};
    for (int site = 0; site < planned->count; site++) {
        host_poll();
        moved.count = 0;
        FOR_ITEMS (demand, planned, site)
            if (!agrees[demand])
                PUSH(moved, demand);
        moved.count = MIN(moved.count, travel->demand_count); /* an id may be listed again and again */
        if (moved.count > 0)
            travel_between(travel, site, moved.items, moved.count, distances);
        for (int i = 0; i < moved.count; i++)
            if (distances[i] <= nearest[moved.items[i]].key * (1 + CHECK_TOLERANCE))
                agrees[moved.items[i]] = true;
    }
    int count = 0;
    for (int demand = 0; demand < travel->demand_count; demand++)
        count += is_listed[demand] && !agrees[demand];
    return count;
}

static void warn_of_departures(Call *call, const SiteInput *input, const int *site_of)
{
    Lists planned = lists_new();
    if (!list_planned(call, &input->problem, &planned))
        return;
    int count = count_departures(input->problem.travel, &planned, site_of);
    if (count == 0)
        return;
    ereport(WARNING,
            errmsg("assign takes the nearest site, and so sends %d demand %s elsewhere than column "
                   "\"covers\" of sites",
                   count, count == 1 ? "point" : "points"),
            errdetail(
                "A plan made under capacities may be overloaded by that. One made with other distances needs "
                "them here too."),
            errhint("staloc.allocate takes the same sites and demand, and follows the plan."));
}

void warn_of_overload(Call *call, const SiteInput *input, const int *site_of)
{
    if (input->problem.capacities && warn_of_capacities(call, input, site_of))
        return;
    if (call->planned)
        warn_of_departures(call, input, site_of);
}
