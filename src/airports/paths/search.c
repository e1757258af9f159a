#include "airports/paths/search.h"

#include "airports/cooling.h"
#include "airports/paths/routes.h"

/* The ruin follows Christiaens and Vanden Berghe's slack induction by string removals. */
enum {
    LONGEST_STRING = 10,
    MEAN_REMOVED = 10,
    BLINK_ONE_IN = 100,
    SCANNED_POSITIONS = 120,
    INSERTION_NEIGHBOURS = 10,
    EXCHANGES_PER_RUIN = 12
};

/* In typical railways. */
static const double FIRST_TEMPERATURE = 1.5, LAST_TEMPERATURE = 0.015;
/* Keys of insertion that agree to this share come in random order. */
static const double TIE_SHUFFLE = 1e-6;

typedef struct {
    const Cities *cities;
    Random *random;
    Routes routes;
    double cost;
    KeyedVector removed;
    Ints parts[2];
} Search;

/* Returns the change in cost. */
static double remove_string(Search *search, int index, int first, int length)
{
    const CityRoute *route = &search->routes.all.items[index];
    double change =
        length ? step_cost(search->cities, city_at(route, first - 1), city_at(route, first + length)) : 0;
    for (int position = first; length && position <= first + length; position++) {
        change -= step_cost(search->cities, city_at(route, position - 1), city_at(route, position));
        if (position < first + length)
            PUSH(search->removed, (Keyed){0, route->cities.items[position]});
    }
    routes_splice(&search->routes, index, first, length, NULL, 0);
    return change;
}

/* Takes a string around the city from its route, sometimes leaving the middle of it. */
static double ruin_route(Search *search, int city, int longest)
{
    Random *random = search->random;
    int index = search->routes.route_of[city];
    if (index == NONE || search->routes.all.items[index].is_saved)
        return 0;
    int size = search->routes.all.items[index].cities.count,
        length = 1 + random_below(random, MIN(size, longest));
    int spared = length > 1 && length < size && random_below(random, 2)
                     ? 1 + random_below(random, MIN(size - length, 2 * longest))
                     : 0;
    int position = search->routes.position_of[city], span = length + spared;
    int lowest = MAX(position - span + 1, 0),
        first = lowest + random_below(random, MIN(position, size - span) - lowest + 1);
    int leading = spared ? 1 + random_below(random, length - 1) : length;
    double change = spared ? remove_string(search, index, first + leading + spared, length - leading) : 0;
    return change + remove_string(search, index, first, leading);
}

static double ruin(Search *search)
{
    const Graph *near = &search->cities->near;
    int longest = (int)clamp((double)near->node_count / search->routes.count, 1, LONGEST_STRING);
    int strings = 1 + (int)(random_share(search->random) * (4.0 * MEAN_REMOVED / (1 + longest) - 1));
    int seed = random_below(search->random, near->node_count);
    double change = ruin_route(search, seed, longest);
    for (int hops = 0; hops < 3 && graph_degree(near, seed); hops++) {
        FOR_ARCS (arc, near, seed)
            if (search->routes.changed.count < strings &&
                arc - near->arcs < near->first_arc[seed] + 2 * MEAN_REMOVED)
                change += ruin_route(search, arc->head, longest);
        seed =
            near->arcs[near->first_arc[seed] + random_below(search->random, graph_degree(near, seed))].head;
    }
    return change;
}

typedef struct {
    double change;
    int route, position;
} Insertion;

static inline void try_positions(Search *search, int city, int index, int first, int last, Insertion *best)
{
    const Cities *cities = search->cities;
    const CityRoute *route = &search->routes.all.items[index];
    if (route->load + cities->problem.loads[city] > cities->capacity)
        return;
    int before = city_at(route, first - 1);
    double from_before = step_cost(cities, city, before);
    for (int position = first; position <= last; position++) {
        int after = city_at(route, position);
        double to_after = step_cost(cities, city, after),
               change = from_before + to_after - step_cost(cities, before, after);
        if (change < best->change && random_below(search->random, BLINK_ONE_IN))
            *best = (Insertion){change, index, position};
        before = after;
        from_before = to_after;
    }
    search->routes.work += 5 * (last - first + 2);
}

