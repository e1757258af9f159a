/* The heuristics together, on the columns that are likely to be in a good cover. */
#ifndef STALOC_COVER_SEARCH_CORE_H
#define STALOC_COVER_SEARCH_CORE_H

#include "base/random.h"
#include "cover/bound/relaxation.h"
#include "cover/solution.h"
#include "search/driver.h"

typedef struct {
    const Matrix *matrix;
    const Relaxation *relaxation; /* NULL leaves only row weighting, on all columns */
    Random *random;
} CoreProblem;

/* What lasts from one turn on a matrix to the next. It starts zeroed. */
typedef struct {
    double *weights; /* per row */
    uint8_t setbacks[MOST_TECHNIQUES];
} CoreSearch;

/* Improves the cover, which must exist. Each heuristic gets its own multiple of the turn's work. */
void cover_by_core_search(CoreSearch *search, CoreProblem problem, Cover *cover, Turn turn);

#endif
