/* Disturbs every method of every solver at each allocation, poll and look at the clock in turn. */
#include <stdio.h>

#include "fault_cases.h"

enum {
    SEEDS_TO_TRY = 20000,
    BUSIEST_OF = 12,  /* seeds, where nothing more is asked of an instance */
    LEAST_LOOKS = 16, /* at the clock, for a solve to count as a search */
    MOST_LOOKS = 250, /* ends the local searches, whose rounds are long and alike */
    EVERY_EVENT_TO = 200,
    STRIDE_DIVISOR = 8,
    SAMPLED_EVENTS = 16 /* of each kind, in a large case */
};

/* The linker sends the solvers' calls through here. */
void *counted_create_prob(void) __asm__("__wrap_glp_create_prob");
void *real_create_prob(void) __asm__("__real_glp_create_prob");
/* AddressSanitizer's count, which includes GLPK's memory. */
size_t heap_bytes(void) __asm__("__sanitizer_get_current_allocated_bytes");

static int glpk_solves;
static int64_t fault_count;

void *counted_create_prob(void)
{
    glpk_solves++;
    return real_create_prob();
}

typedef struct {
    const FaultCase *problem;
    int method, seed;
    Faults faults;
    int64_t time_limit;  /* in looks at the clock; unlike faults.clock, the solver knows it. 0 for none */
    size_t memory_limit; /* 0 for the usual */

    const char *failure;
    Outcome outcome;
    Faults events;
    size_t peak;
    bool used_glpk, has_detail;
} Attempt;

static void solve(void *context)
{
    Attempt *attempt = context;
    current_run->seed = (uint64_t)attempt->seed;
    if (attempt->time_limit) {
        current_run->started = 0;
        current_run->deadline = (double)attempt->time_limit * SECONDS_PER_LOOK;
    }
    if (attempt->memory_limit)
        current_run->memory.limit = attempt->memory_limit;
    attempt->outcome = attempt->problem->solve(&(Random){scramble(current_run->seed)}, attempt->method);
    attempt->peak = current_run->memory.peak;
    attempt->has_detail = !attempt->problem->detail || detail_of(attempt->problem->detail) > 0;
}

static void require(bool holds, const Attempt *attempt, const char *claim)
{
    if (holds)
        return;
    /* Failing overwrites the message. */
    char failure[200];
    snprintf(failure, sizeof failure, "%s", attempt->failure ? attempt->failure : "none");
    abandon_trial(
        __FILE__, __LINE__,
        "not so: %s; instance %d, allocation %lld, poll %lld, look %lld, time limit %lld, memory limit %zu, "
        "objective %g, bound %g, failure: %s",
        claim, attempt->seed, (long long)attempt->faults.allocation, (long long)attempt->faults.poll,
        (long long)attempt->faults.clock, (long long)attempt->time_limit, attempt->memory_limit,
        attempt->outcome.objective, attempt->outcome.bound, failure);
}

static bool failed_with(const Attempt *attempt, const char *words)
{
    return attempt->failure && words && strstr(attempt->failure, words);
}

static Attempt run(Attempt attempt)
{
    size_t bytes_before = heap_bytes();
    glpk_solves = 0;
    planned_faults = attempt.faults;
    attempt.failure = failure_of(solve, &attempt);
    attempt.events = seen_events;
    attempt.used_glpk = glpk_solves > 0;
    require(heap_bytes() == bytes_before, &attempt, "nothing leaks");
    require(!failed_with(&attempt, "internal"), &attempt, "there is no internal error");
    return attempt;
}

/* Most small instances fall to the reductions, so the seed is searched for. */
static Attempt find_reference(const FaultCase *problem, int method)
{
    bool must_search = problem->searching >> method & 1, needs_glpk = problem->using_glpk >> method & 1;
    bool is_local_search =
        problem->method_names && strcmp(problem->method_names[method], "local_search") == 0;
    Attempt best = {.problem = problem, .method = method};
    for (int seed = 0, wanted = must_search || needs_glpk || problem->is_large ? 1 : BUSIEST_OF; wanted > 0;
         seed++) {
        EXPECT(seed < SEEDS_TO_TRY);
        Attempt attempt = run((Attempt){.problem = problem,
                                        .method = method,
                                        .seed = seed,
                                        .faults = {.clock = is_local_search ? MOST_LOOKS : 0}});
        if (attempt.failure || !attempt.has_detail || (must_search && attempt.events.clock < LEAST_LOOKS) ||
            (needs_glpk && !attempt.used_glpk))
            continue;
        best = attempt.events.allocation > best.events.allocation ? attempt : best;
        wanted--;
    }
    return best;
}

