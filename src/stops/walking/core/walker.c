/*
 * A walk from a stop inside an edge leaves it by one of its ends, or stays on it to a home on the same edge.
 * Its cost is linear in the stop's position in each case. So a home is in reach from up to three stretches:
 * one at each end of the edge, and one around its own door. Two searches, one from each end, give them all.
 * A closed direction shrinks its stretch to the end itself, where no step is needed.
 */
#include "stops/walking/core/walker.h"

#include "stops/walking/core/clipping.h"

/* The rounding of coordinates is priced at the median rate of so many doors. */
enum { RATE_PROBES = 101 };

static double cost_of_share(double cost, double share)
{
    return share > 0 ? cost * share : 0;
}

static Door door_of(const Walker *walker, const Access *access)
{
    int edge = access->point.edge;
    if (edge == NONE || access->is_too_far)
        return (Door){.edge = NONE};
    const Edge *street = &walker->network->graph.edges.items[edge];
    Door door = {.edge = edge, .cost = access->cost};
    if (access->node != NONE)
        door.share = street->ends[0] == access->node ? 0 : 1;
    else if (street->length > 0)
        door.share = access->point.offset / street->length;
    Extent whole = edge_extent(walker->kerbs, walker->network, edge);
    door.at = door.share < 1 ? MIN(whole.from + door.share * (whole.to - whole.from), whole.to) : whole.to;
    /* As a stop at that position has it, so that the two compare exactly on a one-way street. */
    if (whole.to > whole.from)
        door.share = (door.at - whole.from) / (whole.to - whole.from);
    return door;
}

static void list_homes(Walker *walker, int count)
{
    const Graph *graph = &walker->network->graph;
    int *edges = NEW(int, count), *nodes = ints_filled(2 * count, NONE);
    for (int home = 0; home < count; home++) {
        Door door = walker->doors[home];
        edges[home] = door.edge;
        for (int end = 0; end < 2 && door.edge != NONE; end++) {
            double share = end == 0 ? door.share : 1 - door.share;
            nodes[2 * home + end] = graph->edges.items[door.edge].ends[end];
            walker->last_costs[2 * home + end] =
                cost_of_share(walker->costs[end][door.edge], share) + door.cost;
        }
        poll_at(home);
    }
    walker->on_edge = lists_by_group(edges, count, graph->edges.count);
    walker->at_node = lists_by_group(nodes, 2 * count, graph->node_count);
    memory_free(edges);
    memory_free(nodes);
}

/* Measured lengths and ways of access carry the rounding of the coordinates. No prohibitive cost inflates it.
 */
static double path_error(const WalkProblem *problem)
{
    const RoadMap *roads = problem->streets->roads;
    int count = problem->stops.demand_count, probes = MIN(count, RATE_PROBES), found = 0;
    Keyed errors[RATE_PROBES];
    for (int64_t probe = 0; probe < probes; probe++) {
        const Access *access = &problem->streets->demand[probe * count / probes];
        if (access->point.edge == NONE)
            continue;
        double rate = roads->rates[roads->network->origins[access->point.edge].row];
        errors[found++] = (Keyed){.key = rate * space_resolution(problem->stops.space, access->at, 0)};
    }
    sort_keyed(errors, found);
    return found ? errors[(found - 1) / 2].key : 0;
}

