/*
 * A list is in order of cost, so its rest can be skipped once the cost plus the lowest price of any site
 * passes what the point pays. The same test on `beyond` tells whether the list is too short; the atlas then
 * stands in for it, if there is one. So when a scan finds no point that gains and no list that is too short,
 * the flow is optimal among all pairs, listed or not.
 */
#include "sites/planner/assign/flow/scan.h"

#include "sites/planner/assign/flow/atlas.h"

enum {
    SHORTLIST = 4,        /* arcs per point: more would save scans, but slow the pivots between them */
    WORK_PER_LISTED = 60, /* of finding a pair by a search */
    WORK_PER_POINT = 16,
    WORK_PER_CHORD = 2,
    WORK_PER_GEODESIC = 300
};

/* A point's best arcs, in order of price. */
typedef struct {
    FlowPrice prices[SHORTLIST], bar;
    FlowCandidate arcs[SHORTLIST];
    int count;
} Shortlist;

const Options *flow_longer_list(FlowTree *tree, int demand)
{
    int count = tree->model->options[demand].count;
    const Options *options = facility_options(tree->model, demand, 2 * count + 4, -INFINITY);
    tree->work += WORK_PER_LISTED * (int64_t)options->count;
    return options;
}

static void shortlist_start(Shortlist *list, const FlowScan *scan, int point)
{
    list->count = 0;
    list->bar = flow_price_paid(scan->tree, point);
    list->bar.cost += scan->near;
}

/* The price must be below the bar. */
static void shortlist_add(Shortlist *list, FlowPrice price, FlowCandidate arc)
{
    int at = MIN(list->count, SHORTLIST - 1);
    list->count = at + 1;
    for (; at > 0 && flow_price_is_below(price, list->prices[at - 1]); at--) {
        list->prices[at] = list->prices[at - 1];
        list->arcs[at] = list->arcs[at - 1];
    }
    list->prices[at] = price;
    list->arcs[at] = arc;
    if (list->count == SHORTLIST)
        list->bar = list->prices[SHORTLIST - 1];
}

/* No site that was left out costs the point less than `unseen` per unit, with its price. */
static void take_shortlist(FlowScan *scan, int point, const Shortlist *list, double unseen)
{
    FlowTree *tree = scan->tree;
    FlowCandidate unserved = {.point = point, .target = tree->root, .cost = tree->unserved_costs[point]};
    bool gains = flow_is_gain(flow_gain(scan, unserved));
    if (gains)
        PUSH(tree->candidates, unserved);
    for (int i = 0; i < list->count; i++) {
        gains = gains || flow_is_gain(flow_gain(scan, list->arcs[i]));
        PUSH(tree->candidates, list->arcs[i]);
    }
    scan->gaining += gains;

    FlowPrice paid = flow_price_paid(tree, point);
    double least = MIN(MIN(paid.cost, unseen), list->count > 0 ? list->prices[0].cost : INFINITY);
    if (tree->unserved_ranks[point] == 0)
        least = MIN(least, unserved.cost * tree->per_unit[point]);
    least *= tree->model->loads[flow_demand_of(tree, point)];
    scan->bound += paid.rank == 0 ? least : -INFINITY;
    scan->magnitude += fabs(least);
    tree->work += WORK_PER_POINT;
}

/* The cost per unit from which on no site is worth a look. */
static double cost_limit(const FlowScan *scan, FlowPrice paid)
{
    if (paid.rank == scan->floor.rank)
        return paid.cost - scan->floor.cost - scan->least_gain;
    return paid.rank > scan->floor.rank ? INFINITY : -INFINITY;
}

static void scan_list(FlowScan *scan, int demand, double limit)
{
    FlowTree *tree = scan->tree;
    const Options *options = &tree->model->options[demand];
    int point = flow_node_of(tree, demand), home = tree->arcs[point].parent, i = 0;
    double per_unit = tree->per_unit[point];
    Shortlist list;
    shortlist_start(&list, scan, point);
    for (; i < options->count && options->costs[i] * per_unit < limit; i++) {
        int site = options->sites[i];
        FlowPrice price = {tree->prices[site].rank, tree->prices[site].cost + options->costs[i] * per_unit};
        if (flow_price_is_below(price, list.bar) && site != home)
            shortlist_add(&list, price, (FlowCandidate){point, site, options->costs[i]});
    }
    tree->work += i;
    double next = i < options->count ? options->costs[i] : options->beyond;
    take_shortlist(scan, point, &list, next * per_unit + scan->floor.cost);
}

