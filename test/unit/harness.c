#include "harness.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/id_name.h"
#include "mip/mip.h"

Faults planned_faults, seen_events;
bool tolerates_false_bounds;
static jmp_buf *failure_exit;
static char failure_message[600];
static int test_count, failure_count;

void *host_resize(void *block, size_t bytes)
{
    return ++seen_events.allocation == planned_faults.allocation ? NULL : realloc(block, bytes);
}

void host_release(void *block)
{
    free(block);
}

void host_fail(Failure failure, const char *message, const char *hint)
{
    (void)hint;
    snprintf(failure_message, sizeof failure_message, "%s%s", failure == FAILURE_INTERNAL ? "internal: " : "",
             message);
    longjmp(*failure_exit, 1);
}

const char *id_name(int64_t id)
{
    enum { NAMES_IN_MESSAGE = 4 };
    static char names[NAMES_IN_MESSAGE][sizeof "-9223372036854775808"];
    static int next;
    next = (next + 1) % NAMES_IN_MESSAGE;
    (void)snprintf(names[next], sizeof names[next], "%lld", (long long)id);
    return names[next];
}

void host_notice(const char *message, const char *hint)
{
    (void)message;
    (void)hint;
}

void host_false_bound(double bound, double objective)
{
    if (!tolerates_false_bounds)
        fail(FAILURE_INTERNAL, NULL, "the bound %.17g passes the objective %.17g", bound, objective);
}

void host_poll(void)
{
    if (++seen_events.poll == planned_faults.poll)
        host_fail(FAILURE_INPUT, "cancelled", NULL);
}

double host_clock(void)
{
    if (++seen_events.clock == planned_faults.clock && current_run)
        current_run->deadline = 0;
    return (double)seen_events.clock * SECONDS_PER_LOOK;
}

void host_progress(void)
{
}

static bool completes(void (*action)(void *), void *context)
{
    jmp_buf exit, *outer_exit = failure_exit;
    failure_exit = &exit;
    if (setjmp(exit)) {
        failure_exit = outer_exit;
        return false;
    }
    action(context);
    failure_exit = outer_exit;
    return true;
}

const char *failure_of(void (*action)(void *), void *context)
{
    Run *outer = current_run, *run = malloc(sizeof *run);
    run_begin(run, (size_t)2 << 30);
    seen_events = (Faults){0};
    bool completed = completes(action, context);
    planned_faults = (Faults){0};
    tolerates_false_bounds = false;
    mip_reset();
    memory_free_all();
    free(run);
    run_resume(outer);
    return completed ? NULL : failure_message;
}

void abandon_trial(const char *file, int line, const char *format, ...)
{
    char detail[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    fail(FAILURE_INTERNAL, NULL, "%s:%d: %s", file, line, detail);
}

void expect_near(const char *file, int line, const char *what, double actual, double expected,
                 double tolerance)
{
    if (actual != expected && !(isfinite(expected) && fabs(actual - expected) <= tolerance))
        abandon_trial(file, line, "%s is %.15g, not %.15g", what, actual, expected);
}

void expect_optimum(Outcome outcome, double optimum)
{
    EXPECT_EQUAL(outcome.objective, optimum);
    EXPECT_EQUAL(outcome.bound, optimum);
    EXPECT(outcome_is_optimal(outcome));
}

void expect_between(double low, double optimum, double high)
{
    double tolerance = 1e-9 * (1 + fabs(optimum));
    if (!(low <= optimum + tolerance && optimum - tolerance <= high))
        abandon_trial(__FILE__, __LINE__, "%.15g is not between %.15g and %.15g", optimum, low, high);
}

typedef struct {
    Trial trial;
    int seed;
} Attempt;

static void run_attempt(void *context)
{
    const Attempt *attempt = context;
    Random random = {scramble((uint64_t)attempt->seed)};
    current_run->seed = (uint64_t)attempt->seed;
    attempt->trial(&random);
}

void check_trials(const char *name, int count, Trial trial)
{
    const char *failure = NULL;
    Attempt attempt = {trial, 0};
    while (attempt.seed < count && !(failure = failure_of(run_attempt, &attempt)))
        attempt.seed++;
    printf("%sok %d - %s\n", failure ? "not " : "", ++test_count, name);
    if (failure)
        printf("# seed %d: %s\n", attempt.seed, failure);
    fflush(stdout);
    failure_count += failure != NULL;
}

int finish_tests(void)
{
    printf("1..%d\n", test_count);
    return failure_count > 0;
}

double detail_of(const char *name)
{
    for (int i = 0; i < current_run->details.count; i++)
        if (strcmp(current_run->details.items[i].name, name) == 0)
            return current_run->details.items[i].number;
    return 0;
}
