/* The planner's model: every goal under every rule. */
#ifndef STALOC_SITES_GOALS_LOCATE_H
#define STALOC_SITES_GOALS_LOCATE_H

#include "sites/goals/core/answer.h"

/* The answer is checked. If there is none, it fails with the rules that conflict and their numbers. */
Answer solve_question(const Question *question, SiteMethod method);

#endif
