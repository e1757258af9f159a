/* A source of sites that is a plan: it lists each site's demand in "covers", and perhaps their "shares". */
#ifndef STALOC_PG_ENTRY_PLANNER_PLAN_SOURCE_H
#define STALOC_PG_ENTRY_PLANNER_PLAN_SOURCE_H

#include "pg/entry/sites/located.h"
#include "sites/goals/core/answer.h"

typedef struct {
    Column covers, shares;
} PlanColumns;

PlanColumns plan_columns_new(void);

/* Follows the plan, and says where the demand, the ways or the capacities do not agree with it. */
Answer answer_by_plan(const SiteInput *input, const Question *question, const PlanColumns *plan);

#endif
