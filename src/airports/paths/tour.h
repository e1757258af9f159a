/*
 * Paths without a capacity as one closed tour. Depots stand for the breaks: a step between a depot and a city
 * costs the city's airport. There is one depot per component if their number is fixed. Otherwise there is
 * one, and any step between cities may be a break, for both their airports.
 */
#ifndef STALOC_AIRPORTS_PATHS_TOUR_H
#define STALOC_AIRPORTS_PATHS_TOUR_H

#include "airports/layout.h"

enum { TOUR_NEIGHBOURS = 10 };

typedef struct {
    const Cities *cities;
    int city_count, count; /* the depots are numbered after the cities */
    bool may_break;
    int *order, *positions;
    int *neighbours; /* TOUR_NEIGHBOURS per stop, cheapest first, then NONE */
    Ints journal;    /* the exchanges that can still be undone, four stops each */
    int64_t work;
} Tour;

/* Built greedily. With `is_whole` there are no breaks but one, and airports are free. */
Tour tour_new(const Cities *cities, bool is_whole);

static inline double tour_step_cost(const Tour *tour, int a, int b)
{
    const double *airports = tour->cities->airport_costs;
    if (a >= tour->city_count || b >= tour->city_count)
        return MIN(a, b) >= tour->city_count ? 4 * tour->cities->penalty : airports[MIN(a, b)];
    double railway = rail_cost(tour->cities, a, b);
    return tour->may_break ? MIN(railway, airports[a] + airports[b]) : railway;
}

/* `direction` is 1 or -1. */
static inline int tour_next(const Tour *tour, int stop, int direction)
{
    int position = tour->positions[stop] + direction;
    return tour->order[position < 0 ? tour->count - 1 : position == tour->count ? 0 : position];
}

/* Replaces the steps a-b and c-d, which run the same way, by a-c and b-d. */
void tour_exchange(Tour *tour, int a, int b, int c, int d);
void tour_undo(Tour *tour);

Edges tour_railways(const Tour *tour);
/* The cities in order, from after a depot. */
int *tour_cities(const Tour *tour);

#endif
