/* The questions that the cover and median engines answer, alone or as a start. */
#ifndef STALOC_SITES_GOALS_HAND_OVER_H
#define STALOC_SITES_GOALS_HAND_OVER_H

#include "sites/goals/core/answer.h"

/* False if a rule is in play that those engines do not know. Otherwise it sets the sites and the outcome. */
bool hand_over(const Question *question, const SiteRules *rules, SiteMethod method, Answer *answer);

/* For a cover of all demand under rules: the cover without them is a bound, and perhaps a plan. */
void start_from_plain_cover(FacilityModel *model, FacilityPlan *plan, SiteMethod method);

#endif
