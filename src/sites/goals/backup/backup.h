/* Among the covers of a given cost, the one that gives the most weight a second site. */
#ifndef STALOC_SITES_GOALS_BACKUP_BACKUP_H
#define STALOC_SITES_GOALS_BACKUP_BACKUP_H

#include "sites/goals/core/answer.h"

/* `ways` is the model_of_ways of the cover. The answer has sites and an outcome, but no visits yet. */
Answer best_backup(FacilityModel *ways, const Ints *cover, SiteMethod method);

#endif
