/*
 * A set of rows gives a violated parity cut if its needs are odd and its weight is below 1: the rows' slack
 * plus the shares of the columns that it holds an odd number of times.
 */
#ifndef STALOC_COVER_BOUND_ODD_SETS_H
#define STALOC_COVER_BOUND_ODD_SETS_H

#include "base/random.h"
#include "cover/bound/relaxation.h"

/*
 * Such sets, strongest first. Few of them share a row, which spreads them out. Takes its work from `work`.
 * `rounds_down` flags columns as in parity_cuts.c, and may be NULL.
 */
Lists find_odd_sets(const Matrix *matrix, const Relaxation *relaxation, const bool *rounds_down,
                    Random *random, int64_t *work);

#endif
