/* Drops dominated rows as they are found, so that a dense matrix is never held as a whole. */
#ifndef STALOC_COVER_REDUCE_SIEVE_H
#define STALOC_COVER_REDUCE_SIEVE_H

#include "base/lists.h"

/* A row is compared with so many of the last that stayed. */
enum { SIEVE_WIDTH = 128 };

typedef struct {
    Ints row;        /* the columns of the row at hand */
    int *places;     /* per column, in `row`; or NONE */
    bool *is_wanted; /* per column, only while the row changes */
    Ints held[SIEVE_WIDTH];
    int sizes[SIEVE_WIDTH];  /* of the held rows; INT_MAX where there is none */
    int common[SIEVE_WIDTH]; /* how many columns each shares with the row at hand */
    uint8_t *holders;        /* per column and held row, whether it has the column */
    int next;                /* the held row that gives way next */
    Lists kept;
} Sieve;

/* It grows in the scope that it is made in. */
Sieve *sieve_new(int column_count);

/* The row must have a column, and none twice. */
void sieve_offer(Sieve *sieve, const Ints *row);

/* Ends its use. Returns some of the offered rows, such that every other has all the columns of one of them.
 */
Lists sieve_finish(Sieve *sieve);

#endif
