/*
 * A region's model holds what the rest of the plan leaves of every rule, so any plan for it fits back in, and
 * changes the whole cost by as much as its own. Its lists are cut short, so its bounds mean nothing outside.
 */
#include "sites/planner/search/regions/part.h"

/* A point's list in a region reaches so many open sites, and its closed sites join up to so many. */
enum { LISTED_OPEN_SITES = 6, CANDIDATE_OPEN_SITES = 2 };
/* Where the open sites are far apart, lists stop at this many times their average length. */
enum { LONGEST_LIST_FACTOR = 3 };

static void add_serving(Territory *territory, Serving serving)
{
    Servings *served = &territory->served[serving.site];
    /* Only a point that falls back in part can be there already. */
    int same = territory->may_fall_back && serving.share < 1 ? 0 : served->count;
    while (same < served->count && served->items[same].demand != serving.demand)
        same++;
    if (same < served->count)
        served->items[same].share += serving.share;
    else
        PUSH(*served, serving);
    territory->unserved[serving.demand] -= serving.share;
    territory->served_weight += serving.share * territory->model->weights[serving.demand];
}

static void clear_site(Territory *territory, int site)
{
    while (territory->served[site].count > 0) {
        Serving serving = POP(territory->served[site]);
        territory->unserved[serving.demand] += serving.share;
        territory->served_weight -= serving.share * territory->model->weights[serving.demand];
    }
}

Territory territory_new(const Planning *planning)
{
    FacilityModel *model = planning->model;
    const FacilityPlan *plan = planning->plan;
    int *cheapest = NEW(int, model->demand_count);
    for (int point = 0; point < model->demand_count; point++)
        cheapest[point] = model->options[point].count ? model->options[point].sites[0] : NONE;
    double usual_length = (double)LISTED_OPEN_SITES * model->site_count / plan->open.count;
    Territory territory = {.model = model,
                           .is_open = flags_of(&plan->open, model->site_count),
                           .served = NEW(Servings, model->site_count),
                           .unserved = doubles_filled(model->demand_count, 1),
                           .closest = lists_by_group(cheapest, model->demand_count, model->site_count),
                           .longest_list = (int)MIN(LONGEST_LIST_FACTOR * usual_length, model->site_count),
                           .may_fall_back = !planning->has_load_limits && model->least_served <= 0,
                           .site_positions = ints_filled(model->site_count, NONE),
                           .point_positions = ints_filled(model->demand_count, NONE),
                           .work = 30 * ((int64_t)model->site_count + model->demand_count)};
    for (int site = 0; site < model->site_count; site++) {
        RESERVE(territory.served[site], 1);
        poll_at(site);
    }
    for (int i = 0; i < plan->servings.count; i++)
        add_serving(&territory, plan->servings.items[i]);
    return territory;
}

void territory_read(const Territory *territory, Ints *open, Servings *servings)
{
    *open = flagged_indices(territory->is_open, territory->model->site_count);
    for (int i = 0; i < open->count; i++)
        APPEND(*servings, territory->served[open->items[i]].items, territory->served[open->items[i]].count);
}

int territory_list_length(Territory *territory, int point, int open_count)
{
    for (int wanted = open_count;;) {
        const Options *options = facility_options(territory->model, point, wanted, -INFINITY);
        int length = 0, seen = 0;
        for (; length < options->count && seen < open_count; length++)
            seen += territory->is_open[options->sites[length]];
        territory->work += 10 + length;
        if (seen == open_count || options->beyond == INFINITY || length >= territory->longest_list)
            return length;
        wanted = length + 1;
    }
}

static void add_site(Territory *territory, Region *region, int site)
{
    territory->site_positions[site] = region->sites.count;
    PUSH(region->sites, site);
}

