/* Decisions on whole points, once all sites are decided. */
#ifndef STALOC_SITES_PLANNER_BOUND_POINTS_H
#define STALOC_SITES_PLANNER_BOUND_POINTS_H

#include "sites/planner/bound/dual.h"

/* After a probe: bans the pairs that no better plan uses, and returns how many points had one left. */
int decide_points(FacilityDual *dual);

/* The pair that the relaxation is least sure of. Its demand is NONE if no pair is listed. */
Decision most_doubtful_pair(const FacilityDual *dual);

#endif
