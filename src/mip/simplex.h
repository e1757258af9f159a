/* A model's relaxation in GLPK. Its values are only advice, and its bounds have passed through a Proof. */
#ifndef STALOC_MIP_SIMPLEX_H
#define STALOC_MIP_SIMPLEX_H

#include "mip/guard.h"
#include "mip/proof.h"

typedef struct {
    const Model *model;
    glp_prob *problem;
    int64_t work, work_limit;
    int iterations; /* of the last solve */

    double *values; /* per column, after SIMPLEX_OPTIMAL */
    Doubles duals;  /* beside `rows` */
    Proof proof;    /* of the last solve; its bound is INFINITY if there is no solution */

    Ints rows;          /* the model's rows that GLPK holds, in its order */
    Doubles row_scales; /* beside `rows` */
    Ints position;      /* per row of the model, in `rows`, or NONE */
    int first_cut;      /* rows from here on came from a separator, and are held only while they matter */
    Range *widest;      /* per column; no later range reaches outside */
    Range *ranges;      /* as GLPK has them */
    double *costs;      /* as GLPK has them, before scaling */
    double cost_scale, largest_cost;
    Doubles terms; /* working space */
    Ints indices;
    int *term_of;
} Simplex;

typedef enum { SIMPLEX_OPTIMAL, SIMPLEX_UNFINISHED } SimplexStatus;

typedef struct {
    double limit;     /* solutions that cost more are of no interest */
    bool stops_early; /* once the bound passes the limit */
    bool is_precise;  /* with the tightest tolerance that GLPK can bear */
    int iterations;   /* for a quick estimate; 0 to solve it fully */
} SimplexGoal;

/* What differs from a basis of all rows, with every column at its low end. */
typedef struct {
    Ints columns; /* twice the column, plus 1 if it is basic and 0 if at its high end */
    Ints rows;    /* twice the row, plus 1 if it is at its high end and 0 if at its low end */
} Basis;

Simplex simplex_new(const Model *model, int64_t work_limit);
void simplex_free(Simplex *simplex);
void simplex_load(Simplex *simplex, glp_prob *problem, const Range *widest);

/* Loads the model's rows that GLPK does not hold and that `values` breaks. False if there are none. */
bool simplex_add_broken_rows(Simplex *simplex, const double *values);

SimplexStatus simplex_solve(Simplex *simplex, const Range *ranges, SimplexGoal goal);

/* Whether the deadline or the work limit has passed. */
bool simplex_is_spent(const Simplex *simplex);

Basis simplex_basis(const Simplex *simplex);
void simplex_restore(Simplex *simplex, const Range *ranges, const Basis *basis);
/* Drops the separator's rows that do not bind in the present basis. */
void simplex_drop_slack_cuts(Simplex *simplex);
void basis_free(Basis *basis);

#endif
