/* Exact covering of rows that are blocks of consecutive columns. */
#ifndef STALOC_COVER_EXACT_INTERVALS_H
#define STALOC_COVER_EXACT_INTERVALS_H

#include "cover/solution.h"

/* Positions in a column order, both included. */
typedef struct {
    int first, last;
} Span;

/* Appends the cheapest columns that meet every span. `order` gives the column at each position. */
void cover_spans(const Matrix *matrix, const int *order, const Span *spans, int count, Ints *columns);

/* Solves exactly, or returns false if the matrix lacks the consecutive ones property. */
bool cover_by_consecutive_ones(const Matrix *matrix, Cover *cover);

#endif
