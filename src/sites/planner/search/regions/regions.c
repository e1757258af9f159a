/*
 * In a large plan, a change in one place hardly bears on another far away. So a few neighbouring open sites
 * are solved anew as a small problem, while the rest stays. A search over the whole plan must be lucky
 * everywhere at once; here each region keeps its own best. Regions and their effort grow as sweeps over the
 * plan stop finding much.
 *
 * Invariant: the territory is a feasible plan, and costs no more than the incumbent.
 */
#include "sites/planner/search/regions/regions.h"

#include "sites/planner/search/regions/part.h"

typedef struct RegionSearch {
    int level;           /* of size and effort */
    int tried, improved; /* regions of this sweep */
    int *visits;         /* per site, in how many regions it has been */
    int64_t credit;      /* work that turns have given and regions have not used; negative after a long one */
} RegionSearch;

enum { FEWEST_OPEN_SITES = 24, NEIGHBOURS_PER_POINT = 3, CENTRE_DRAWS = 8 };
/* A region's open sites and rounds at the first level, and how they grow. */
enum { FIRST_GROUP = 10, GROUP_GROWTH = 3, FIRST_ROUNDS = 4, LEVELS_PER_ROUND = 2 };
/* A sweep that improves fewer of its regions raises the level. */
static const double FRUITFUL_SHARE = 0.3;
/* Of points and sites in the area of one open site: beyond it, a region's lists are too long to copy. */
static const double MOST_PAIRS_PER_SITE = 5e4;

static int group_size(const RegionSearch *search, int open_count)
{
    return MIN(FIRST_GROUP + GROUP_GROWTH * search->level, open_count / 2);
}

static int rounds_for(const RegionSearch *search)
{
    return FIRST_ROUNDS + search->level / LEVELS_PER_ROUND;
}

/* An open site outside the group that few regions have held. */
static int draw_centre(Planning *planning, const Ints *open, const bool *is_taken)
{
    const int *visits = planning->region_search->visits;
    int centre = NONE;
    for (int draws = 0; draws < CENTRE_DRAWS || centre == NONE; draws++) {
        int site = open->items[random_below(&planning->random, open->count)];
        if (!is_taken[site] && (centre == NONE || visits[site] < visits[centre]))
            centre = site;
    }
    return centre;
}

/* Each point of the site draws its next open sites towards the group. */
static void attract_neighbours(Territory *territory, int site, double pull, double *ties, Ints *frontier)
{
    const Servings *served = &territory->served[site];
    for (int i = 0; i < served->count; i++) {
        int point = served->items[i].demand;
        int length = territory_list_length(territory, point, NEIGHBOURS_PER_POINT);
        const int *sites = territory->model->options[point].sites;
        for (int k = 0; k < length; k++) {
            if (!territory->is_open[sites[k]])
                continue;
            if (ties[sites[k]] == 0)
                PUSH(*frontier, sites[k]);
            ties[sites[k]] += pull / served->count;
        }
        poll_at(i);
    }
}

static int closest_neighbour(const Ints *frontier, const double *ties, const bool *is_taken, Random *random)
{
    int closest = NONE;
    double strongest = 0;
    for (int i = 0; i < frontier->count; i++) {
        double tie = ties[frontier->items[i]] * (1 + random_share(random));
        if (!is_taken[frontier->items[i]] && tie > strongest) {
            strongest = tie;
            closest = frontier->items[i];
        }
    }
    return closest;
}

static Ints draw_group(Planning *planning, Territory *territory)
{
    int site_count = planning->model->site_count;
    Ints open = flagged_indices(territory->is_open, site_count), group = ints_with_room(8), frontier = {0};
    bool *is_taken = NEW(bool, site_count);
    double *ties = NEW(double, site_count);
    int size = group_size(planning->region_search, open.count);
    while (group.count < size) {
        int site = closest_neighbour(&frontier, ties, is_taken, &planning->random);
        if (site == NONE)
            site = draw_centre(planning, &open, is_taken);
        is_taken[site] = true;
        planning->region_search->visits[site]++;
        PUSH(group, site);
        /* The first sites pull hardest, which keeps the group round. */
        attract_neighbours(territory, site, 1 / sqrt(group.count), ties, &frontier);
    }
    territory->work += 1000 + 3 * (int64_t)site_count;
    return group;
}

static bool solve_region(Planning *planning, Territory *territory, const Ints *group)
{
    Region region = region_cut(territory, group);
    double before = region.plan.best.objective;
    PlannerOptions options = {
        .method = planning->options.method, .rounds = rounds_for(planning->region_search), .is_nested = true};
    /* Bounds for whole points under load limits are too weak to end a region's search early. */
    if (planning->has_load_limits && !planning->model->is_split)
        options.method = SITES_LOCAL_SEARCH;
    if (facility_plan_exists(&region.plan)) {
        planning->solve_part(region.model, &region.plan, options);
        territory->work += work_in_round(planner_first_work(region.model), options.rounds);
    }
    bool is_improved = isfinite(before) && region.plan.best.objective < before;
    region_return(territory, &region, is_improved);
    return is_improved;
}

static void count_region(RegionSearch *search, bool is_improved, int open_count)
{
    search->tried++;
    search->improved += is_improved;
    if (search->tried * group_size(search, open_count) < open_count)
        return;
    if (search->improved < FRUITFUL_SHARE * search->tried)
        search->level++;
    search->tried = search->improved = 0;
}

bool region_search_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    const FacilityModel *model = planning->model;
    double open_count = planning->plan->open.count;
    (void)round;
    if (planning->options.is_nested || open_count < FEWEST_OPEN_SITES)
        return false;
    if ((model->site_count / open_count) * (model->demand_count / open_count) > MOST_PAIRS_PER_SITE)
        return false;
    if (planning->has_load_limits && !model->is_split)
        return true;
    for (int site = 0; site < model->site_count; site++)
        if (!model->rules.is_required[site])
            return true;
    return false;
}

TurnResult region_search_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    if (!planning->region_search) {
        planning->region_search = NEW(RegionSearch, 1);
        planning->region_search->visits = NEW(int, planning->model->site_count);
    }
    RegionSearch *search = planning->region_search;
    search->credit += turn.work;
    if (search->credit <= 0)
        return TURN_FRUITLESS;
    Scope scope = scope_open();
    Territory territory = territory_new(planning);
    for (bool goes_on = true; goes_on && !out_of_time();) {
        Scope inner = scope_open();
        Ints group = draw_group(planning, &territory);
        if (group.count > 0)
            count_region(search, solve_region(planning, &territory, &group), planning->plan->open.count);
        goes_on = group.count > 0 && territory.work < search->credit;
        scope_close(inner);
    }
    search->credit -= territory.work;
    Ints open = {0};
    Servings servings = {0};
    territory_read(&territory, &open, &servings);
    INVARIANT(isfinite(facility_cost(planning->model, &open, &servings)));
    bool helped = facility_offer(planning->model, planning->plan, &open, &servings);
    scope_close(scope);
    return helped ? TURN_HELPED : TURN_FRUITLESS;
}
