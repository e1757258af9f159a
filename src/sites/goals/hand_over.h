/* The questions that the cover and median engines answer, alone or as a start. */
#ifndef STALOC_SITES_GOALS_HAND_OVER_H
#define STALOC_SITES_GOALS_HAND_OVER_H

#include "sites/goals/core/answer.h"

/*
 * False if a rule is in play that those engines do not know. Otherwise it sets the sites and the outcome. A
 * limit on the cost of a cover is no such rule, but the cover that is found may break it.
 */
bool hand_over(const Question *question, const SiteRules *rules, SiteMethod method, Answer *answer);

/* Whether no cover that was handed over keeps to that limit at this cost or more. */
bool is_beyond_rules(const Question *question, const SiteRules *rules, double cost);

/* For a cover of all demand under rules: the cover without them is a bound, and perhaps a plan. */
void start_from_plain_cover(FacilityModel *model, FacilityPlan *plan, SiteMethod method);

#endif
