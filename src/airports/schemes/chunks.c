/*
 * A solution without capacity is cut into chunks of about epsilon times the capacity, which are put together
 * again by grid cell. Small chunks fill a component nearly to the capacity, so few airports are wasted, and
 * within a small cell each join costs little beside an airport.
 *
 * Invariant: a join keeps to the capacity, and costs less than the airports that it saves.
 */
#include "airports/schemes/chunks.h"

#include "airports/start/free_forest.h"
#include "base/union_find.h"

/* How many earlier chunks of a cell a chunk tries to join. */
enum { OPEN_PORTS = 8 };

/* A chunk is below so many times the least size; see cut_tree. */
enum { LARGEST_CHUNK = 6 };

/* Cells are 2^level times as wide as the longest join that pays. The finest limits the number of passes. */
enum { FINEST_LEVEL = -20, COARSEST_LEVEL = 1 };

/* Far enough inside a double's range that coordinates can be divided by a length between them. */
static const double TINY = 1e-100, VAST = 1e200;

double length_costing(const AirportProblem *problem, double cost)
{
    return clamp(cost / MAX(problem->cost_per_length, TINY), TINY, VAST);
}

bool has_uniform_airports(const Cities *cities)
{
    for (int city = 1; city < cities->problem.count; city++)
        if (cities->problem.airport_costs[city] != cities->problem.airport_costs[0])
            return false;
    return true;
}

/*
 * Algorithms 1 and 2 in one pass from the leaves up. In the plane a city has at most five children, which
 * keeps a chunk below six times the least size. Coincident or heavy cities could pass that, and are cut off
 * sooner.
 */
static void cut_tree(const Cities *cities, const int *members, int count, const int *parents, double least,
                     double *loads, Edges *kept)
{
    double most = MIN(LARGEST_CHUNK * least, cities->capacity), left = 0;
    for (int i = 0; i < count; i++)
        left += loads[members[i]];
    for (int i = count - 1; i > 0; i--) {
        int city = members[i], parent = parents[city];
        if (left > most && (loads[city] >= least || loads[parent] + loads[city] > most)) {
            left -= loads[city];
        } else {
            loads[parent] += loads[city];
            PUSH(*kept, railway_between(cities, city, parent));
        }
        poll_at(i);
    }
}

static void cut_path(const Cities *cities, const int *members, int count, double least, Edges *kept)
{
    double load = cities->problem.loads[members[0]];
    for (int i = 1; i < count; i++) {
        double next = cities->problem.loads[members[i]];
        if (load < least && load + next <= cities->capacity) {
            PUSH(*kept, (Edge){.ends = {members[i - 1], members[i]}});
            load += next;
        } else {
            load = next;
        }
    }
}

Edges cut_into_chunks(const Cities *cities, const Edges *railways, double epsilon)
{
    Edges kept = {0};
    RESERVE(kept, cities->problem.count);
    Scope scope = scope_open();
    Orientation orientation = orient_railways(cities, railways);
    double *loads = COPY(cities->problem.loads, cities->problem.count),
           least = epsilon * cities->problem.capacity;
    for (int i = 0; i < orientation.components.count; i++) {
        if (cities->problem.shape == SHAPE_FOREST)
            cut_tree(cities, list_items(&orientation.components, i), list_size(&orientation.components, i),
                     orientation.next, least, loads, &kept);
        else
            cut_path(cities, list_items(&orientation.components, i), list_size(&orientation.components, i),
                     least, &kept);
    }
    scope_close(scope);
    return kept;
}

/* A port is where a chunk can be joined: one city of a tree, as often as needed, or a free end of a path. */
typedef struct {
    const Cities *cities;
    Edges *railways;
    int *parents, *degrees;
    double *loads;
    double saving; /* of one join */
} Assembly;

static void join_chunks(Assembly *assembly, int a, int b)
{
    int first = find_root(assembly->parents, a), second = find_root(assembly->parents, b);
    INVARIANT(first != second);
    join_sets(assembly->parents, first, second);
    assembly->loads[MIN(first, second)] = assembly->loads[first] + assembly->loads[second];
    assembly->degrees[a]++;
    assembly->degrees[b]++;
}

static bool is_port(Assembly *assembly, int city)
{
    return assembly->cities->problem.shape == SHAPE_FOREST ? assembly->parents[city] == city
                                                           : assembly->degrees[city] < 2;
}

