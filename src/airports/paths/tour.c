#include "airports/paths/tour.h"

#include "base/union_find.h"

enum { CHEAP_AIRPORTS = 4, ALWAYS_NEAR = 5, MOST_LOOKED_AT = 40 };

static void reverse(Tour *tour, int first, int last)
{
    int count = tour->count, length = (last - first + count) % count + 1;
    if (2 * length > count) {
        SWAP(int, first, last);
        first = (first + 1) % count;
        last = (last + count - 1) % count;
        length = count - length;
    }
    tour->work += length;
    for (; length > 1; length -= 2) {
        SWAP(int, tour->order[first], tour->order[last]);
        tour->positions[tour->order[first]] = first;
        tour->positions[tour->order[last]] = last;
        first = first + 1 < count ? first + 1 : 0;
        last = last > 0 ? last - 1 : count - 1;
    }
}

static void exchange(Tour *tour, int a, int b, int c)
{
    if (tour_next(tour, a, 1) == b)
        reverse(tour, tour->positions[b], tour->positions[c]);
    else
        reverse(tour, tour->positions[c], tour->positions[b]);
}

void tour_exchange(Tour *tour, int a, int b, int c, int d)
{
    const int stops[] = {a, b, c, d};
    for (int i = 0; i < 4; i++)
        PUSH(tour->journal, stops[i]);
    exchange(tour, a, b, c);
}

void tour_undo(Tour *tour)
{
    for (; tour->journal.count; tour->journal.count -= 4) {
        const int *stops = &LAST(tour->journal) - 3;
        exchange(tour, stops[0], stops[2], stops[1]);
        host_poll();
    }
}

/* After the nearest few, only cities in new directions: in a cluster, the nearest alone never lead out of it.
 */
static void choose_near_cities(const Cities *cities, int city, KeyedVector *choices)
{
    int looked = 0;
    FOR_ARCS (arc, &cities->near, city) {
        bool is_behind = false;
        if (looked++ == MOST_LOOKED_AT)
            break;
        for (int i = 0; choices->count >= ALWAYS_NEAR && i < choices->count; i++)
            is_behind |= rail_cost(cities, choices->items[i].index, arc->head) < 0.7 * arc->length;
        if (!is_behind)
            PUSH(*choices, (Keyed){0, arc->head});
    }
}

/* Besides its near cities, a stop may step to a depot, or by a break to a city with a cheap airport. */
static void find_neighbours(Tour *tour, const int *by_airport)
{
    int depots = tour->count - tour->city_count;
    KeyedVector choices = {0};
    tour->neighbours = ints_filled(TOUR_NEIGHBOURS * tour->count, NONE);
    for (int stop = 0; stop < tour->count; stop++) {
        bool is_city = stop < tour->city_count;
        choices.count = 0;
        if (is_city)
            choose_near_cities(tour->cities, stop, &choices);
        for (int i = 0;
             i < MIN(is_city ? CHEAP_AIRPORTS * tour->may_break : TOUR_NEIGHBOURS, tour->city_count); i++)
            if (by_airport[i] != stop)
                PUSH(choices, (Keyed){0, by_airport[i]});
        if (is_city)
            PUSH(choices, (Keyed){0, tour->city_count + stop % depots});
        for (int i = 0; i < choices.count; i++)
            choices.items[i].key = tour_step_cost(tour, stop, choices.items[i].index);
        sort_keyed(choices.items, choices.count);
        for (int i = 0; i < MIN(choices.count, TOUR_NEIGHBOURS); i++)
            tour->neighbours[TOUR_NEIGHBOURS * stop + i] = choices.items[i].index;
        poll_at(stop);
    }
    memory_free(choices.items);
}

/* Fragments of the tour, which grow by the cheapest steps that keep them paths. */
typedef struct {
    const Cities *cities;
    int *parents, *degrees;
    Edges steps;
} Fragments;

static void join_fragments(Fragments *fragments, int a, int b)
{
    if (fragments->degrees[a] < 2 && fragments->degrees[b] < 2 && join_sets(fragments->parents, a, b)) {
        fragments->degrees[a]++;
        fragments->degrees[b]++;
        PUSH(fragments->steps, (Edge){{a, b}});
    }
}

