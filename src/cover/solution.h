/* The best cover of a matrix so far, and what is proven about it. */
#ifndef STALOC_COVER_SOLUTION_H
#define STALOC_COVER_SOLUTION_H

#include "cover/matrix.h"
#include "search/incumbent.h"

typedef struct {
    Ints columns;
    Incumbent best;
} Cover;

/* Beyond so many entries, GLPK is too slow to be worth a turn unless the user asks for it. */
enum { COVER_LARGEST_MIP = 50000 };

Cover cover_new(const Matrix *matrix);

/* Drops the needless ones of these columns, which cover every row, and keeps the rest if they are cheaper. */
bool cover_offer(Cover *cover, const Matrix *matrix, Ints *columns);
/* The same without dropping any, as rows may need several. Both tell whether the columns were kept. */
bool cover_keep_if_cheaper(Cover *cover, const Matrix *matrix, Ints *columns);
/* Takes a finite bound on every cover, summed from terms of at least 0. */
void cover_raise_bound(Cover *cover, double bound);

/* Sorts the columns, and verifies the cover and its cost from them alone. `required` may be NULL. */
void cover_finish(Cover *cover, const Matrix *matrix, int times, const bool *required);
/* Verifies that the columns ascend and include the required ones. */
void verify_columns(const Matrix *matrix, const Ints *columns, const bool *required);

static inline bool cover_is_proven(const Cover *cover)
{
    return incumbent_is_proven(&cover->best);
}

static inline Outcome cover_outcome(const Cover *cover)
{
    return incumbent_outcome(&cover->best);
}

#endif
