/* What the solvers need from their surroundings. The server implements it in pg/runtime/host.c, the tests in
 * theirs.
 */
#ifndef STALOC_BASE_HOST_H
#define STALOC_BASE_HOST_H

#include <stddef.h>

typedef enum {
    FAILURE_INPUT,       /* a value that the caller can correct */
    FAILURE_UNSUPPORTED, /* a method that cannot handle this input */
    FAILURE_LIMIT,       /* a stated size limit */
    FAILURE_MEMORY,
    FAILURE_INTERNAL
} Failure;

/* Like realloc, which a NULL block makes a malloc; NULL when memory has run out. */
void *host_resize(void *block, size_t bytes);
void host_release(void *block);

/* Leaves the solve for good. The host then frees its memory and calls mip_reset. `hint` may be NULL. */
_Noreturn void host_fail(Failure failure, const char *message, const char *hint);
void host_notice(const char *message, const char *hint);

/* A bound has passed a solution's objective, which is a fault. Tests stop here; the server goes on. */
void host_false_bound(double bound, double objective);

/* Does not return if the user has cancelled. Cheap enough for all but the innermost loops. */
void host_poll(void);

/* Seconds on a monotonic clock. */
double host_clock(void);

/* The current run's phase, objective or bound has changed. */
void host_progress(void);

#endif