Walker *walker_new(const WalkProblem *problem, const Kerbs *kerbs)
{
    const WalkStreets *streets = problem->streets;
    int count = problem->stops.demand_count, turn = streets->is_to_stop ? 1 : 0;
    if (count > INT_MAX / 2)
        fail(FAILURE_LIMIT, NULL, "the demand has more than the limit of %d points", INT_MAX / 2);
    Walker *walker = NEW(Walker, 1);
    *walker =
        (Walker){.network = streets->roads->network,
                 .kerbs = kerbs,
                 .costs = {streets->roads->costs[turn], streets->roads->costs[1 - turn]},
                 .limit = MIN(limit_with_tolerance(problem->stops.radius) + path_error(problem), DBL_MAX),
                 .doors = NEW(Door, count),
                 .last_costs = NEW(double, 2 * count)};
    Graph outwards = graph_directed(&walker->network->graph, walker->costs, false);
    walker->paths = paths_new(COPY(&outwards, 1));
    for (int end = 0; end < 2; end++)
        walker->arrivals[end] = (Arrivals){
            .node = NONE, .homes = ints_with_room(count), .distances = doubles_filled(count, INFINITY)};
    for (int home = 0; home < count; home++) {
        walker->doors[home] = door_of(walker, &streets->demand[home]);
        poll_at(home);
    }
    list_homes(walker, count);
    return walker;
}

void walker_keep(Walker *walker, const int *homes, int count)
{
    Door *doors = NEW(Door, count);
    for (int i = 0; i < count; i++)
        doors[i] = walker->doors[homes[i]];
    memory_free(walker->doors);
    lists_free(&walker->on_edge);
    lists_free(&walker->at_node);
    walker->doors = doors;
    for (int end = 0; end < 2; end++)
        walker->arrivals[end].node = NONE;
    list_homes(walker, count);
}

static void begin_search(Walker *walker, Arrivals *arrivals)
{
    paths_clear(&walker->paths);
    arrivals->node = NONE;
    while (arrivals->homes.count)
        arrivals->distances[POP(arrivals->homes)] = INFINITY;
}

static inline void arrive(Arrivals *arrivals, int home, double distance, double limit)
{
    if (distance > limit || distance >= arrivals->distances[home])
        return;
    if (arrivals->distances[home] == INFINITY)
        arrivals->homes.items[arrivals->homes.count++] = home;
    arrivals->distances[home] = distance;
}

static void finish_search(Walker *walker, Arrivals *arrivals, double limit)
{
    for (int node = paths_next(&walker->paths, limit); node != NONE;
         node = paths_next(&walker->paths, limit)) {
        double distance = walker->paths.distances[node];
        FOR_ITEMS (side, &walker->at_node, node)
            arrive(arrivals, side / 2, distance + walker->last_costs[side], limit);
    }
}

static void start_at(Walker *walker, Door start, double limit)
{
    const int *ends = walker->network->graph.edges.items[start.edge].ends;
    double forwards = walker->costs[0][start.edge], backwards = walker->costs[1][start.edge];
    host_poll();
    paths_from_node(&walker->paths, ends[0], start.cost + cost_of_share(backwards, start.share));
    paths_from_node(&walker->paths, ends[1], start.cost + cost_of_share(forwards, 1 - start.share));
    FOR_ITEMS (home, &walker->on_edge, start.edge) {
        double ahead = walker->doors[home].share - start.share;
        double along = cost_of_share(ahead > 0 ? forwards : backwards, fabs(ahead));
        arrive(&walker->arrivals[0], home, start.cost + along + walker->doors[home].cost, limit);
    }
}

const Arrivals *walk_from_accesses(Walker *walker, const Access *accesses, int count)
{
    begin_search(walker, &walker->arrivals[0]);
    for (int i = 0; i < count; i++) {
        Door door = door_of(walker, &accesses[i]);
        if (door.edge != NONE)
            start_at(walker, door, walker->limit);
    }
    finish_search(walker, &walker->arrivals[0], walker->limit);
    return &walker->arrivals[0];
}

const Arrivals *walk_from_stand(Walker *walker, Stand stand)
{
    Door door = {.edge = walker->kerbs->list.items[stand.kerb].line};
    Extent whole = edge_extent(walker->kerbs, walker->network, door.edge);
    double limit = walker->limit * (1 + CHECK_TOLERANCE);
    if (whole.to > whole.from) {
        door.share = (stand.at - whole.from) / (whole.to - whole.from);
        /* A position is rounded, which counts for much on an edge that costs much. */
        for (int end = 0; end < 2; end++)
            if (isfinite(walker->costs[end][door.edge]))
                limit += walker->costs[end][door.edge] * OFFSET_ERROR * whole.to / (whole.to - whole.from);
    }
    limit = MIN(limit, DBL_MAX);
    begin_search(walker, &walker->arrivals[0]);
    start_at(walker, door, limit);
    finish_search(walker, &walker->arrivals[0], limit);
    return &walker->arrivals[0];
}

