/* Rules that conflict by plain arithmetic. Each call fails with the numbers, or returns. */
#ifndef STALOC_SITES_GOALS_REFUSALS_CONFLICTS_H
#define STALOC_SITES_GOALS_REFUSALS_CONFLICTS_H

#include "sites/goals/core/question.h"
#include "sites/planner/core/model.h"

/* Among required sites, counts, the budget and quotas. */
void refuse_conflicting_rules(const Question *question);

/* Between the loads and the limits on them, in the question's model. */
void refuse_conflicting_loads(const Question *question, FacilityModel *model);

#endif
