#include "airports/paths/tour.h"

#include "airports/paths/greedy_order.h"

/* What competes for a city's TOUR_NEIGHBOURS places; see find_neighbours. */
enum { CHEAP_AIRPORTS = 4, ALWAYS_NEAR = 5, MOST_LOOKED_AT = 40 };

/* A city lies behind a chosen neighbour if that reaches it for this share of the direct cost. */
static const double BEHIND_SHARE = 0.7;

/* Reverses the rest of the tour instead if that is shorter, which gives the same cycle. */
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

void tour_exchange(Tour *tour, int a, int b, int c)
{
    PUSH(tour->journal, (TourExchange){.a = a, .b = b, .c = c});
    exchange(tour, a, b, c);
}

void tour_undo(Tour *tour)
{
    while (tour->journal.count) {
        TourExchange made = POP(tour->journal);
        exchange(tour, made.a, made.c, made.b);
        host_poll();
    }
}

bool tour_is_consistent(const Tour *tour)
{
    for (int position = 0; position < tour->count; position++)
        if (tour->positions[tour->order[position]] != position)
            return false;
    return true;
}

static bool is_behind(const Cities *cities, const KeyedVector *chosen, const Arc *arc)
{
    for (int i = 0; i < chosen->count; i++)
        if (rail_cost(cities, chosen->items[i].index, arc->head) < BEHIND_SHARE * arc->length)
            return true;
    return false;
}

/* After the nearest few, only cities in new directions, as the nearest alone never lead out of a cluster. */
static void choose_near_cities(const Cities *cities, int city, KeyedVector *choices)
{
    const Arc *arcs = &cities->near.arcs[cities->near.first_arc[city]];
    for (int i = 0; i < MIN(graph_degree(&cities->near, city), MOST_LOOKED_AT); i++)
        if (choices->count < ALWAYS_NEAR || !is_behind(cities, choices, &arcs[i]))
            PUSH(*choices, (Keyed){0, arcs[i].head});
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
        int airports = TOUR_NEIGHBOURS;
        if (is_city) {
            choose_near_cities(tour->cities, stop, &choices);
            airports = tour->may_break ? CHEAP_AIRPORTS : 0;
        }
        for (int i = 0; i < MIN(airports, tour->city_count); i++)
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
    Tour tour = {
        .cities = cities, .city_count = count, .count = count + MAX(wanted, 1), .may_break = !wanted};
    RESERVE(tour.journal, 1);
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
            PUSH(railways, (Edge){.ends = {a, b}});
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
