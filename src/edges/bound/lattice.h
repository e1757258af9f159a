/*
 * Where all lengths and the radius are small multiples of one unit, some optimum lies on the multiples of
 * half that unit. Such optima are often rigid: no facility has any play, and sliding one at a time misses
 * them.
 */
#ifndef STALOC_EDGES_BOUND_LATTICE_H
#define STALOC_EDGES_BOUND_LATTICE_H

#include "cover/matrix.h"
#include "edges/plan.h"
#include "graph/balls.h"

/* 0 if there is none. */
double common_unit(const Streets *streets);

typedef struct {
    GraphPoints sites;
    Matrix matrix; /* without rows if the lattice is too large to be of use */
} Lattice;

/* No edge may be longer than the radius. */
Lattice lattice_new(const Streets *streets, Balls *balls, double unit);
/* Improves the plan and its bound with about `work`. */
void lattice_improve(const Lattice *lattice, EdgePlan *plan, int64_t work);

#endif
