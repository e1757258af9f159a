/* The best cover of a matrix so far, and what is proven about it. Each technique improves one or the other.
 */
#ifndef STALOC_COVER_SOLUTION_H
#define STALOC_COVER_SOLUTION_H

#include "cover/matrix.h"
#include "search/incumbent.h"

typedef struct {
    Ints columns;
    Incumbent best;
} Cover;

Cover cover_new(const Matrix *matrix);

/* Drops the needless ones of these columns, which cover every row, and keeps the rest if they are cheaper. */
bool cover_offer(Cover *cover, const Matrix *matrix, Ints *columns);
bool cover_keep_if_cheaper(Cover *cover, const Matrix *matrix, Ints *columns);
void cover_raise_bound(Cover *cover, double bound);

static inline bool cover_is_proven(const Cover *cover)
{
    return cover->best.bound >= cover->best.objective;
}

static inline Outcome cover_outcome(const Cover *cover)
{
    return (Outcome){cover->best.objective, cover->best.bound};
}

#endif
