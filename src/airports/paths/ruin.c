/*
 * The ruin follows Christiaens and Vanden Berghe's slack induction by string removals: it takes one string
 * from each of a few paths that pass near a random city, which leaves room in all of them. Each city then
 * goes where it adds least, or starts a path of its own. No insertion passes the capacity.
 */
#include "airports/paths/ruin.h"

enum {
    /* Larger ruins get out of deeper local optima, but take longer and are accepted less often. */
    LONGEST_STRING = 10,
    MEAN_REMOVED = 10,
    MOST_HOPS = 3, /* from a seed to a near one, in search of further paths */
    /* A best position is overlooked now and then, so that the same ruin can end differently. */
    BLINK_ONE_IN = 100
};

/* An insertion scans about so many positions. With many routes it only samples, and relies on neighbours. */
enum {
    SCANNED_POSITIONS = 120,
    FEW_ROUTES = 30,
    SAMPLED_POSITIONS = 12,
    LEAST_SCANNED_ROUTES = 4, /* a route too long for its part of the positions has only its ends tried, */
    POSITIONS_FOR_ENDS = 8,   /* which count as so many */
    INSERTION_NEIGHBOURS = 10
};

enum { WORK_PER_POSITION = 5, WORK_PER_RUIN = 300 };

typedef enum { ANY_ORDER, HEAVIEST_FIRST, DEAREST_AIRPORT_FIRST, CHEAPEST_AIRPORT_FIRST } InsertionOrder;

/* One is drawn for each step, so these are their odds. */
static const InsertionOrder ORDERS[] = {ANY_ORDER,
                                        ANY_ORDER,
                                        ANY_ORDER,
                                        ANY_ORDER,
                                        HEAVIEST_FIRST,
                                        HEAVIEST_FIRST,
                                        HEAVIEST_FIRST,
                                        HEAVIEST_FIRST,
                                        DEAREST_AIRPORT_FIRST,
                                        DEAREST_AIRPORT_FIRST,
                                        CHEAPEST_AIRPORT_FIRST};

/* Keys of insertion that agree to this share come in random order. */
static const double TIE_SHUFFLE = 1e-6;

/* Returns the change in cost, as do the other removals and `insert`. */
static double remove_string(PathRuin *ruin, int index, int first, int length)
{
    INVARIANT(length > 0);
    const Cities *cities = ruin->routes->cities;
    const CityRoute *route = &ruin->routes->all.items[index];
    double change = step_cost(cities, city_at(route, first - 1), city_at(route, first + length));
    for (int position = first; position <= first + length; position++)
        change -= step_cost(cities, city_at(route, position - 1), city_at(route, position));
    for (int position = first; position < first + length; position++)
        PUSH(ruin->removed, (Keyed){0, route->cities.items[position]});
    routes_splice(ruin->routes, index, first, length, NULL, 0);
    return change;
}

/* Takes a string around the city from its route, sometimes leaving the middle of it. */
static double ruin_route(PathRuin *ruin, int city, int longest)
{
    Random *random = ruin->random;
    const Routes *routes = ruin->routes;
    int index = routes->route_of[city];
    if (index == NONE || routes->all.items[index].is_saved)
        return 0;
    int size = routes->all.items[index].cities.count, position = routes->position_of[city];
    int length = 1 + random_below(random, MIN(size, longest)), spared = 0;
    if (length > 1 && length < size && random_below(random, 2))
        spared = 1 + random_below(random, MIN(size - length, 2 * longest));
    int span = length + spared, lowest = MAX(position - span + 1, 0), highest = MIN(position, size - span);
    int first = lowest + random_below(random, highest - lowest + 1);
    if (spared == 0)
        return remove_string(ruin, index, first, length);
    int leading = 1 + random_below(random, length - 1);
    /* The later part goes first, so that the earlier one keeps its positions. */
    double change = remove_string(ruin, index, first + leading + spared, length - leading);
    return change + remove_string(ruin, index, first, leading);
}

static double remove_strings(PathRuin *ruin)
{
    const Graph *near = &ruin->routes->cities->near;
    int longest = (int)clamp((double)near->node_count / ruin->routes->count, 1, LONGEST_STRING);
    /* A string has (1 + longest) / 2 cities on average, and this many strings remove MEAN_REMOVED. */
    int strings = 1 + (int)(random_share(ruin->random) * (4.0 * MEAN_REMOVED / (1 + longest) - 1));
    int seed = random_below(ruin->random, near->node_count);
    double change = ruin_route(ruin, seed, longest);
    for (int hop = 0; hop < MOST_HOPS && graph_degree(near, seed) > 0; hop++) {
        const Arc *arcs = &near->arcs[near->first_arc[seed]];
        int degree = graph_degree(near, seed);
        for (int i = 0; i < MIN(degree, 2 * MEAN_REMOVED) && ruin->routes->changed.count < strings; i++)
            change += ruin_route(ruin, arcs[i].head, longest);
        seed = arcs[random_below(ruin->random, degree)].head;
    }
    return change;
}

