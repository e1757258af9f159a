/* Data reduction that keeps an optimal cover, applied until nothing changes or time runs out. */
#ifndef STALOC_COVER_REDUCE_REDUCE_H
#define STALOC_COVER_REDUCE_REDUCE_H

#include "cover/matrix.h"

typedef enum { COLUMN_OPEN, COLUMN_TAKEN, COLUMN_BARRED } Decision;

typedef struct {
    Submatrix kernel;
    Ints taken;      /* with any cover of the kernel, these cover the matrix */
    bool infeasible; /* the decisions leave a row without a column */
} Reduction;

/* Essential columns, and row and column dominance. `decisions`, one per column, may be NULL. */
Reduction cover_reduce(const Matrix *matrix, const Decision *decisions);

/* Flags the columns that cover something, and whose rows no other column covers at the same cost or less. If
 * it obeys the deadline, it may flag others too. */
bool *cover_undominated_columns(const Matrix *matrix, bool obey_deadline);

/* Bars the columns whose reduced cost exceeds the room above a bound. Returns how many those are. */
int bar_dear_columns(const double *reduced, int count, double room, Decision *decisions);

#endif
