/* A quick lower bound on the cost of a cover. */
#ifndef STALOC_COVER_BOUND_DUAL_ASCENT_H
#define STALOC_COVER_BOUND_DUAL_ASCENT_H

#include "cover/matrix.h"

/* Multipliers, one per row, whose sum over any column is at most its cost. Their total is a bound. */
double *dual_ascent(const Matrix *matrix);

#endif
