/* Looks for a cover with a given number of columns, by swaps under growing row weights. */
#ifndef STALOC_SITES_CENTER_WEIGHTING_H
#define STALOC_SITES_CENTER_WEIGHTING_H

#include "base/random.h"
#include "cover/matrix.h"

/* The weights may add up to this. */
enum { MOST_TOTAL_WEIGHT = 1 << 27 };

typedef struct {
    const Matrix *matrix; /* no row may be empty; costs do not count */
    Ints *chosen; /* distinct columns, at least one; where the search starts, and then where it ended */
    int *weights; /* per row, positive; they grow */
    Random *random;
} WeightingTask;

/* Returns the rows left uncovered, and adds its work to `work`. It stops when that reaches `end`. */
int cover_by_swaps(WeightingTask task, int64_t *work, int64_t end);

#endif
