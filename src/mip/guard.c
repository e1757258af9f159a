/*
 * GLPK has one environment per process, which holds its hooks, its memory limit and all of its objects.
 *
 * If there is none, we make one and drop it afterwards. The simplex method has no callback, so the terminal
 * hook polls at each progress message, and leaves by longjmp.
 *
 * If there is one, it is another extension's. We then delete only our own problem, and touch neither the
 * terminal hook nor the memory limit. Two things cannot be helped. Without an error hook GLPK aborts the
 * process, and it has no call that reads the present one, so the other's error hook is unset afterwards. And
 * after an error our objects are in an unknown state, which only glp_free_env can free. That would free the
 * other's too, so ours stay allocated until the other drops its environment.
 */
#include "mip/guard.h"

#include <setjmp.h>
#include <stdio.h>

enum { ENVIRONMENT_CREATED = 0, ENVIRONMENT_EXISTS = 1 }; /* results of glp_init_env */

/* Static, so that guard_reset finds it after a failure has unwound the stack. */
static struct {
    bool is_active, is_shared, has_failed;
    glp_prob *problem;
    size_t foreign_bytes;
    char error[200];
    jmp_buf exit;
} guard;

void guard_reset(void)
{
    if (!guard.is_active)
        return;
    guard.is_active = false;
    if (!guard.is_shared) {
        glp_free_env();
        return;
    }
    if (guard.problem && !guard.has_failed)
        glp_delete_prob(guard.problem);
    glp_error_hook(NULL, NULL);
}

bool guard_is_shared(void)
{
    return guard.is_shared;
}

static void on_error(void *unused)
{
    (void)unused;
    guard.has_failed = true;
    longjmp(guard.exit, 1);
}

static int on_message(void *unused, const char *text)
{
    (void)unused;
    if (glp_at_error()) {
        if (!guard.error[0])
            snprintf(guard.error, sizeof guard.error, "%.*s", (int)strcspn(text, "\n"), text);
    } else if (out_of_time()) {
        longjmp(guard.exit, 1);
    }
    return 1;
}

/* Gives the bytes that GLPK holds for us. The peak of a shared environment may be the other's. */
static size_t record_memory(void)
{
    size_t bytes, peak;
    glp_mem_usage(NULL, NULL, &bytes, &peak);
    bytes -= guard.foreign_bytes;
    Memory *memory = &current_run->memory;
    memory->peak = MAX(memory->peak, memory->used + (guard.is_shared ? bytes : peak));
    return bytes;
}

void guard_check_memory(void)
{
    if (record_memory() > memory_available())
        memory_fail_over_limit();
}

static void enter(void)
{
    INVARIANT(!guard.is_active);
    int state = glp_init_env();
    if (state != ENVIRONMENT_CREATED && state != ENVIRONMENT_EXISTS)
        fail(FAILURE_MEMORY, NULL, "out of memory while starting GLPK");
    memset(&guard, 0, sizeof guard);
    guard.is_active = true;
    guard.is_shared = state == ENVIRONMENT_EXISTS;
    glp_mem_usage(NULL, NULL, &guard.foreign_bytes, NULL);
    glp_error_hook(on_error, NULL);
    if (!guard.is_shared) {
        glp_term_hook(on_message, NULL);
        glp_mem_limit((int)clamp((double)(memory_available() >> 20), 1, INT_MAX));
    }
}

void guard_run(void (*action)(glp_prob *problem, void *context), void *context)
{
    enter();
    if (setjmp(guard.exit) == 0) {
        guard.problem = glp_create_prob();
        action(guard.problem, context);
    }
    record_memory();
    guard_reset();
    if (strstr(guard.error, "memory"))
        memory_fail_over_limit();
    /* Any other error is numerical trouble inside GLPK; what was proven before it still holds. */
    if (guard.has_failed)
        detail_add("glpk_errors", 1);
}
