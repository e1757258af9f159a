/* Opening, closing and swapping single sites of a backup plan. */
#ifndef STALOC_SITES_GOALS_BACKUP_MOVES_H
#define STALOC_SITES_GOALS_BACKUP_MOVES_H

#include "sites/goals/backup/backups.h"

/* Opens each site that the rules leave room for, if it adds backup. */
void add_backup_sites(Backups *backups);

/* Random swaps that lose no backup. With `for_ways`, one that gains none must shorten the ways. */
bool swap_backup_sites(Backups *backups, int64_t work, bool for_ways);

/* Closes each site without which the backup and the ways are the same. */
void close_needless_backups(Backups *backups);

#endif
