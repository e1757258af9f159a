/* What to tell a user whose question has no plan. It comes from brief solves of easier questions. */
#ifndef STALOC_SITES_GOALS_REFUSALS_NO_PLAN_H
#define STALOC_SITES_GOALS_REFUSALS_NO_PLAN_H

#include "sites/goals/core/question.h"

/* `is_proven` tells whether there is none, or only none was found. */
_Noreturn void refuse_without_plan(const Question *question, bool is_proven);

/* The same where these sites are the cheapest cover found, but pass a count or the budget. */
_Noreturn void refuse_dear_cover(const Question *question, const Ints *sites, bool is_proven);

/* How much can be served if not all must be, and how to ask for that. NULL if nothing is known. */
const char *hint_of_partial_service(const Question *question);

/* What splitting gives, and then the same. */
const char *hint_of_sharing(const Question *question);

/* For messages. The text belongs to the current scope. */
const char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
