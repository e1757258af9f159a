/* Trees are covered exactly from their leaves up, by placing each facility as late as possible. */
#ifndef STALOC_EDGES_REDUCE_TREES_H
#define STALOC_EDGES_REDUCE_TREES_H

#include "edges/streets.h"

/*
 * Appends the facilities that the pendant trees force, as points of `streets`, and returns the rest: the
 * edges on or between cycles, with one pendant edge wherever a tree still needs cover from outside.
 */
const Streets *prune_trees(const Streets *streets, GraphPoints *forced);

/* A quick cover of any graph: the optimum of a tree that is left by cutting its cycles open. */
GraphPoints cover_spanning_tree(const Streets *streets);

#endif
