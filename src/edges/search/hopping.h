/* A search for fewer facilities where the radius spans so many edges that sliding is slow. */
#ifndef STALOC_EDGES_SEARCH_HOPPING_H
#define STALOC_EDGES_SEARCH_HOPPING_H

#include "base/random.h"
#include "edges/plan.h"

typedef struct Hopping Hopping;

/*
 * Its sites are the given ones, and others all over the streets, `spacing` radii apart; at most half a
 * radius. It grows in the scope that it is made in.
 */
Hopping *hopping_new(const Streets *streets, double spacing, const GraphPoints *sites, Random *random);

/* Goes on for about `work`, and offers its covers to the plan. Tells whether one was better. */
bool hopping_improve(Hopping *hopping, EdgePlan *plan, int64_t work);

#endif
