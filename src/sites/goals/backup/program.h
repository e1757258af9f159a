/* The backup problem as an integer program. Each call tells whether it found a better plan or bound. */
#ifndef STALOC_SITES_GOALS_BACKUP_PROGRAM_H
#define STALOC_SITES_GOALS_BACKUP_PROGRAM_H

#include "sites/goals/backup/backups.h"

/* Over all sites, which gives a bound. A limit of 0 is none. */
bool backup_by_program(Backups *backups, int64_t work_limit);

/* Over the sites around a random open one, until so many open ones are among them. The rest stays. */
bool backup_by_window(Backups *backups, int open_sites, int64_t work_limit);

#endif