static void try_join(Assembly *assembly, int a, int b)
{
    const Cities *cities = assembly->cities;
    int first = find_root(assembly->parents, a), second = find_root(assembly->parents, b);
    if (first == second || assembly->loads[first] + assembly->loads[second] > running_capacity(cities) ||
        (cities->problem.shape == SHAPE_PATHS && !(is_port(assembly, a) && is_port(assembly, b))))
        return;
    double cost = rail_cost(cities, a, b);
    if (cost < assembly->saving) {
        join_chunks(assembly, a, b);
        PUSH(*assembly->railways, (Edge){.ends = {a, b}, .length = cost});
    }
}

static void assemble_in_cells(Assembly *assembly, double width, KeyedVector *ports)
{
    const AirportProblem *problem = &assembly->cities->problem;
    Vec3 low = assembly->cities->index.boxes[1].low, high = assembly->cities->index.boxes[1].high;
    double columns = floor((high.x - low.x) / width) + 1;
    ports->count = 0;
    for (int city = 0; city < problem->count; city++)
        if (is_port(assembly, city))
            PUSH(*ports, (Keyed){floor((problem->places[city].at.y - low.y) / width) * columns +
                                     floor((problem->places[city].at.x - low.x) / width),
                                 city});
    sort_keyed(ports->items, ports->count);
    for (int i = 0; i < ports->count; i++) {
        poll_at(i);
        for (int j = i - 1; j >= MAX(i - OPEN_PORTS, 0) && ports->items[j].key == ports->items[i].key; j--)
            try_join(assembly, ports->items[j].index, ports->items[i].index);
    }
}

/*
 * The paper's cells are epsilon squared airports wide. On real input few chunks share one, so what is left
 * over is assembled again in cells of twice the width, for as long as a join can pay.
 */
static void assemble(const Cities *cities, double epsilon, Edges *railways)
{
    int count = cities->problem.count;
    Assembly assembly = {.cities = cities,
                         .railways = railways,
                         .parents = ints_identity(count),
                         .degrees = NEW(int, count),
                         .loads = COPY(cities->problem.loads, count),
                         .saving = airports_per_component(&cities->problem) * cities->airport_costs[0]};
    for (int i = 0; i < railways->count; i++)
        join_chunks(&assembly, railways->items[i].ends[0], railways->items[i].ends[1]);
    KeyedVector ports = {0};
    double reach = length_costing(&cities->problem, assembly.saving);
    for (int level = MAX(ilogb(epsilon * epsilon), FINEST_LEVEL); level <= COARSEST_LEVEL; level++)
        assemble_in_cells(&assembly, ldexp(reach, level), &ports);
    if (cities->problem.shape == SHAPE_PATHS)
        return;
    /* Within a tree, the spanning tree's own railways are often shorter than those between ports. */
    for (int i = 0; i < cities->tree.count; i++) {
        Edge edge = cities->tree.items[i];
        if (find_root(assembly.parents, edge.ends[0]) == find_root(assembly.parents, edge.ends[1]))
            PUSH(*railways, edge);
    }
    *railways = spanning_forest(railways->items, railways->count, count, NULL);
}

/* The cheapest paths along the order, in the terms of cheapest_free_forest. */
static Edges free_paths(const Cities *cities, const int *order, int least_components)
{
    int count = cities->problem.count;
    Edge *steps = NEW(Edge, count);
    for (int i = 1; i < count; i++)
        steps[i - 1] = railway_between(cities, order[i - 1], order[i]);
    Edges sorted = spanning_forest(steps, count - 1, count, NULL);
    return cheapest_free_forest(&sorted, doubles_filled(count, 2 * cities->airport_costs[0]), count, 0,
                                least_components);
}

/* The paper tries every number of components. These are a few of them. */
void lay_out_by_chunks(const Cities *cities, double epsilon, const int *order, Layout *layout)
{
    static const double excesses[] = {1, 1.2, 1.6};
    int count = cities->problem.count;
    for (int i = 0, tried = 0; i < LENGTH_OF(excesses) && (i == 0 || !out_of_time()); i++) {
        int least = (int)MIN(excesses[i] * cities->least_components, count);
        if (least <= tried)
            continue;
        Scope scope = scope_open();
        Edges free = order ? free_paths(cities, order, least)
                           : cheapest_free_forest(&cities->tree, cities->airport_costs, count, 0, least);
        tried = count - free.count;
        layout_offer(cities, layout, &free);
        if (isfinite(cities->capacity)) {
            Edges railways = cut_into_chunks(cities, &free, epsilon);
            assemble(cities, epsilon, &railways);
            layout_offer(cities, layout, &railways);
        }
        scope_close(scope);
    }
}
