/* A bound on the backup that needs no program, and so suits any size. */
#ifndef STALOC_SITES_GOALS_BACKUP_RELAXATION_H
#define STALOC_SITES_GOALS_BACKUP_RELAXATION_H

#include "sites/goals/backup/backups.h"

/* True if it lowered the bound. The multipliers stay in `backups`, so no scope may be open. */
bool relax_backups(Backups *backups, int64_t work);

#endif
