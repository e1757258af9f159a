/* Greedy covers. */
#ifndef STALOC_COVER_SEARCH_GREEDY_H
#define STALOC_COVER_SEARCH_GREEDY_H

#include "cover/solution.h"

/*
 * Adds columns until every row is covered, each time the one of least cost per new row. With multipliers,
 * one per row, a column's cost is reduced by those of its new rows.
 */
void greedy_complete(const Matrix *matrix, const double *multipliers, Ints *columns);

/* Also gives the bound of dual_ascent. */
void cover_by_greedy(const Matrix *matrix, Cover *cover);

#endif
