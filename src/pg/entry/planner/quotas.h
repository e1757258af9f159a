/* Limits on the sites of each kind. */
#ifndef STALOC_PG_ENTRY_PLANNER_QUOTAS_H
#define STALOC_PG_ENTRY_PLANNER_QUOTAS_H

#include "pg/entry/sites/located.h"
#include "sites/goals/core/question.h"

/* Reads the source `quotas`. `kind` is that column of the sites. */
KindQuotas read_quotas(Call *call, const SiteInput *input, const Column *kind);

#endif
