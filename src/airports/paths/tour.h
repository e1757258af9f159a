/*
 * Paths without a capacity as one closed tour. Depots stand for the breaks: a step between a depot and a city
 * costs the city's airport. There is one depot per component if their number is fixed. Otherwise there is
 * one, and any step between cities may be a break, for both their airports.
 */
#ifndef STALOC_AIRPORTS_PATHS_TOUR_H
#define STALOC_AIRPORTS_PATHS_TOUR_H

#include "airports/core/layout.h"

/* Each step of a chain tries them all, so more find better moves more slowly. */
enum { TOUR_NEIGHBOURS = 10 };

/* The steps a-b and c-d became a-c and b-d. The first three determine d. */
typedef struct {
    int a, b, c;
} TourExchange;

typedef struct {
    const Cities *cities;
    int city_count;
    int count;                    /* of stops: the cities, then the depots */
    bool may_break;               /* a step between cities may be a break */
    int *order;                   /* per position, its stop */
    int *positions;               /* per stop */
    int *neighbours;              /* TOUR_NEIGHBOURS per stop, cheapest first, then NONE */
    VECTOR(TourExchange) journal; /* those that can still be undone */
    int64_t work;
} Tour;

/* Built greedily. With `is_whole` there are no breaks but one, and airports are free. */
Tour tour_new(const Cities *cities, bool is_whole);

static inline double tour_step_cost(const Tour *tour, int a, int b)
{
    const double *airports = tour->cities->airport_costs;
    if (a >= tour->city_count || b >= tour->city_count) {
        bool is_empty_path = MIN(a, b) >= tour->city_count;
        return is_empty_path ? prohibitive_cost(tour->cities) : airports[MIN(a, b)];
    }
    double railway = rail_cost(tour->cities, a, b);
    return tour->may_break ? MIN(railway, airports[a] + airports[b]) : railway;
}

/* The position may be up to one lap before or after the tour. */
static inline int tour_stop_at(const Tour *tour, int position)
{
    if (position < 0)
        position += tour->count;
    else if (position >= tour->count)
        position -= tour->count;
    return tour->order[position];
}

/* `direction` is 1 or -1. */
static inline int tour_next(const Tour *tour, int stop, int direction)
{
    return tour_stop_at(tour, tour->positions[stop] + direction);
}

static inline int tour_neighbour(const Tour *tour, int stop, int rank)
{
    return tour->neighbours[TOUR_NEIGHBOURS * stop + rank];
}

/* Replaces the step a-b, and the step from c that runs the same way, c-d, by a-c and b-d. */
void tour_exchange(Tour *tour, int a, int b, int c);
void tour_undo(Tour *tour);

/* For assertions: `order` and `positions` are each other's inverse. */
bool tour_is_consistent(const Tour *tour);

Edges tour_railways(const Tour *tour);
/* The cities in order, from after a depot. */
int *tour_cities(const Tour *tour);

#endif