static int64_t next_event(const Attempt *reference, int64_t event, int64_t last)
{
    if (reference->problem->is_large)
        return event + 1 + last / SAMPLED_EVENTS;
    return event + 1 + MAX(event - EVERY_EVENT_TO, 0) / STRIDE_DIVISOR;
}

static void require_reference_result(const Attempt *attempt, const Attempt *reference)
{
    require(!attempt->failure && attempt->outcome.objective == reference->outcome.objective &&
                attempt->outcome.bound == reference->outcome.bound,
            attempt, "the result is that of an undisturbed solve");
}

static void require_valid_result(const Attempt *attempt, double optimum)
{
    Outcome outcome = attempt->outcome;
    double sign = attempt->problem->maximises ? -1 : 1, tolerance = 1e-9 * (1 + optimum);
    require(!attempt->failure, attempt, "there is a solution");
    require(isfinite(outcome.objective) && sign * (outcome.objective - optimum) >= -tolerance, attempt,
            "the objective is no better than the optimum");
    require(isfinite(outcome.bound) && outcome.bound >= 0 && sign * (optimum - outcome.bound) >= -tolerance,
            attempt, "the bound holds");
}

static void fail_allocations(const Attempt *reference)
{
    Attempt attempt = *reference;
    for (int64_t n = 1; n <= reference->events.allocation;
         n = next_event(reference, n, reference->events.allocation), fault_count++) {
        attempt.faults.allocation = n;
        attempt = run(attempt);
        require(failed_with(&attempt, "out of memory"), &attempt, "memory runs out");
    }
}

/* GLPK's messages, each of which polls, come by the real clock. So a solve may end before a late poll. */
static void cancel_at_polls(const Attempt *reference)
{
    Attempt attempt = *reference;
    for (int64_t n = 1; n <= reference->events.poll;
         n = next_event(reference, n, reference->events.poll), fault_count++) {
        attempt.faults.poll = n;
        attempt = run(attempt);
        if (reference->used_glpk && attempt.events.poll < n)
            require_reference_result(&attempt, reference);
        else
            require(failed_with(&attempt, "cancelled") && attempt.events.poll == n, &attempt,
                    "it is cancelled");
    }
}

static void cut_time(const Attempt *reference, double optimum, bool is_foreseen)
{
    Attempt attempt = *reference;
    for (int64_t n = 1; n <= reference->events.clock;
         n = next_event(reference, n, reference->events.clock), fault_count++) {
        *(is_foreseen ? &attempt.time_limit : &attempt.faults.clock) = n;
        attempt = run(attempt);
        if (!failed_with(&attempt, attempt.problem->excuse))
            require_valid_result(&attempt, optimum);
    }
}

/* Some solvers make do with the memory that is left. */
static void limit_memory(const Attempt *reference, double optimum)
{
    enum { STEPS = 8 };
    Attempt attempt = *reference;
    for (size_t step = 1; step <= STEPS; step++, fault_count++) {
        attempt.memory_limit = reference->peak * step / STEPS - 1;
        attempt = run(attempt);
        if (!failed_with(&attempt, "staloc.memory_limit"))
            require_valid_result(&attempt, optimum);
    }
}

static void require_recovery(const Attempt *reference)
{
    Attempt attempt = run(*reference);
    require_reference_result(&attempt, reference);
}

static const FaultCase *tested_problem;
static int tested_method;

static void survives_faults(Random *random)
{
    (void)random;
    Attempt reference = find_reference(tested_problem, tested_method),
            exact = run((Attempt){.problem = tested_problem, .seed = reference.seed});
    require(!exact.failure && outcome_is_optimal(exact.outcome), &exact, "the optimum is known");
    double optimum = exact.outcome.objective;
    require_valid_result(&reference, optimum);

    fail_allocations(&reference);
    require_recovery(&reference);
    cancel_at_polls(&reference);
    require_recovery(&reference);
    cut_time(&reference, optimum, false);
    cut_time(&reference, optimum, true);
    limit_memory(&reference, optimum);
    require_recovery(&reference);
}

static void check_methods(const FaultCase *problem)
{
    const char *const *names =
        problem->method_names ? problem->method_names : (const char *[]){"exact", NULL};
    tested_problem = problem;
    for (tested_method = 0; names[tested_method]; tested_method++) {
        char name[100];
        snprintf(name, sizeof name, "%s by %s survives faults", problem->name, names[tested_method]);
        if (problem->methods >> tested_method & 1)
            check_trials(name, 1, survives_faults);
    }
}

int main(void)
{
    for (int i = 0; i < FAULT_CASE_COUNT; i++)
        check_methods(&FAULT_CASES[i]);
    printf("# %lld faults\n", (long long)fault_count);
    return finish_tests();
}
