/* Errors, final checks and invariants. */
#ifndef STALOC_BASE_FAILURE_H
#define STALOC_BASE_FAILURE_H

#include <stdbool.h>

#include "base/host.h"

_Noreturn void fail(Failure failure, const char *hint, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For the feasibility check of a solution: a wrong answer must never be returned. */
void verify(bool holds, const char *claim);
/* The same for the objective, as the solver claims it and as recomputed from the rows that it returns. */
void verify_objective(double claimed, double recomputed);

/* The unit tests and the truth tests build with this. */
#ifdef STALOC_CHECKED
#define IS_CHECKED_BUILD 1
#else
#define IS_CHECKED_BUILD 0
#endif

_Noreturn void invariant_failed(const char *file, int line, const char *condition);

/* Every build compiles the condition, but only a checked one evaluates it. It must not poll or change state.
 */
#define INVARIANT(condition)                                                                                 \
    (IS_CHECKED_BUILD && !(condition) ? invariant_failed(__FILE__, __LINE__, #condition) : (void)0)

#endif