/* How far along the edge one gets for `room`, in positions. */
static double way_for(double room, double cost, Extent whole)
{
    return room >= cost ? INFINITY : (whole.to - whole.from) * (room / cost);
}

static void add_stretches(const Walker *walker, int edge, Extent whole, int home, Reach *reach)
{
    double forwards = walker->costs[0][edge], backwards = walker->costs[1][edge];
    double first_room = walker->limit - walker->arrivals[0].distances[home];
    double last_room = walker->limit - walker->arrivals[1].distances[home];
    const Door *door = &walker->doors[home];
    Extent parts[3];
    int count = 0;
    if (first_room >= 0)
        parts[count++] = (Extent){whole.from, whole.from + way_for(first_room, backwards, whole)};
    if (door->edge == edge && door->cost <= walker->limit && whole.to > whole.from) {
        double room = walker->limit - door->cost;
        parts[count++] =
            (Extent){door->at - way_for(room, forwards, whole), door->at + way_for(room, backwards, whole)};
    }
    if (last_room >= 0)
        parts[count++] = (Extent){whole.to - way_for(last_room, forwards, whole), whole.to};

    int first = reach->stretches.count;
    for (int i = 0; i < count; i++) {
        Stretch next = {
            .from = MAX(parts[i].from, whole.from), .to = MIN(parts[i].to, whole.to), .point = home};
        while (reach->stretches.count > first && LAST(reach->stretches).to >= next.from) {
            Stretch before = POP(reach->stretches);
            next.from = MIN(next.from, before.from);
            next.to = MAX(next.to, before.to);
        }
        PUSH(reach->stretches, next);
    }
}

/* An edge mostly shares a node with the one before it, whose search is then kept. */
static void search_from_nodes(Walker *walker, const int nodes[2])
{
    Arrivals *arrivals = walker->arrivals;
    if (arrivals[1].node == nodes[0] || arrivals[0].node == nodes[1])
        SWAP(Arrivals, arrivals[0], arrivals[1]);
    for (int end = 0; end < 2; end++) {
        if (nodes[end] != NONE && arrivals[end].node == nodes[end])
            continue;
        begin_search(walker, &arrivals[end]);
        if (nodes[end] != NONE)
            paths_from_node(&walker->paths, nodes[end], 0);
        finish_search(walker, &arrivals[end], walker->limit);
        arrivals[end].node = nodes[end];
    }
}

void walker_stretches(Walker *walker, int kerb, Reach *reach)
{
    int edge = walker->kerbs->list.items[kerb].line;
    Extent whole = edge_extent(walker->kerbs, walker->network, edge);
    const int *ends = walker->network->graph.edges.items[edge].ends;
    /* On an edge that is drawn as a point, a stop stands at the first end. */
    search_from_nodes(walker, (int[]){ends[0], whole.to > whole.from ? ends[1] : NONE});
    const Arrivals *first = &walker->arrivals[0], *last = &walker->arrivals[1];
    reach->stretches.count = 0;
    for (int i = 0; i < first->homes.count; i++)
        add_stretches(walker, edge, whole, first->homes.items[i], reach);
    for (int i = 0; i < last->homes.count; i++)
        if (isinf(first->distances[last->homes.items[i]]))
            add_stretches(walker, edge, whole, last->homes.items[i], reach);
    FOR_ITEMS (home, &walker->on_edge, edge)
        if (isinf(first->distances[home]) && isinf(last->distances[home]))
            add_stretches(walker, edge, whole, home, reach);
}
