#include "sites/planner/core/ways.h"

#include "travel/nearby.h"

typedef struct {
    Ways ways;
    Nearby nearby;
    double widest_radius;
} WayFinder;

/* How far the point can go for this cost, or a little further. */
static double distance_for(const Ways *ways, int demand, double cost)
{
    double spare = cost - ways_cost(ways, demand, 0);
    if (spare < 0)
        return 0;
    if (ways->rates[demand] == 0)
        return INFINITY;
    return spare / ways->rates[demand] * (1 + FILTER_MARGIN);
}

static void keep_those_in_reach(const WayFinder *finder, int demand, KeyedVector *found)
{
    const Ways *ways = &finder->ways;
    found->count = 0;
    for (int i = 0; i < finder->nearby.found.count; i++) {
        Keyed near = finder->nearby.found.items[i];
        if (!ways->radii ||
            travel_reaches(ways->travel, near.index, demand, near.key, ways->radii[near.index]))
            PUSH(*found, (Keyed){ways_cost(ways, demand, near.key), near.index});
    }
}

static double find_options(void *context, int demand, int count, double cost, KeyedVector *found)
{
    WayFinder *finder = context;
    const Ways *ways = &finder->ways;
    double distance = MIN(distance_for(ways, demand, cost), finder->widest_radius);
    /* A search for a count would go on beyond the radius. */
    int wanted = distance == finder->widest_radius ? 0 : count;
    while (true) {
        double beyond = nearby_search(&finder->nearby, demand, wanted, distance);
        keep_those_in_reach(finder, demand, found);
        if (beyond == INFINITY || beyond > finder->widest_radius)
            return INFINITY;
        if (found->count >= count)
            return ways_cost(ways, demand, beyond);
        wanted = (int)MIN(2 * (int64_t)finder->nearby.found.count + 1, ways->travel->site_count);
    }
}

FacilityModel *facility_model_over(Ways ways)
{
    Travel *travel = ways.travel;
    WayFinder finder = {.ways = ways, .nearby = nearby_new(travel, NULL), .widest_radius = INFINITY};
    if (ways.radii) {
        double widest = 0;
        for (int site = 0; site < travel->site_count; site++)
            widest = MAX(widest, ways.radii[site]);
        finder.widest_radius = travel_radius(travel, widest);
    }
    FacilityModel *model =
        facility_model_new(travel->site_count, travel->demand_count, find_options, COPY(&finder, 1));
    model->travel = travel;
    model->ways = COPY(&ways, 1);
    return model;
}

bool facility_ways_are_straight(const FacilityModel *model)
{
    const Ways *ways = model->ways;
    if (!ways || !ways->travel->places)
        return false;
    for (int site = 0; ways->radii && site < model->site_count; site++)
        if (ways->radii[site] < INFINITY)
            return false;
    return true;
}

FacilityModel *facility_model_listing(const FacilityModel *model, const Ints *sites)
{
    WayFinder finder = {
        .ways = *model->ways, .nearby = nearby_new(model->ways->travel, sites), .widest_radius = INFINITY};
    FacilityModel part = *model;
    part.source_context = COPY(&finder, 1);
    part.found = (KeyedVector){0};
    RESERVE(part.found, 8);
    part.listed_pairs = 0;
    part.options = NEW(Options, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        bool has_none = options->count == 0 && options->beyond == INFINITY;
        part.options[demand] = (Options){.costs = NEW(double, 0), .beyond = has_none ? INFINITY : -INFINITY};
        poll_at(demand);
    }
    return COPY(&part, 1);
}
