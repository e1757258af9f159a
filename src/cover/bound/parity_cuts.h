/*
 * Chvátal-Gomory cuts with multipliers of one half: rows whose needs add up to an odd number are summed,
 * halved and rounded up. In a matrix of cuts, a column that stands twice in a row has the coefficient 2.
 */
#ifndef STALOC_COVER_BOUND_PARITY_CUTS_H
#define STALOC_COVER_BOUND_PARITY_CUTS_H

#include "base/random.h"
#include "cover/bound/relaxation.h"

/* A matrix's own rows, and then its cuts. */
typedef struct {
    Matrix matrix;
    Relaxation relaxation;
    int own_rows;
    bool is_multicover;
} Tightened;

Tightened tightened_new(const Matrix *matrix, const Relaxation *relaxation);

/* Alternates between cutting and solving, as relaxation_improve does. Its blocks stay in the current scope.
 */
void tightened_improve(Tightened *tightened, double enough, Random *random, int64_t work);

/* A bound from the flagged rows alone and their cuts. Each row must need one column. */
double bound_by_cuts_on(const Matrix *matrix, const bool *is_hard, const Relaxation *relaxation,
                        double enough, Random *random, int64_t work);

#endif
