/* The linear relaxation: a share of each column, and the splits of the weights that bound it. */
#ifndef STALOC_COVER_DENSE_SHARES_H
#define STALOC_COVER_DENSE_SHARES_H

#include "cover/dense/bound.h"

typedef struct {
    DenseBound bound;
    double *shares;                 /* per column */
    float *splits;                  /* per row */
    double count_price, cost_price; /* the weight that one more column, or unit of the budget, would add */
    double value;                   /* of the shares */
    int steps;                      /* of the next epoch */
} Shares;

/* It starts from the selection. */
Shares shares_new(const DenseQuota *dense, Selection *selection);

/* It starts from the relaxation of the same spans and weights under other limits. */
Shares shares_beside(const Shares *neighbour, const DenseQuota *dense, Selection *selection);
void shares_free(Shares *shares);

/* A copy for the same spans under other weights and tighter limits, without the columns that no longer fit.
 */
Shares shares_inherit(const Shares *parent, const DenseQuota *dense);

/* Takes so many steps, and tightens the selection's bound. Returns its work. */
int64_t shares_run_epoch(Shares *shares, Selection *selection, int steps);
/* The same with more steps each time. */
int64_t shares_run_next_epoch(Shares *shares, Selection *selection);

/* The live columns with a share, and about `more` others with little slack from all over. They ascend. */
Ints shares_promising(const Shares *shares, int64_t more);

#endif
