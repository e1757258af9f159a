/* A number of chosen columns that keeps, as it changes, what each exchange of one for another would gain. */
#ifndef STALOC_COVER_SEARCH_EXCHANGES_H
#define STALOC_COVER_SEARCH_EXCHANGES_H

#include "cover/matrix.h"

typedef struct {
    int weight; /* 0 for a row that is not watched, of which nothing else is kept */
    int need, coverage;
    int first_owner; /* in `owners` */
    int place;       /* in `uncovered` */
    bool is_marked;  /* only within an exchange */
} WatchedRow;

/* Putting a column in a slot lowers the uncovered weight by its gain - the slot's loss + what they share. */
typedef struct {
    const Matrix *matrix;
    Ints chosen;  /* per slot, its column */
    int *slot_of; /* per column, or NONE */
    WatchedRow *rows;
    Ints owners;                   /* for each watched row, the slots that cover it, and room for more */
    int *watched, *watched_counts; /* each column's watched rows, where the matrix has all its rows */
    Ints uncovered;
    int *gains;  /* per column */
    int *losses; /* per slot */
    int *shared; /* per slot and column */
    int64_t total_weight, work;
} Exchanges;

/* No row is watched yet. It grows in the scope that it is made in. */
Exchanges exchanges_new(const Matrix *matrix, const Ints *columns);

void exchanges_watch(Exchanges *exchanges, int row, int need, int weight);
/* Makes an uncovered row heavier by 1. */
void exchanges_weigh(Exchanges *exchanges, int row);
/* The column must not be chosen. */
void exchanges_replace(Exchanges *exchanges, int slot, int column);
/* The last slot takes the number of the dropped one. */
void exchanges_drop(Exchanges *exchanges, int slot);

static inline int *exchanges_shared(const Exchanges *exchanges, int slot)
{
    return exchanges->shared + (size_t)slot * (size_t)exchanges->matrix->columns.count;
}

static inline int *exchanges_rows(const Exchanges *exchanges, int column)
{
    return exchanges->watched + exchanges->matrix->columns.starts.items[column];
}

/* For assertions. */
bool exchanges_are_exact(const Exchanges *exchanges);

#endif
