/* An allocation in which each point goes whole to one site, or to none. */
#ifndef STALOC_SITES_ALLOCATION_WHOLE_POINTS_H
#define STALOC_SITES_ALLOCATION_WHOLE_POINTS_H

#include "sites/goals/core/answer.h"
#include "sites/planner/assign/flow/transport.h"

/* `flow` serves the most weight in shares, and `shared` has its visits. The model's penalties are changed. */
Answer allocate_whole_points(const Question *question, FacilityModel *model, Transport flow,
                             const Answer *shared, SiteMethod method);

#endif
