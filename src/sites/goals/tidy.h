/* What a planner would correct in a plan at first sight, whatever its objective. */
#ifndef STALOC_SITES_GOALS_TIDY_H
#define STALOC_SITES_GOALS_TIDY_H

#include "sites/goals/core/answer.h"
#include "sites/planner/core/rules.h"

/*
 * Sends each point to the nearest open site that the loads allow, serves what is unserved and fits, and
 * closes needless sites. Without load limits the answer need have no visits yet. It leaves the outcome alone.
 */
void tidy_answer(const Question *question, const SiteRules *rules, Answer *answer);

#endif
