/*
 * Integer and linear programs. GLPK's simplex method guides the search, but every bound is proven in our own
 * arithmetic. A solve cannot abort the process, and it obeys cancels, the deadline and the memory limit.
 */
#ifndef STALOC_MIP_MIP_H
#define STALOC_MIP_MIP_H

#include "base/run.h"
#include "mip/model.h"

/* Adds rows to the model that `values` violates. For integral values it must find one if any exists. */
typedef void (*Separator)(void *context, Model *model, const double *values);

typedef struct {
    const double *start; /* a feasible solution, or NULL; it is ignored if it violates the model */
    double step;         /* every solution's objective is a multiple of this, or it is 0 */
    double gap;          /* stop once the solution is within this share of the bound */
    int64_t work_limit;  /* simplex iterations times the model's size; 0 for no limit */
    Separator separate;  /* may be NULL; must not solve a model itself */
    void *context;
    const double *known_cost; /* of a solution held elsewhere, or NULL: see MipResult.bound */
} MipOptions;

/*
 * With `start` or `known_cost`, the bound holds only for solutions that are cheaper than those. A finished
 * search gives the least of `objective` and `known_cost`. Integer columns have exactly whole values.
 */
typedef struct {
    double *values;   /* NULL if no solution was found */
    double objective; /* INFINITY then */
    double bound;     /* -INFINITY if unknown, INFINITY if there is provably no solution */
    double *duals;    /* per row, from lp_solve only */
} MipResult;

MipResult mip_solve(Model *model, MipOptions options);

/*
 * The relaxation alone, with all rows that the separator finds. Gives values only if GLPK takes them for
 * optimal. Only the bound is proven, and it holds for all solutions.
 */
MipResult lp_solve(Model *model, MipOptions options);

/* Frees what GLPK holds after a failure or cancel left it in mid-solve. */
void mip_reset(void);

#endif
