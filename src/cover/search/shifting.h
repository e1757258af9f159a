/* Local search for covers in which all columns cost the same, by exchanging one for another. */
#ifndef STALOC_COVER_SEARCH_SHIFTING_H
#define STALOC_COVER_SEARCH_SHIFTING_H

#include "base/random.h"
#include "cover/solution.h"

/* What lasts from one turn on a matrix to the next. It starts zeroed, but for the needs. */
typedef struct {
    const double *needs; /* per row; NULL for one */
    int *weights;        /* per row; 0 until a choice has missed it */
    Ints columns;        /* where the search stopped */
} Shifting;

/* Whether the costs are equal, and a table of the cover's columns by all columns is small enough for the
 * work. */
bool shifting_applies(const Matrix *matrix, const Cover *cover, int64_t work);

/* Improves the cover, which must exist. */
void cover_by_shifting(Shifting *shifting, const Matrix *matrix, Cover *cover, Random *random, int64_t work);

#endif
