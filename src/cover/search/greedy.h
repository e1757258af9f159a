/* Greedy covers. */
#ifndef STALOC_COVER_SEARCH_GREEDY_H
#define STALOC_COVER_SEARCH_GREEDY_H

#include "cover/solution.h"

/*
 * Adds columns until every row is covered, each time the one of least cost per new row. With multipliers,
 * one per row, a column's cost is reduced by those of its new rows.
 */
void greedy_complete(const Matrix *matrix, const double *multipliers, Ints *columns);

/* Completes those columns of a cover that the cut-out matrix has. `chosen` flags them by their origins. */
Cover greedy_inherit(const Submatrix *cut, const bool *chosen);

/* Also gives the bound of dual_ascent. */
void cover_by_greedy(const Matrix *matrix, Cover *cover);

#endif
