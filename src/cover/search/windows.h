/* Large-neighbourhood search for a cover. */
#ifndef STALOC_COVER_SEARCH_WINDOWS_H
#define STALOC_COVER_SEARCH_WINDOWS_H

#include "base/random.h"
#include "cover/solution.h"

/* Whether the cover has enough columns to cut windows from. */
bool windows_apply(const Cover *cover);

/* Searches from the cover, which must exist, for about `work` visited entries. */
void cover_by_windows(const Matrix *matrix, Cover *cover, Random *random, int64_t work);

#endif
