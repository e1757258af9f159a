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
    double capacity; /* what the loads can fill, with room for rounding; INFINITY if they all fit together */
    int least_components;
    double step; /* see common_step */

    /*
     * Some optimum uses no airport or railway above `dearest`. A search sees all costs capped at `penalty`,
     * the infinite ones too, which is more than any solution made of such. Capping only lowers costs, so
     * bounds stay valid, and a layout below the penalty has its true cost.
     */
    double dearest, penalty;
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

/*
 * Lowers the penalty to suit a known solution, so that a cost like 1e12 does not swallow the others in a
 * search's running sums. Call it after cities_find_neighbours, and between searches.
 */
void cities_lower_penalty(Cities *cities, double known_cost);

/* How many of the cheapest candidates, up to `most`, an optimum might use. */
int useful_candidates(const Cities *cities, int64_t most);

/* For a load that is kept by adding and subtracting, so that it still fits when it is summed afresh. */
static inline double running_capacity(const Cities *cities)
{
    return cities->capacity * (1 - LIMIT_TOLERANCE);
}

/* The fewest components that can hold this load. */
int components_for(const Cities *cities, double load);

static inline int64_t pair_key(int a, int b)
{
    return (int64_t)MIN(a, b) << 32 | MAX(a, b);
}

/* The ends are ordered, as a geodesic may round differently in each direction. */
static inline double straight_cost(const AirportProblem *problem, int a, int b)
{
    return problem->cost_per_length *
           space_distance(problem->space, &problem->places[MAX(a, b)], &problem->places[MIN(a, b)]);
}

/* The penalty if there is no such railway. */
static inline double rail_cost(const Cities *cities, int a, int b)
{
    const AirportProblem *problem = &cities->problem;
    if (cities->table)
        return cities->table[(size_t)a * (size_t)problem->count + (size_t)b];
    if (!problem->railways) {
        double cost = straight_cost(problem, a, b);
        return MIN(cost, cities->penalty);
    }
    int railway = id_map_find(&cities->pairs, pair_key(a, b));
    return railway == NONE ? cities->penalty : MIN(cities->railways.items[railway].length, cities->penalty);
}

/* What a search pays for having this many components. */
static inline double count_penalty(const Cities *cities, int components)
{
    int wanted = cities->problem.components;
    return wanted ? 4 * cities->penalty * MAX(components - wanted, wanted - components) : 0;
}

#endif
