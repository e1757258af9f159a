/* Running GLPK so that it cannot abort the process, beside any other extension that uses it. */
#ifndef STALOC_MIP_GUARD_H
#define STALOC_MIP_GUARD_H

#include <glpk.h>

#include "base/run.h"

/*
 * Runs the action on an empty problem. It may be cut short inside any call of GLPK, by an error there or by
 * the deadline, so it must keep its results up to date in `context`.
 */
void guard_run(void (*action)(glp_prob *problem, void *context), void *context);

/* Whether another extension uses GLPK. Its calls must then be silent and short, as nothing interrupts them.
 */
bool guard_is_shared(void);

/* Fails if GLPK's memory and ours together pass the limit. */
void guard_check_memory(void);

/* Frees what GLPK holds after a failure or cancel left guard_run. */
void guard_reset(void);

#endif
