/* Exact set cover by dynamic programming over a tree decomposition. */
#ifndef STALOC_COVER_EXACT_TREE_PROGRAM_H
#define STALOC_COVER_EXACT_TREE_PROGRAM_H

#include "cover/exact/elimination.h"
#include "cover/solution.h"

/*
 * Looks for the cheapest cover that costs at most `limit`, and offers it. True if the search was complete.
 * Otherwise it raises the bound by what it has proven. `prices` are as in Relaxation.
 */
bool cover_by_tree_program(const Matrix *matrix, const Elimination *elimination, const double *prices,
                           double limit, int64_t work, Cover *cover);

#endif
