/* Local search on the continuous network. */
#ifndef STALOC_EDGES_SEARCH_SLIDING_H
#define STALOC_EDGES_SEARCH_SLIDING_H

#include "base/random.h"
#include "edges/plan.h"
#include "graph/balls.h"

/*
 * No edge may be longer than the radius. `start` need not cover everything: what its gaps still lack after a
 * part of the work is added. Each cover is offered to the plan.
 */
void cover_by_sliding(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                      Random *random, int64_t work);

/* The same, but it only closes the gaps of `start`, and does not look for fewer facilities than that has. */
void repair_by_sliding(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                       Random *random, int64_t work);

#endif
