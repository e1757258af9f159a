/* Lower bounds for the continuous problem, from finitely many demand points: the witnesses. */
#ifndef STALOC_EDGES_BOUND_WITNESSES_H
#define STALOC_EDGES_BOUND_WITNESSES_H

#include "base/random.h"
#include "edges/plan.h"
#include "graph/balls.h"

typedef struct {
    const Streets *streets; /* no edge is longer than the radius */
    Balls *balls;
    Random *random;
    GraphPoints points;
    Doubles multipliers;      /* per witness */
    double relaxed_bound;     /* the latest */
    bool relaxation_is_spent; /* from then on, whole covers tell where to add witnesses */
    GraphPoints cover;        /* of the witnesses, the latest */
    GraphPoints promising;    /* the positions that the latest relaxation values most */
} Witnesses;

/* Starts with witnesses so far apart that no two share a facility, and raises the bound to their number. */
Witnesses witnesses_new(const Streets *streets, Balls *balls, Random *random, EdgePlan *plan);

/* Raises the plan's bound, and sometimes finds a better plan, with about `work` visited entries. */
void witnesses_improve(Witnesses *witnesses, EdgePlan *plan, int64_t work);

/* Adds witnesses for as long as that raises the relaxation by this factor. */
void witnesses_relax(Witnesses *witnesses, EdgePlan *plan, double least_growth);

#endif
