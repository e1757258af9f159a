/* The best backup plan so far, and what its techniques share. */
#ifndef STALOC_SITES_GOALS_BACKUP_BACKUPS_H
#define STALOC_SITES_GOALS_BACKUP_BACKUPS_H

#include "base/random.h"
#include "search/ascent.h"
#include "sites/planner/core/plan.h"

typedef struct {
    const FacilityModel
        *model;      /* of the ways, with complete lists; its rules admit only the cheapest covers */
    Lists points_of; /* per site, those in its reach */
    Random random;
    Ints open;
    Incumbent best;
    Ascent ascent; /* of the relaxation, from its first turn */
} Backups;

/* Per point, how many of the sites reach it. */
int *backup_counts(const Backups *backups, const Ints *open);

/* Keeps the sites if they are allowed and no worse, so that a search can drift. True if they are better. */
bool backups_offer(Backups *backups, const Ints *open);

#endif
