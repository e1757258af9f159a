/*
 * The primal-dual hybrid gradient method for the covering LP, with diagonal step sizes and Halpern averaging.
 * A step costs as much as a subgradient step, but with restarts it converges to the optimum.
 */
#ifndef STALOC_COVER_BOUND_SADDLE_H
#define STALOC_COVER_BOUND_SADDLE_H

#include "cover/bound/products.h"

/* One side of the saddle point. */
typedef struct {
    int count;
    double *result;                /* the caller's: the image of the iterate under the latest step */
    double *current, *anchor;      /* the iterate, and the point that it is pulled to */
    double *sizes, *inverse_sizes; /* the entries of each column or row, at least 1 */
    const double *targets;         /* the costs, or the needs */
    double *scratch;               /* within a step: see move_values */
} SaddleSide;

typedef struct {
    Products products;
    SaddleSide shares, multipliers;
    double *reflected; /* the iterate of the side that moved last, mirrored in its result */
    double largest_share;
} Saddle;

/* The steps update `shares` and `multipliers` in place. `needs` is as in Relaxation. */
Saddle saddle_new(const Matrix *matrix, const double *needs, double *shares, double *multipliers);
/* `age` counts the steps since the restart. Returns the squared distance moved, which is 0 at the optimum. */
double saddle_step(Saddle *saddle, double balance, int64_t age);
/* Returns the length of the multipliers over that of the shares. */
double saddle_restart(Saddle *saddle);

#endif
