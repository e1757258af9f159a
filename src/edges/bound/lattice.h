/* An exact set cover for streets whose lengths and radius are small multiples of one unit. */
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
/* Improves the plan and its bound with about `work`. The matrix must have rows. */
void lattice_improve(const Lattice *lattice, EdgePlan *plan, int64_t work);

#endif
