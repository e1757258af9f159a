/* Set cover as an integer program. */
#ifndef STALOC_COVER_EXACT_PROGRAM_H
#define STALOC_COVER_EXACT_PROGRAM_H

#include "cover/solution.h"

/* Starts from the cover, which must exist. `needs` is as in Relaxation, and `work_limit` as in MipOptions. */
void cover_by_mip(const Matrix *matrix, const double *needs, Cover *cover, int64_t work_limit);

#endif
