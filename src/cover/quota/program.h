/* A quota as an integer program. */
#ifndef STALOC_COVER_QUOTA_PROGRAM_H
#define STALOC_COVER_QUOTA_PROGRAM_H

#include "cover/quota/quota.h"
#include "cover/reduce/reduce.h"

/* `decisions` must be true of every better choice. With a `work_limit`, a large model is not tried. */
void quota_by_mip(const Quota *quota, const Decision *decisions, Selection *selection, int64_t work_limit);

#endif
