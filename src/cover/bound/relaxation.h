/*
 * Lagrangian multipliers for the rows, and a fractional cover to go with them. Any multipliers give a valid
 * bound, so the iteration's accuracy decides only how good the bound is.
 *
 * Without needs, the bound is the sum of the prices. With needs, a column is used at most once, and neither
 * the prices nor the estimate are kept up.
 */
#ifndef STALOC_COVER_BOUND_RELAXATION_H
#define STALOC_COVER_BOUND_RELAXATION_H

#include "cover/matrix.h"

typedef struct {
    double *shares;      /* per column: the fractional cover, which need not be feasible yet */
    double *multipliers; /* per row: the iteration's latest */
    double *prices;      /* per row: the best multipliers, lowered until no column's exceed its cost */
    double bound;        /* no cover costs less */
    double estimate;     /* the least cost of a feasible fractional cover so far, which no bound can pass */
    double balance;      /* the dual step size, and the inverse of the primal one */
    double *needs;       /* per row, how often it must be covered; NULL for once */
    bool is_polishing;   /* short dual steps: the multipliers settle, at the expense of the shares */
} Relaxation;

/* The bound less the rounding of the prices and of reduced costs, for ruling columns out. */
static inline double relaxation_safe_bound(const Relaxation *relaxation)
{
    return relaxation->bound * (1 - RUNNING_SUM_ERROR);
}

Relaxation relaxation_new(const Matrix *matrix);
/* Starts from the relaxation of the matrix that the submatrix was cut from. */
Relaxation relaxation_inherit(const Relaxation *whole, const Submatrix *submatrix);

/*
 * Iterates until the bound exceeds `enough`, or more steps could not round it up to another multiple of
 * `step`, or `work` entries of the matrix have been visited. Returns the work done.
 */
int64_t relaxation_improve(const Matrix *matrix, Relaxation *relaxation, double enough, double step,
                           int64_t work);

/* One pricing, then so many steps on the rows and columns that matter now. Returns the work done. */
int64_t relaxation_iterate_on_core(const Matrix *matrix, Relaxation *relaxation, double step, int steps);

/* Whether more steps could not raise the bound by much, nor to another multiple of `step`. */
bool relaxation_has_settled(const Relaxation *relaxation, double step);

/* Per column, its cost less the multipliers of its rows. */
double *reduced_costs(const Matrix *matrix, const double *multipliers);

/* Flags for each row the `per_row` columns of least reduced cost. */
bool *core_columns(const Matrix *matrix, const double *reduced, int per_row);

#endif