typedef struct {
    double change;
    int route; /* NONE for a new one */
    int position;
} Insertion;

static inline void try_positions(PathRuin *ruin, int city, int index, int first, int last, Insertion *best)
{
    const Cities *cities = ruin->routes->cities;
    const CityRoute *route = &ruin->routes->all.items[index];
    if (route->load + cities->problem.loads[city] > cities->capacity)
        return;
    int before = city_at(route, first - 1);
    double from_before = step_cost(cities, city, before);
    for (int position = first; position <= last; position++) {
        int after = city_at(route, position);
        double to_after = step_cost(cities, city, after);
        double change = from_before + to_after - step_cost(cities, before, after);
        if (change < best->change && random_below(ruin->random, BLINK_ONE_IN))
            *best = (Insertion){.change = change, .route = index, .position = position};
        before = after;
        from_before = to_after;
    }
    ruin->routes->work += WORK_PER_POSITION * (last - first + 2);
}

/* Goes round the routes with room from a random one. True if it has tried all their positions. */
static bool scan_open_routes(PathRuin *ruin, int city, Insertion *best)
{
    const Ints *open = &ruin->routes->open;
    int budget = open->count <= FEW_ROUTES ? SCANNED_POSITIONS : SAMPLED_POSITIONS, scanned = 0;
    int start = random_below(ruin->random, MAX(open->count, 1));
    bool is_complete = true;
    for (int i = 0; i < open->count; i++) {
        if (scanned >= budget)
            return false;
        int index = open->items[(start + i) % open->count],
            size = ruin->routes->all.items[index].cities.count;
        if (size <= budget / LEAST_SCANNED_ROUTES) {
            try_positions(ruin, city, index, 0, size, best);
            scanned += size + 1;
        } else {
            try_positions(ruin, city, index, 0, 0, best);
            try_positions(ruin, city, index, size, size, best);
            scanned += POSITIONS_FOR_ENDS;
            is_complete = false;
        }
    }
    return is_complete;
}

static void try_beside_neighbours(PathRuin *ruin, int city, Insertion *best)
{
    const Routes *routes = ruin->routes;
    const Graph *near = &routes->cities->near;
    const Arc *arcs = &near->arcs[near->first_arc[city]];
    int count = MIN(graph_degree(near, city), INSERTION_NEIGHBOURS);
    for (int i = 0; i < count; i++) {
        int route = routes->route_of[arcs[i].head], position = routes->position_of[arcs[i].head];
        if (route != NONE)
            try_positions(ruin, city, route, position, position + 1, best);
    }
}

/* The penalty for the number of paths guides the choice, but is no part of the change returned. */
static double insert(PathRuin *ruin, int city)
{
    Routes *routes = ruin->routes;
    const Cities *cities = routes->cities;
    double alone = 2 * cities->airport_costs[city];
    Insertion best = {.change = alone + count_penalty(cities, routes->count + 1) -
                                count_penalty(cities, routes->count),
                      .route = NONE};
    if (!scan_open_routes(ruin, city, &best))
        try_beside_neighbours(ruin, city, &best);
    if (best.route == NONE)
        best = (Insertion){.change = alone, .route = routes_add(routes), .position = 0};
    routes_splice(routes, best.route, best.position, 0, &city, 1);
    return best.change;
}

static double insertion_key(const Cities *cities, InsertionOrder order, int city)
{
    switch (order) {
    case HEAVIEST_FIRST:
        return -cities->problem.loads[city];
    case DEAREST_AIRPORT_FIRST:
        return -cities->airport_costs[city];
    case CHEAPEST_AIRPORT_FIRST:
        return cities->airport_costs[city];
    default:
        return 1;
    }
}

void ruin_and_recreate(PathRuin *ruin, double allowance)
{
    Routes *routes = ruin->routes;
    KeyedVector *removed = &ruin->removed;
    double penalty = count_penalty(routes->cities, routes->count);
    removed->count = 0;
    double change = remove_strings(ruin);
    InsertionOrder order = ORDERS[random_below(ruin->random, LENGTH_OF(ORDERS))];
    for (int i = 0; i < removed->count; i++)
        removed->items[i].key = insertion_key(routes->cities, order, removed->items[i].index) *
                                (1 + TIE_SHUFFLE * random_share(ruin->random));
    sort_keyed(removed->items, removed->count);
    for (int i = 0; i < removed->count; i++)
        change += insert(ruin, removed->items[i].index);
    change += count_penalty(routes->cities, routes->count) - penalty;
    bool is_kept = change <= allowance;
    routes_end_step(routes, is_kept);
    if (is_kept)
        routes->cost += change;
    routes->work += WORK_PER_RUIN;
}