/* One round among the loose ends, of which each looks at its nearest few. */
static void join_near_ends(Fragments *fragments)
{
    enum { NEAREST = 6 };
    const AirportProblem *problem = &fragments->cities->problem;
    Scope scope = scope_open();
    Ints ends = {0};
    VECTOR(Place) places = {0};
    for (int city = 0; city < problem->count; city++)
        if (fragments->degrees[city] < 2) {
            PUSH(ends, city);
            PUSH(places, problem->places[city]);
        }
    PointIndex index = index_build(problem->space, places.items, places.count);
    KeyedVector nearest = {0}, ranking = {0};
    Ints pairs = {0};
    for (int end = 0; end < ends.count; end++) {
        index_nearest(&index, places.items[end].xyz, NEAREST, &nearest);
        for (int i = 0; i < nearest.count; i++) {
            PUSH(ranking, (Keyed){nearest.items[i].key, pairs.count});
            PUSH(pairs, ends.items[end]);
            PUSH(pairs, ends.items[nearest.items[i].index]);
        }
    }
    sort_keyed(ranking.items, ranking.count);
    for (int i = 0; i < ranking.count; i++)
        join_fragments(fragments, pairs.items[ranking.items[i].index],
                       pairs.items[ranking.items[i].index + 1]);
    scope_close(scope);
}

/* The cities along greedy fragments, one after another. */
static const int *greedy_order(const Cities *cities)
{
    enum { MOST_ROUNDS = 30 };
    int count = cities->problem.count;
    Fragments fragments = {cities, ints_identity(count), NEW(int, count)};
    RESERVE(fragments.steps, count);
    for (int i = 0; i < cities->candidates.count; i++) {
        join_fragments(&fragments, cities->candidates.items[i].ends[0], cities->candidates.items[i].ends[1]);
        poll_at(i);
    }
    for (int round = 0; !cities->problem.railways && round < MOST_ROUNDS && fragments.steps.count < count - 1;
         round++)
        join_near_ends(&fragments);
    return orient_railways(cities, &fragments.steps).components.entries.items;
}

/* The depots go where a break costs least, counting the step that closes the tour. */
static void insert_depots(Tour *tour, const int *cities)
{
    int count = tour->city_count, depots = tour->count - count, filled = 0;
    Keyed *breaks = NEW(Keyed, count);
    bool *has_depot = NEW(bool, count);
    for (int i = 0; i < count; i++) {
        int from = cities[i], to = cities[(i + 1) % count];
        breaks[i] = (Keyed){tour_step_cost(tour, from, count) + tour_step_cost(tour, count, to) -
                                (from == to ? 0 : tour_step_cost(tour, from, to)),
                            i};
    }
    select_smallest(breaks, count, depots);
    for (int i = 0; i < depots; i++)
        has_depot[breaks[i].index] = true;
    for (int i = 0, depot = count; i < count; i++) {
        tour->order[filled++] = cities[i];
        if (has_depot[i])
            tour->order[filled++] = depot++;
    }
    for (int position = 0; position < tour->count; position++)
        tour->positions[tour->order[position]] = position;
}

Tour tour_new(const Cities *cities, bool is_whole)
{
    int count = cities->problem.count, wanted = is_whole ? 1 : cities->problem.components;
    if (is_whole) {
        Cities *free_airports = COPY(cities, 1);
        free_airports->airport_costs = NEW(double, count);
        cities = free_airports;
    }
    Tour tour = {cities, count, count + MAX(wanted, 1), !wanted, .journal = ints_with_room(16)};
    tour.order = NEW(int, tour.count);
    tour.positions = NEW(int, tour.count);
    find_neighbours(&tour, order_by(cities->airport_costs, count));
    Scope scope = scope_open();
    insert_depots(&tour, greedy_order(cities));
    scope_close(scope);
    return tour;
}

Edges tour_railways(const Tour *tour)
{
    Edges railways = {0};
    for (int a = 0; a < tour->city_count; a++) {
        int b = tour_next(tour, a, 1);
        if (b < tour->city_count && tour_step_cost(tour, a, b) == rail_cost(tour->cities, a, b))
            PUSH(railways, (Edge){{a, b}});
    }
    return railways;
}

int *tour_cities(const Tour *tour)
{
    int *cities = NEW(int, tour->city_count);
    for (int filled = 0, stop = tour->city_count; filled < tour->city_count; stop = tour_next(tour, stop, 1))
        if (stop < tour->city_count)
            cities[filled++] = stop;
    return cities;
}
