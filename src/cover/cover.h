/* The set-cover engine: the cheapest columns that cover every row. */
#ifndef STALOC_COVER_COVER_H
#define STALOC_COVER_COVER_H

#include "cover/solution.h"

typedef enum {
    COVER_AUTO,
    COVER_GREEDY,
    COVER_CONSECUTIVE,
    COVER_BLOCKS,
    COVER_BAND,
    COVER_LOCAL_SEARCH,
    COVER_MIP
} CoverMethod;

/* By CoverMethod, ending in NULL. */
extern const char *const COVER_METHODS[];

/*
 * Every row must have a column. `required` flags the columns that must be chosen, and may be NULL.
 * The result is checked, and its columns ascend.
 */
Cover cover_solve(const Matrix *matrix, const bool *required, CoverMethod method);

/* Puts the matrix's size in last_run(). */
void cover_set_details(const Matrix *matrix);

#endif
