/* Airports and railways, as the user states the problem. */
#ifndef STALOC_AIRPORTS_CORE_PROBLEM_H
#define STALOC_AIRPORTS_CORE_PROBLEM_H

#include "geo/space.h"
#include "graph/graph.h"

typedef enum { SHAPE_FOREST, SHAPE_PATHS } AirportShape;

typedef struct {
    AirportShape shape;
    int count;
    const int64_t *ids;          /* for messages; may be NULL without railways */
    const double *airport_costs; /* INFINITY where none is allowed */
    const double *loads;
    double capacity; /* INFINITY for none */
    int components;  /* 0 for any number */

    const Edges *railways; /* with their costs as lengths; NULL for straight lines between the places */
    const Space *space;
    const Place *places;
    double cost_per_length;
} AirportProblem;

static inline bool allows_airport(const AirportProblem *problem, int city)
{
    return isfinite(problem->airport_costs[city]);
}

/* A path of one city pays for both. */
static inline int airports_per_component(const AirportProblem *problem)
{
    return problem->shape == SHAPE_FOREST ? 1 : 2;
}

/* The ends are ordered, as a geodesic may round differently in each direction. */
static inline double straight_cost(const AirportProblem *problem, int a, int b)
{
    return problem->cost_per_length *
           space_distance(problem->space, &problem->places[MAX(a, b)], &problem->places[MIN(a, b)]);
}

/* The fewest components that can hold this load. */
static inline int fewest_components(double load, double capacity)
{
    if (load <= capacity)
        return 1;
    /* The load of many components is a longer sum than any one's, and has more rounding in it. */
    return (int)clamp(ceil(load * (1 - FILTER_MARGIN) / capacity), 2, INT_MAX);
}

#endif