static bool may_join(const Territory *territory, int site)
{
    if (territory->is_open[site] || territory->site_positions[site] != NONE)
        return false;
    FOR_ITEMS (other, &territory->model->rules.conflicts, site)
        if (territory->is_open[other] && territory->site_positions[other] == NONE)
            return false;
    return true;
}

/* The point's position in the region, which also decides on what is unserved of it. */
static int add_point(Territory *territory, Region *region, int point)
{
    if (territory->point_positions[point] == NONE) {
        territory->point_positions[point] = region->points.count;
        PUSH(region->points, point);
        PUSH(region->shares, territory->unserved[point] > SUM_ERROR ? territory->unserved[point] : 0);
    }
    return territory->point_positions[point];
}

static void gather(Territory *territory, const Ints *group, Region *region)
{
    for (int i = 0; i < group->count; i++) {
        const Servings *served = &territory->served[group->items[i]];
        add_site(territory, region, group->items[i]);
        for (int k = 0; k < served->count; k++) {
            int position = add_point(territory, region, served->items[k].demand);
            region->shares.items[position] += served->items[k].share;
        }
    }
    for (int i = 0; i < region->points.count; i++) {
        int point = region->points.items[i];
        int length = territory_list_length(territory, point, CANDIDATE_OPEN_SITES);
        const int *sites = territory->model->options[point].sites;
        for (int k = 0; k < length; k++)
            if (may_join(territory, sites[k]))
                add_site(territory, region, sites[k]);
        poll_at(i);
    }
    for (int i = 0; i < region->sites.count; i++)
        FOR_ITEMS (point, &territory->closest, region->sites.items[i])
            if (territory->unserved[point] > SUM_ERROR)
                add_point(territory, region, point);
}

/* The point's list goes at least up to the cost `dearest`, at which it is served now. */
static void describe_point(Territory *territory, Region *region, int position, double dearest,
                           KeyedVector *list)
{
    const FacilityModel *whole = territory->model;
    FacilityModel *part = region->model;
    int point = region->points.items[position];
    double share = region->shares.items[position];
    int length = territory_list_length(territory, point, LISTED_OPEN_SITES);
    const Options *options = facility_options(territory->model, point, 0, dearest);
    if (whole->is_coverage)
        length = options->count;
    Keyed fallback = {whole->penalties[point], NONE};
    list->count = 0;
    for (int i = 0; i < options->count && (i < length || options->costs[i] <= dearest); i++) {
        int site = options->sites[i];
        if (territory->site_positions[site] != NONE)
            PUSH(*list, (Keyed){share * options->costs[i], territory->site_positions[site]});
        else if (territory->may_fall_back && territory->is_open[site] && options->costs[i] < fallback.key)
            fallback = (Keyed){options->costs[i], site};
    }
    /* A penalty may not be negative, so the point's costs are counted from a negative fallback. */
    for (int i = 0; fallback.key < 0 && i < list->count; i++)
        list->items[i].key -= share * fallback.key;
    facility_set_options(part, position, list->items, list->count, INFINITY);
    part->loads[position] = share * whole->loads[point];
    part->weights[position] = share * whole->weights[point];
    part->penalties[position] = share * MAX(fallback.key, 0.0);
    region->fallbacks[position] = fallback;
    territory->work += 100 + 10 * (int64_t)length;
}

static Ints open_outside(const Territory *territory)
{
    Ints outside = ints_with_room(8);
    for (int site = 0; site < territory->model->site_count; site++)
        if (territory->is_open[site] && territory->site_positions[site] == NONE)
            PUSH(outside, site);
    return outside;
}

static double cost_in(const Options *options, int site)
{
    for (int i = 0; i < options->count; i++)
        if (options->sites[i] == site)
            return options->costs[i];
    return INFINITY;
}

