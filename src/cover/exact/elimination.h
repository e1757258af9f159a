/* A tree decomposition of the rows, in which two rows are neighbours if a column covers both. */
#ifndef STALOC_COVER_EXACT_ELIMINATION_H
#define STALOC_COVER_EXACT_ELIMINATION_H

#include "cover/matrix.h"

enum { LARGEST_BAG = 256 };

typedef struct {
    Ints order; /* the rows as they are eliminated */
    Lists bags; /* per step: the later rows that this one is then a neighbour of */
    int *slots; /* per row: below LARGEST_BAG, and different from those of its bag */
    int width;  /* the size of the largest bag */
} Elimination;

/* By least degree first. False if a bag would be too large, or `work` is spent. */
bool eliminate_rows(const Matrix *matrix, int64_t *work, Elimination *elimination);

#endif
