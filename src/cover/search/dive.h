/* Rounding by diving: takes the columns that the relaxation favours most, solves what is left, and repeats.
 */
#ifndef STALOC_COVER_SEARCH_DIVE_H
#define STALOC_COVER_SEARCH_DIVE_H

#include "base/random.h"
#include "cover/bound/relaxation.h"
#include "cover/solution.h"

/* Spends about `work` visited entries. */
void cover_by_diving(const Matrix *matrix, const Relaxation *relaxation, Cover *cover, Random *random,
                     int64_t work);

#endif
