/* The final check of an answer. */
#ifndef STALOC_SITES_GOALS_CHECK_H
#define STALOC_SITES_GOALS_CHECK_H

#include "sites/goals/core/answer.h"

/* Measures every way again, and verifies each rule and the objective from the question and the rows alone. */
void verify_answer(const Question *question, const Answer *answer);

#endif
