/* Branch and bound on the sites, in turns. */
#ifndef STALOC_REFUELLING_BOUND_TREE_H
#define STALOC_REFUELLING_BOUND_TREE_H

#include "refuelling/bound/needs.h"
#include "refuelling/search/moves.h"

typedef struct StationTree StationTree;

/* The model must have a plan, and all its needs listed. The mover rounds the relaxations. */
StationTree *station_tree_new(Needs *needs, Mover *mover);

/* Goes on for about this much work, and passes its bound and plans to the model. */
void station_tree_grow(StationTree *tree, int64_t work);

/* Per site, its value in the root's relaxation so far. */
const double *station_tree_hints(const StationTree *tree);

#endif
