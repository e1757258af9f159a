/* What the capacities hold together, wherever the sites stand. */
#ifndef STALOC_SITES_GOALS_CORE_ROOM_H
#define STALOC_SITES_GOALS_CORE_ROOM_H

#include "sites/planner/core/model.h"

/* Of the required sites and the largest others that the counts allow, which are `count`. */
double most_room(const SiteRules *rules, const double *capacities, int *count);

/* No plan serves more weight than this, which fills that room with the most weight per load. */
double most_weight_in_room(const FacilityModel *model);

#endif