/* Tries all positions on the routes with room if those are few, else a sample of them and those near the
 * city. */
static double insert(Search *search, int city)
{
    const Cities *cities = search->cities;
    Routes *routes = &search->routes;
    Insertion best = {2 * cities->airport_costs[city] + count_penalty(cities, routes->count + 1) -
                          count_penalty(cities, routes->count),
                      NONE};
    int scanned = 0, looked = 0,
        budget = routes->open.count <= SCANNED_POSITIONS / 4 ? SCANNED_POSITIONS : SCANNED_POSITIONS / 10;
    bool is_complete = true;
    for (int i = 0, at = random_below(search->random, MAX(routes->open.count, 1)); i < routes->open.count;
         i++) {
        if (scanned >= budget) {
            is_complete = false;
            break;
        }
        int index = routes->open.items[(at + i) % routes->open.count],
            size = routes->all.items[index].cities.count;
        bool is_short = size <= budget / 4;
        try_positions(search, city, index, 0, is_short ? size : 0, &best);
        if (!is_short)
            try_positions(search, city, index, size, size, &best);
        scanned += is_short ? size + 1 : 8;
        is_complete &= is_short;
    }
    FOR_ARCS (arc, &cities->near, city) {
        if (is_complete || looked++ == INSERTION_NEIGHBOURS)
            break;
        if (routes->route_of[arc->head] != NONE)
            try_positions(search, city, routes->route_of[arc->head], routes->position_of[arc->head],
                          routes->position_of[arc->head] + 1, &best);
    }
    routes_splice(routes, best.route == NONE ? routes_add(routes) : best.route, best.position, 0, &city, 1);
    return best.route == NONE ? 2 * cities->airport_costs[city] : best.change;
}

static void ruin_and_recreate(Search *search, double allowance)
{
    const Cities *cities = search->cities;
    KeyedVector *removed = &search->removed;
    double penalty = count_penalty(cities, search->routes.count);
    removed->count = 0;
    double change = ruin(search);
    int rule = random_below(search->random, 11);
    for (Keyed *city = removed->items; city < removed->items + removed->count; city++) {
        double key = rule < 4   ? 1
                     : rule < 8 ? -cities->problem.loads[city->index]
                                : cities->airport_costs[city->index] * (rule < 10 ? -1 : 1);
        city->key = key * (1 + TIE_SHUFFLE * random_share(search->random));
    }
    sort_keyed(removed->items, removed->count);
    for (int i = 0; i < removed->count; i++)
        change += insert(search, removed->items[i].index);
    change += count_penalty(cities, search->routes.count) - penalty;
    routes_end_step(&search->routes, change <= allowance);
    search->cost += change <= allowance ? change : 0;
    search->routes.work += 300;
}

/* Appends a route's cities from `position` to its end in `direction`, or from there back. Returns their load.
 */
static double append_part(Search *search, Ints *to, const CityRoute *route, int position, int direction,
                          bool inward)
{
    int count = direction > 0 ? route->cities.count - position : position + 1;
    double load = 0;
    for (int i = 0; i < count; i++) {
        PUSH(*to, route->cities.items[position + direction * (inward ? count - 1 - i : i)]);
        load += search->cities->problem.loads[LAST(*to)];
    }
    search->routes.work += 2 * count;
    return load;
}

static void replace_route(Routes *routes, int index, const int *cities, int count)
{
    routes_splice(routes, index, 0, routes->all.items[index].cities.count, cities, count);
}

