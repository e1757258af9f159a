/* Airports and railways: the problem, and what the solvers look up in it. */
#ifndef STALOC_AIRPORTS_CITIES_H
#define STALOC_AIRPORTS_CITIES_H

#include "base/id_map.h"
#include "base/run.h"
#include "graph/boruvka.h"
#include "graph/spanning.h"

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

typedef struct {
    AirportProblem problem;
    double capacity; /* with room for rounding; INFINITY if all cities together fit */
    int least_components;
    double step; /* see common_step */

    /* What is not allowed costs this much in a search: more than any solution. */
    double penalty;
    double *airport_costs; /* with the penalty */

    PointIndex index;
    Edges railways; /* each listed pair once */
    double *table;  /* of all their costs, unless they are too sparse */
    IdMap pairs;    /* else this numbers them */
    Edges tree;     /* a minimum spanning forest */

    /* Set by cities_find_neighbours. */
    Edges candidates; /* the tree, and the cheapest few railways of each city */
    Graph near;       /* the same, with each city's arcs cheapest first */
} Cities;

/* Fails, with the numbers, on a request that is plainly impossible. */
Cities *cities_new(const AirportProblem *problem);
void cities_find_neighbours(Cities *cities);

/* The fewest components that can hold this load. */
int components_for(const Cities *cities, double load);

static inline int64_t pair_key(int a, int b)
{
    return (int64_t)MIN(a, b) << 32 | MAX(a, b);
}

/* The penalty if there is no such railway. */
static inline double rail_cost(const Cities *cities, int a, int b)
{
    const AirportProblem *problem = &cities->problem;
    if (cities->table)
        return cities->table[(size_t)a * (size_t)problem->count + (size_t)b];
    if (!problem->railways)
        return problem->cost_per_length *
               space_distance(problem->space, &problem->places[a], &problem->places[b]);
    int railway = id_map_find(&cities->pairs, pair_key(a, b));
    return railway == NONE ? cities->penalty : cities->railways.items[railway].length;
}

/* What a search pays for having this many components. */
static inline double count_penalty(const Cities *cities, int components)
{
    int wanted = cities->problem.components;
    return wanted ? 4 * cities->penalty * MAX(components - wanted, wanted - components) : 0;
}

#endif