/* These sites all have the lowest rank. Every point can reach them, so it needs no others. */
static void scan_sites(void *context, int demand, const PricedSite *sites, int count)
{
    FlowScan *scan = context;
    FlowTree *tree = scan->tree;
    const Ways *ways = tree->model->ways;
    const TravelPlaces *places = ways->travel->places;
    const Place *place = &places->demand[demand];
    int point = flow_node_of(tree, demand), home = tree->arcs[point].parent;
    double per_unit = tree->per_unit[point], base = ways_cost(ways, demand, 0) * per_unit;
    double rate = ways->rates[demand] * per_unit * (1 - FILTER_MARGIN);
    Shortlist list;
    shortlist_start(&list, scan, point);
    for (int i = 0; i < count; i++) {
        FlowPrice price = {scan->floor.rank,
                           base + rate * chord_between(place->xyz, sites[i].xyz) + sites[i].price};
        if (!flow_price_is_below(price, list.bar) || sites[i].site == home)
            continue;
        if (places->space->is_ellipsoid)
            tree->work += WORK_PER_GEODESIC;
        double distance = space_distance(places->space, place, &places->sites[sites[i].site]);
        FlowCandidate arc = {
            .point = point, .target = sites[i].site, .cost = ways_cost(ways, demand, distance)};
        price = flow_price_via(tree, point, arc.target, arc.cost);
        if (flow_price_is_below(price, list.bar))
            shortlist_add(&list, price, arc);
    }
    tree->work += WORK_PER_CHORD * (int64_t)count;
    take_shortlist(scan, point, &list, INFINITY);
}

static void scan_by_atlas(FlowScan *scan)
{
    FlowTree *tree = scan->tree;
    Scope scope = scope_open();
    PricedSite *sites = NEW(PricedSite, tree->open.count);
    AtlasQuery query = {.is_wanted = flags_of(&scan->cut_short, tree->model->demand_count),
                        .sites = sites,
                        .slack = scan->near,
                        .visit = scan_sites,
                        .context = scan};
    const Place *places = tree->model->ways->travel->places->sites;
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        if (tree->prices[site].rank == scan->floor.rank)
            sites[query.site_count++] = (PricedSite){places[site].xyz, tree->prices[site].cost, site};
    }
    int64_t work = flow_atlas_search(tree->atlas, &query);
    tree->work += work;
    scan->cut_short.count = 0;
    scope_close(scope);
}

static void scan_prices(FlowScan *scan)
{
    const FlowTree *tree = scan->tree;
    scan->floor = (FlowPrice){INFINITY, INFINITY};
    scan->bound = scan->magnitude = 0;
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        FlowPrice price = tree->prices[site];
        if (flow_price_is_below(price, scan->floor))
            scan->floor = price;
        double earned =
            price.cost * (price.cost > 0 ? tree->model->capacities[site] : flow_least_level(tree, site));
        scan->bound -= price.rank == 0 ? earned : INFINITY;
        scan->magnitude += fabs(earned);
    }
}

void flow_scan(FlowScan *scan)
{
    FlowTree *tree = scan->tree;
    const FacilityModel *model = tree->model;
    scan_prices(scan);
    scan->gaining = scan->cut_short.count = tree->candidates.count = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        int point = flow_node_of(tree, demand);
        if (model->loads[demand] == 0) {
            scan->bound += tree->arcs[point].cost;
            scan->magnitude += fabs(tree->arcs[point].cost);
            continue;
        }
        double limit = cost_limit(scan, flow_price_paid(tree, point));
        bool is_short = model->options[demand].beyond * tree->per_unit[point] < limit;
        if (is_short)
            PUSH(scan->cut_short, demand);
        if (!is_short || !tree->atlas)
            scan_list(scan, demand, limit);
    }
    if (tree->atlas && scan->cut_short.count > 0)
        scan_by_atlas(scan);
    scan->bound -= RUNNING_SUM_ERROR * scan->magnitude;
}