static void reverse_between(Search *search, int index, int first, int last)
{
    Ints *part = &search->parts[0];
    part->count = 0;
    for (int position = last; position >= first; position--)
        PUSH(*part, search->routes.all.items[index].cities.items[position]);
    routes_splice(&search->routes, index, first, part->count, part->items, part->count);
}

/* Joins two near cities, each cut from one side of its path. Those sides are joined, or become paths
 * themselves. */
static void exchange_ends(Search *search, double allowance)
{
    const Cities *cities = search->cities;
    Routes *routes = &search->routes;
    int u = random_below(search->random, cities->problem.count), degree = graph_degree(&cities->near, u);
    routes->work += 40;
    if (degree == 0)
        return;
    const Arc *arc = &cities->near.arcs[cities->near.first_arc[u] +
                                        random_below(search->random, MIN(degree, INSERTION_NEIGHBOURS))];
    int a = routes->route_of[u], b = routes->route_of[arc->head], i = routes->position_of[u],
        j = routes->position_of[arc->head];
    int side_a = 2 * random_below(search->random, 2) - 1,
        side_b = a == b ? side_a : 2 * random_below(search->random, 2) - 1;
    const CityRoute *first = &routes->all.items[a], *second = &routes->all.items[b];
    int rest_a = city_at(first, i + side_a), rest_b = city_at(second, j + side_b);
    double joined = step_cost(cities, rest_a, rest_b),
           apart = step_cost(cities, rest_a, NONE) + step_cost(cities, NONE, rest_b);
    bool stay_apart = a != b && apart < joined && !cities->problem.components;
    double change = arc->length + (stay_apart ? apart : joined) - step_cost(cities, u, rest_a) -
                    step_cost(cities, arc->head, rest_b);
    if (a != b && rest_a == NONE && rest_b == NONE)
        change += count_penalty(cities, routes->count - 1) - count_penalty(cities, routes->count);
    if (change > allowance)
        return;

    if (a == b) {
        reverse_between(search, a, MIN(i, j) + (side_a > 0), MAX(i, j) - (side_a < 0));
    } else {
        Ints *heads = &search->parts[0], *rests = &search->parts[1];
        heads->count = rests->count = 0;
        double load = append_part(search, heads, first, i, -side_a, true);
        load += append_part(search, heads, second, j, -side_b, false);
        if (load > cities->capacity ||
            (!stay_apart && first->load + second->load - load > running_capacity(cities)))
            return;
        append_part(search, rests, first, i + side_a, side_a, true);
        int split = stay_apart ? rests->count : 0;
        append_part(search, rests, second, j + side_b, side_b, false);
        replace_route(routes, a, heads->items, heads->count);
        replace_route(routes, b, rests->items + split, rests->count - split);
        if (split)
            replace_route(routes, routes_add(routes), rests->items, split);
    }
    routes_end_step(routes, true);
    search->cost += change;
}

static void offer(Search *search, Layout *layout)
{
    Edges railways = routes_railways(&search->routes);
    layout_offer(search->cities, layout, &railways);
    search->cost = railways_cost(search->cities, &railways);
    memory_free(railways.items);
}

void search_paths(const Cities *cities, Layout *layout, Random *random, Schedule schedule)
{
    Scope scope = scope_open();
    Search search = {cities, random, routes_new(cities, &layout->railways), layout->cost,
                     .parts = {ints_with_room(8), ints_with_room(8)}};
    Cooling cooling = cooling_new(cities, schedule, FIRST_TEMPERATURE, LAST_TEMPERATURE);
    for (int step = 0; cooling_goes_on(&cooling, search.routes.work);
         step = (step + 1) % (1 + EXCHANGES_PER_RUIN)) {
        (step ? exchange_ends : ruin_and_recreate)(&search, cooling_allowance(&cooling, random));
        if (cooling_should_record(&cooling, search.cost, layout, search.routes.work)) {
            offer(&search, layout);
            if (layout_suffices(layout))
                break;
        }
    }
    offer(&search, layout);
    scope_close(scope);
}
