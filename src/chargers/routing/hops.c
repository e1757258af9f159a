/*
 * The tables of hops: between each stop and each site, along each leg, and between the sites in range.
 *
 * A floor is at most the cost of any sequence of hops between its two terminals. On paths it is the cheapest
 * path's cost, and for straight hops the chord, as both obey the triangle inequality. Single edges do not,
 * so their floor is 0. A driveway is a dead end of the roads, which keeps that inequality.
 */
#include "chargers/routing/hops.h"

#include "geo/index.h"

/* A table of all pairs is used if at least one pair in so many is in range. */
enum { SPARSEST_TABLE = 12 };

/* Stands for an unlimited reach in the index, which squares it. */
static const double FURTHEST_REACH = 1e150;

typedef struct {
    Hops *hops;
    const ChargerProblem *problem;
    double range;
    RoadSearch search;     /* on roads */
    Lists sites_at_node;   /* on roads */
    PointIndex site_index; /* for straight hops */
    bool is_straight;      /* and so without a search */
} HopBuilder;

static Hop straight_hop(const ChargerProblem *problem, int from, int to)
{
    double length =
        problem->detour * space_distance(problem->space, &problem->places[from], &problem->places[to]);
    return (Hop){.length = length, .cost = length};
}

static Hop with_driveways(const Driveway *driveways, int from, int to, Hop on_roads)
{
    if (!driveways)
        return on_roads;
    Driveway out = driveways[from], in = driveways[to];
    if (out.place == in.place)
        return (Hop){0};
    /* The ends are summed first, so that the way back rounds alike. */
    return (Hop){.length = on_roads.length + (out.length + in.length),
                 .cost = on_roads.cost + (out.cost + in.cost)};
}

/* For roads, the search from `from` must have run. */
static Hop find_hop(const HopBuilder *builder, int from, int to, double range, double *floor)
{
    const ChargerProblem *problem = builder->problem;
    if (builder->is_straight) {
        *floor = problem->detour * sqrt(chord_squared(problem->places[from].xyz, problem->places[to].xyz));
        if (*floor > range * (1 + FILTER_MARGIN))
            return NO_HOP;
        Hop straight = straight_hop(problem, from, to);
        /* Rounding can make the chord of a short geodesic the longer one. */
        *floor = MIN(*floor, straight.cost);
        return straight;
    }
    Hop hop = road_search_hop(&builder->search, problem->nodes[to]);
    hop = with_driveways(problem->driveways, from, to, hop);
    *floor = problem->model == HOPS_ON_EDGES ? 0 : hop.cost;
    return hop;
}

static void fill_stop(HopBuilder *builder, int stop, bool backward)
{
    const ChargerProblem *problem = builder->problem;
    size_t row = (size_t)stop * (size_t)problem->site_count;
    if (!builder->is_straight)
        road_search_run(&builder->search, problem->nodes[stop], backward, INFINITY, NONE);
    for (int site = 0; site < problem->site_count; site++) {
        builder->hops->from_stop[backward][row + site] =
            find_hop(builder, stop, problem->stop_count + site, builder->range,
                     &builder->hops->floors[backward][row + site]);
        poll_at(site);
    }
    host_poll();
}

static void fill_stops(HopBuilder *builder)
{
    const ChargerProblem *problem = builder->problem;
    Hops *hops = builder->hops;
    Ints stops = ints_with_room(8), trips = ints_with_room(8), legs = ints_with_room(8);
    for (int trip = 0; trip < problem->trip_count; trip++) {
        hops->legs[trip] = NEW(Hop, problem->trips[trip].leg_count);
        hops->leg_floors[trip] = NEW(double, problem->trips[trip].leg_count);
        for (int leg = 0; leg < problem->trips[trip].leg_count; leg++) {
            PUSH(stops, problem->trips[trip].stops[leg]);
            PUSH(trips, trip);
            PUSH(legs, leg);
        }
    }
    Lists leaving = lists_by_group(stops.items, stops.count, problem->stop_count);
    for (int stop = 0; stop < problem->stop_count; stop++) {
        if (problem->roads.is_directed)
            fill_stop(builder, stop, true);
        fill_stop(builder, stop, false);
        FOR_ITEMS (i, &leaving, stop) {
            int trip = trips.items[i], leg = legs.items[i];
            hops->legs[trip][leg] = find_hop(builder, stop, problem->trips[trip].stops[leg + 1], INFINITY,
                                             &hops->leg_floors[trip][leg]);
        }
    }
}

static void index_sites(HopBuilder *builder)
{
    const ChargerProblem *problem = builder->problem;
    int stops = problem->stop_count, sites = problem->site_count;
    if (problem->model == HOPS_STRAIGHT)
        builder->site_index = index_build(problem->space, problem->places + stops, sites);
    else
        builder->sites_at_node =
            lists_by_group(problem->nodes + stops, sites, problem->roads.graph->node_count);
}

