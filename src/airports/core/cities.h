/* What the solvers look up in a problem. */
#ifndef STALOC_AIRPORTS_CORE_CITIES_H
#define STALOC_AIRPORTS_CORE_CITIES_H

#include "airports/core/problem.h"
#include "base/id_map.h"
#include "base/run.h"
#include "graph/boruvka.h"
#include "graph/spanning.h"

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

static inline int components_for(const Cities *cities, double load)
{
    return fewest_components(load, cities->capacity);
}

/* For a wrong number of components: well above the penalties that one split or join could save. */
static inline double prohibitive_cost(const Cities *cities)
{
    return 4 * cities->penalty;
}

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
    if (!problem->railways) {
        double cost = straight_cost(problem, a, b);
        return MIN(cost, cities->penalty);
    }
    int railway = id_map_find(&cities->pairs, pair_key(a, b));
    return railway == NONE ? cities->penalty : MIN(cities->railways.items[railway].length, cities->penalty);
}

static inline Edge railway_between(const Cities *cities, int a, int b)
{
    return (Edge){.ends = {a, b}, .length = rail_cost(cities, a, b)};
}

/* What a search pays for having this many components. */
static inline double count_penalty(const Cities *cities, int components)
{
    int wanted = cities->problem.components;
    return wanted ? prohibitive_cost(cities) * MAX(components - wanted, wanted - components) : 0;
}

#endif
