/* The arguments and sources of locate. */
#ifndef STALOC_PG_ENTRY_PLANNER_QUESTION_H
#define STALOC_PG_ENTRY_PLANNER_QUESTION_H

#include "pg/entry/sites/located.h"
#include "sites/goals/core/question.h"

/* Leaves out unreachable demand, and gives a notice for what the goal ignores. */
Question read_question(Call *call, SiteInput *input);

#endif
