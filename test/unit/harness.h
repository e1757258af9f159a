/* A host without a server, and TAP output. */
#ifndef STALOC_TEST_HARNESS_H
#define STALOC_TEST_HARNESS_H

#include "base/random.h"
#include "base/run.h"

typedef void (*Trial)(Random *random);

/* One TAP line: runs the trial once per seed, each time as a fresh solve. */
void check_trials(const char *name, int count, Trial trial);
#define TRIALS(trial, count) check_trials(#trial, count, trial)

/* Prints the plan and gives the exit status. */
int finish_tests(void);

_Noreturn void abandon_trial(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void expect_near(const char *file, int line, const char *what, double actual, double expected,
                 double tolerance);

#define EXPECT(condition) ((condition) ? (void)0 : abandon_trial(__FILE__, __LINE__, "%s", #condition))
#define EXPECT_NEAR(actual, expected, tolerance)                                                             \
    expect_near(__FILE__, __LINE__, #actual, actual, expected, tolerance)
#define EXPECT_EQUAL(actual, expected) EXPECT_NEAR(actual, expected, 1e-9 * (1 + fabs((double)(expected))))

/* The outcome is optimal, with this value. */
void expect_optimum(Outcome outcome, double optimum);
/* The optimum lies between the outcome's two values, in this order. */
void expect_between(double low, double optimum, double high);

/* A number that the current solve has reported, or 0. */
double detail_of(const char *name);

/* Runs the action as a solve of its own. Gives the message of its failure, or NULL if it did not fail. */
const char *failure_of(void (*action)(void *), void *context);

/* The clock advances with each look at it, so that a test behaves the same on a slow machine. */
#define SECONDS_PER_LOOK 1e-6

/* Counted from the start of each failure_of; 0 never. The deadline passes at the given look at the clock. */
typedef struct {
    int64_t allocation, poll, clock;
} Faults;

extern Faults planned_faults, seen_events;

/* Lets the current solve go on after a false bound, as in the server. */
extern bool tolerates_false_bounds;

static inline int random_between(Random *random, int low, int high)
{
    return low + random_below(random, high - low + 1);
}

#endif
