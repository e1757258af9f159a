/* Which techniques each method runs on a matrix of spans, and with how much effort. */
#ifndef STALOC_COVER_DENSE_STRATEGY_H
#define STALOC_COVER_DENSE_STRATEGY_H

#include "base/random.h"
#include "cover/cover.h"
#include "cover/dense/branching.h"
#include "search/driver.h"

typedef struct {
    CoverMethod method;  /* 'auto', 'greedy' or 'local_search' */
    double fixed_weight; /* covered outside the matrix; it counts for the user's gap */
    double outer_bound;  /* if the columns are a sample, the user's bound in place of theirs; else 0 */
} DenseOptions;

/* For both, every column must fit the limits by itself, and every row have a column and weight. */
Selection dense_greedy(const DenseQuota *dense);
Selection dense_search(const DenseQuota *dense, DenseOptions options);

/* The same search a round at a time, for one of several that take turns. */
typedef struct {
    const DenseQuota *dense;
    Selection *selection;
    Shares shares;
    Ints pool; /* the columns of all choices that the annealing ended with */
    BranchTrail trail;
    Random random;
    double outer_bound, fixed_weight; /* as in DenseOptions */
} DenseSolver;

/* `neighbour` is for the same spans and weights under other limits, or NULL. */
DenseSolver dense_solver_new(const DenseQuota *dense, Selection *selection, const Shares *neighbour);
/* It runs 'auto' until the user's gap is met, and reports nothing. The solver must stay where it is. */
Driver dense_nested_driver(DenseSolver *solver, double fixed_weight);
void dense_solver_free(DenseSolver *solver);

#endif