static void describe(Territory *territory, Region *region, const Ints *group)
{
    const FacilityModel *whole = territory->model;
    FacilityModel *part = region->model;
    Ints outside = open_outside(territory);
    part->rules = site_rules_for_part(&whole->rules, &region->sites, &outside);
    part->is_split = whole->is_split;
    part->is_coverage = whole->is_coverage;
    part->step = whole->is_split ? 0 : whole->step;
    for (int i = 0; i < region->sites.count; i++) {
        part->opening_costs[i] = whole->opening_costs[region->sites.items[i]];
        part->capacities[i] = whole->capacities[region->sites.items[i]];
        part->min_loads[i] = whole->min_loads[region->sites.items[i]];
    }
    Ints open = flagged_indices(NULL, group->count);
    Servings servings = {0};
    double *dearest = doubles_filled(region->points.count, -INFINITY), weight = 0;
    for (int i = 0; i < group->count; i++) {
        const Servings *served = &territory->served[group->items[i]];
        for (int k = 0; k < served->count; k++) {
            Serving serving = served->items[k];
            int position = territory->point_positions[serving.demand];
            double share = serving.share / region->shares.items[position];
            dearest[position] = MAX(dearest[position], serving.cost);
            weight += serving.share * whole->weights[serving.demand];
            PUSH(servings, (Serving){.demand = position, .site = i, .share = share});
        }
    }
    KeyedVector list = {0};
    for (int i = 0; i < region->points.count; i++) {
        describe_point(territory, region, i, dearest[i], &list);
        poll_at(i);
    }
    for (int i = 0; i < servings.count; i++)
        servings.items[i].cost = cost_in(&part->options[servings.items[i].demand], servings.items[i].site);
    /* The margin keeps the rounding of these sums from leaving the whole plan short. */
    double spare = territory->served_weight - whole->least_served * (1 + SUM_ERROR);
    part->least_served = MAX(weight * (1 - SUM_ERROR) - MAX(spare, 0.0), 0.0);
    if (whole->least_served <= 0)
        part->least_served = 0;
    region->plan = facility_plan_new(part);
    facility_offer(part, &region->plan, &open, &servings);
}

Region region_cut(Territory *territory, const Ints *group)
{
    Region region = {0};
    gather(territory, group, &region);
    region.model = facility_model_new(region.sites.count, region.points.count, NULL, NULL);
    region.fallbacks = NEW(Keyed, region.points.count);
    describe(territory, &region, group);
    territory->work += 3 * (int64_t)territory->model->site_count;
    return region;
}

static void put_back(Territory *territory, const Region *region)
{
    const FacilityPlan *plan = &region->plan;
    for (int i = 0; i < region->sites.count; i++) {
        clear_site(territory, region->sites.items[i]);
        territory->is_open[region->sites.items[i]] = false;
    }
    for (int i = 0; i < plan->open.count; i++)
        territory->is_open[region->sites.items[plan->open.items[i]]] = true;
    double *left = doubles_filled(region->points.count, 1);
    for (int i = 0; i < plan->servings.count; i++) {
        Serving serving = plan->servings.items[i];
        int point = region->points.items[serving.demand], site = region->sites.items[serving.site];
        left[serving.demand] -= serving.share;
        add_serving(territory, (Serving){.demand = point,
                                         .site = site,
                                         .share = serving.share * region->shares.items[serving.demand],
                                         .cost = cost_in(&territory->model->options[point], site)});
    }
    for (int i = 0; i < region->points.count; i++)
        if (region->fallbacks[i].index != NONE && left[i] > SUM_ERROR)
            add_serving(territory, (Serving){.demand = region->points.items[i],
                                             .site = region->fallbacks[i].index,
                                             .share = left[i] * region->shares.items[i],
                                             .cost = region->fallbacks[i].key});
}

void region_return(Territory *territory, const Region *region, bool is_improved)
{
    if (is_improved)
        put_back(territory, region);
    for (int i = 0; i < region->sites.count; i++)
        territory->site_positions[region->sites.items[i]] = NONE;
    for (int i = 0; i < region->points.count; i++)
        territory->point_positions[region->points.items[i]] = NONE;
}
