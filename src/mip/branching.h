/* Choosing where to split a node. No proof depends on the choice. */
#ifndef STALOC_MIP_BRANCHING_H
#define STALOC_MIP_BRANCHING_H

#include "base/sort.h"
#include "mip/simplex.h"

typedef enum { DOWN, UP } Side;

typedef struct {
    int column;         /* NONE if every integer column is fixed */
    double value;       /* not whole: one side lies below it, and one above */
    double bounds[2];   /* proven, per side */
    bool is_fractional; /* whether the relaxation had this value, so that its gains say something */
} Split;

/* The gains of the bound per unit of a column's change. */
typedef struct {
    double sum;
    int count;
} Gains;

typedef struct {
    Gains (*gains)[2]; /* per column and side */
    Gains overall[2];
    int64_t probing_work;
    KeyedVector candidates;
    double *values;
} Branching;

Branching branching_new(const Model *model);
void branching_free(Branching *branching);
void branching_learn(Branching *branching, const Split *split, Side side, double gain);

bool is_fractional(const Model *model, const double *values, int column);
Range side_range(Range range, const Split *split, Side side);

/* For a solved relaxation with this basis, whose fractional values lie within `ranges`. */
Split split_fractional(Branching *branching, Simplex *simplex, Range *ranges, const Basis *basis,
                       double limit);

/* For a node that the relaxation does not settle, although it shows no fractional value. */
Split split_blindly(const Model *model, const Range *ranges, const double *values);

#endif
