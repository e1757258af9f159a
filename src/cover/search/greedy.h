/* Greedy covers, and a quick bound to go with them. */
#ifndef STALOC_COVER_SEARCH_GREEDY_H
#define STALOC_COVER_SEARCH_GREEDY_H

#include "cover/solution.h"

/*
 * Adds columns until every row is covered, each time the one of least cost per new row. With multipliers,
 * one per row, a column's cost is reduced by those of its new rows.
 */
void greedy_complete(const Matrix *matrix, const double *multipliers, Ints *columns);

/* Multipliers, one per row, whose sum over any column is at most its cost. Their total is a bound. */
double *dual_ascent(const Matrix *matrix);

void cover_by_greedy(const Matrix *matrix, Cover *cover);

#endif