/* Replaces `near` by a superset of the sites in range. */
static void find_sites_near(HopBuilder *builder, int site, Ints *near)
{
    const ChargerProblem *problem = builder->problem;
    int terminal = problem->stop_count + site;
    if (problem->model == HOPS_STRAIGHT) {
        Vec3 at = problem->places[terminal].xyz;
        double reach = MIN(builder->range / problem->detour * (1 + FILTER_MARGIN), FURTHEST_REACH);
        index_near_segment(&builder->site_index, at, at, reach, near);
        return;
    }
    road_search_run(&builder->search, problem->nodes[terminal], false, builder->range, NONE);
    const Ints *reached = &builder->search.paths.touched;
    near->count = 0;
    for (int i = 0; i < reached->count; i++)
        FOR_ITEMS (other, &builder->sites_at_node, reached->items[i])
            PUSH(*near, other);
}

static void fill_sites(HopBuilder *builder)
{
    const ChargerProblem *problem = builder->problem;
    Hops *hops = builder->hops;
    int stops = problem->stop_count, sites = problem->site_count;
    index_sites(builder);
    VECTOR(Hop) found = {0};
    RESERVE(found, 1);
    Ints near = {0};
    hops->near[FORWARD] = lists_new();
    for (int site = 0; site < sites; site++) {
        find_sites_near(builder, site, &near);
        for (int i = 0; i < near.count; i++) {
            double unused_floor;
            Hop hop = find_hop(builder, stops + site, stops + near.items[i], builder->range, &unused_floor);
            poll_at(i);
            if (near.items[i] != site && hop.length <= builder->range) {
                lists_add(&hops->near[FORWARD], near.items[i]);
                PUSH(found, hop);
            }
        }
        lists_close(&hops->near[FORWARD]);
    }
    hops->near_hops[FORWARD] = found.items;
}

static void reverse_lists(Hops *hops)
{
    int sites = hops->problem->site_count;
    hops->near[BACKWARD] = lists_transpose(&hops->near[FORWARD], sites);
    hops->near_hops[BACKWARD] = NEW(Hop, hops->near[FORWARD].entries.count);
    int *cursor = COPY(hops->near[BACKWARD].starts.items, sites);
    for (int i = 0; i < hops->near[FORWARD].entries.count; i++) {
        hops->near_hops[BACKWARD][cursor[hops->near[FORWARD].entries.items[i]]++] =
            hops->near_hops[FORWARD][i];
        poll_at(i);
    }
}

static void make_dense(Hops *hops, int direction)
{
    size_t sites = (size_t)hops->problem->site_count;
    const Lists *near = &hops->near[direction];
    hops->dense[direction] = NEW(Hop, sites * sites);
    for (size_t site = 0; site < sites; site++) {
        Hop *row = hops->dense[direction] + site * sites;
        host_poll();
        for (size_t other = 0; other < sites; other++)
            row[other] = NO_HOP;
        for (int i = near->starts.items[site]; i < near->starts.items[site + 1]; i++)
            row[near->entries.items[i]] = hops->near_hops[direction][i];
    }
    memory_free(hops->near_hops[direction]);
    lists_free(&hops->near[direction]);
}

Hops *hops_build(const ChargerProblem *problem, double range)
{
    Hops *hops = NEW(Hops, 1);
    size_t cells = (size_t)problem->stop_count * (size_t)problem->site_count;
    int directions = problem->roads.is_directed ? 2 : 1;
    *hops = (Hops){.problem = problem,
                   .legs = NEW(Hop *, problem->trip_count),
                   .leg_floors = NEW(double *, problem->trip_count)};
    for (int direction = 0; direction < directions; direction++) {
        hops->from_stop[direction] = NEW(Hop, cells);
        hops->floors[direction] = NEW(double, cells);
    }
    HopBuilder builder = {.hops = hops,
                          .problem = problem,
                          .range = MIN(range, DBL_MAX),
                          .is_straight = problem->model == HOPS_STRAIGHT};
    if (!builder.is_straight)
        builder.search = road_search_new(problem);
    fill_stops(&builder);
    builder.search.broke_tie = false;
    fill_sites(&builder);
    /* Paths that tie when summed from one end need not tie from the other, so each way keeps its own hop. */
    int site_directions = problem->roads.is_directed || builder.search.broke_tie ? 2 : 1;
    if (site_directions == 2)
        reverse_lists(hops);
    bool is_dense = (double)problem->site_count * problem->site_count <
                    (double)SPARSEST_TABLE * hops->near[FORWARD].entries.count;
    for (int direction = 0; is_dense && direction < site_directions; direction++)
        make_dense(hops, direction);
    if (!problem->roads.is_directed) {
        hops->from_stop[BACKWARD] = hops->from_stop[FORWARD];
        hops->floors[BACKWARD] = hops->floors[FORWARD];
    }
    if (site_directions == 1) {
        hops->near[BACKWARD] = hops->near[FORWARD];
        hops->near_hops[BACKWARD] = hops->near_hops[FORWARD];
        hops->dense[BACKWARD] = hops->dense[FORWARD];
    }
    return hops;
}

Hop hop_between_sites(const Hops *hops, int from, int to)
{
    if (hops_are_dense(hops))
        return hops->dense[FORWARD][(size_t)from * (size_t)hops->problem->site_count + (size_t)to];
    for (int i = hops->near[FORWARD].starts.items[from]; i < hops->near[FORWARD].starts.items[from + 1]; i++)
        if (hops->near[FORWARD].entries.items[i] == to)
            return hops->near_hops[FORWARD][i];
    return NO_HOP;
}
