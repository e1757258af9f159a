/* What can be proven about a model within given column ranges, whatever the simplex method's errors. */
#ifndef STALOC_MIP_PROOF_H
#define STALOC_MIP_PROOF_H

#include "mip/model.h"

/* A multiplier for each of some rows. Any values will do: poor ones only prove less. */
typedef struct {
    const int *rows;
    const double *values;
    int count;
} Multipliers;

typedef struct {
    double bound;   /* no solution within the ranges costs less */
    double *slopes; /* per column, the least that a unit away from its low (> 0) or high (< 0) end adds */
    void *space;    /* for the reduced costs */
} Proof;

Proof proof_new(const Model *model);
void proof_free(Proof *proof);

void prove_bound(Proof *proof, const Model *model, const Range *ranges, Multipliers duals);
/* Whether the ray shows that there is no solution. It leaves the bound and the slopes as they are. */
bool prove_infeasible(Proof *proof, const Model *model, const Range *ranges, Multipliers ray);

/* Cuts off values at which a solution costs more than `limit`. The ranges lie within those of the proof. */
void narrow_by_cost(const Proof *proof, const Model *model, double limit, Range *ranges);
/* Cuts off values that break one of the rows. False if no solution is left. */
bool narrow_by_rows(const Model *model, const Ints *rows, Range *ranges);

#endif
