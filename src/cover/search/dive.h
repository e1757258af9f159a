/* Rounds the relaxation to a cover by diving. */
#ifndef STALOC_COVER_SEARCH_DIVE_H
#define STALOC_COVER_SEARCH_DIVE_H

#include "base/random.h"
#include "cover/bound/relaxation.h"
#include "cover/solution.h"

/* Spends about `work` visited entries. */
void cover_by_diving(const Matrix *matrix, const Relaxation *relaxation, Cover *cover, Random *random,
                     int64_t work);

#endif
