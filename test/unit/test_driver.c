/* The round driver's shares and stopping rules, on techniques that only record their turns. */
#include "harness.h"
#include "search/driver.h"

enum { FIRST_WORK = 1000, FULL = 0, PLAIN = 1 };

typedef struct {
    Incumbent best;
    Ids steady, fading, late; /* the work of each turn */
} Recorder;

static TurnResult steady(void *solver, Turn turn)
{
    Recorder *recorder = solver;
    PUSH(recorder->steady, turn.work);
    incumbent_offer(&recorder->best, 100);
    incumbent_bound(&recorder->best, MIN(10.0 * turn.round, 100));
    return TURN_HELPED;
}

static TurnResult fading(void *solver, Turn turn)
{
    PUSH(((Recorder *)solver)->fading, turn.work);
    return turn.round == 3 ? TURN_HELPED : TURN_FRUITLESS;
}

static TurnResult late(void *solver, Turn turn)
{
    PUSH(((Recorder *)solver)->late, turn.work);
    return TURN_HELPED;
}

static bool is_even(const void *solver, int round)
{
    (void)solver;
    return round % 2 == 0;
}

static const Technique TECHNIQUES[] = {
    {.name = "steady", .methods = EVERY_METHOD, .share = 2, .step = steady},
    {.name = "fading",
     .methods = METHOD(FULL),
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = fading},
    {.name = "late",
     .methods = METHOD(FULL),
     .first_round = 1,
     .applies = is_even,
     .share = UNLIMITED_SHARE,
     .step = late},
};

static Recorder recorded(int method, int rounds, bool is_nested)
{
    Recorder recorder = {.best = incumbent_new(MINIMISE, 0, 0)};
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &recorder,
                     .methods = METHOD(method),
                     .first_work = FIRST_WORK,
                     .rounds = rounds,
                     .best = &recorder.best,
                     .is_nested = is_nested};
    driver_run(&driver);
    return recorder;
}

static void work_doubles_and_setbacks_shrink_it(Random *random)
{
    (void)random;
    static const int64_t expected[] = {1000, 1000, 1000, 2000, 16000};
    Recorder recorder = recorded(FULL, 5, false);
    EXPECT_EQUAL(recorder.fading.count, 5);
    for (int round = 0; round < 5; round++) {
        EXPECT_EQUAL(recorder.steady.items[round], 2 * FIRST_WORK << round);
        EXPECT_EQUAL(recorder.fading.items[round], expected[round]);
    }
    EXPECT_EQUAL(recorder.late.count, 2);
    EXPECT_EQUAL(recorder.late.items[0], 0);
}

static void a_method_runs_only_its_techniques(Random *random)
{
    (void)random;
    Recorder recorder = recorded(PLAIN, 3, false);
    EXPECT_EQUAL(recorder.steady.count, 3);
    EXPECT_EQUAL(recorder.fading.count + recorder.late.count, 0);
}

static void a_proof_ends_the_round(Random *random)
{
    (void)random;
    Recorder recorder = recorded(FULL, ALL_ROUNDS, false);
    EXPECT_EQUAL(recorder.steady.count, 11);
    EXPECT_EQUAL(recorder.fading.count, 10);
}

static void the_gap_stops_only_the_users_problem(Random *random)
{
    (void)random;
    current_run->gap = 0.5;
    EXPECT_EQUAL(recorded(FULL, ALL_ROUNDS, false).best.bound, 50);
    EXPECT_EQUAL(recorded(FULL, ALL_ROUNDS, true).best.bound, 100);
}

static void nothing_runs_after_the_deadline(Random *random)
{
    (void)random;
    current_run->deadline = 0;
    EXPECT_EQUAL(recorded(FULL, ALL_ROUNDS, false).steady.count, 0);
}

int main(void)
{
    TRIALS(work_doubles_and_setbacks_shrink_it, 1);
    TRIALS(a_method_runs_only_its_techniques, 1);
    TRIALS(a_proof_ends_the_round, 1);
    TRIALS(the_gap_stops_only_the_users_problem, 1);
    TRIALS(nothing_runs_after_the_deadline, 1);
    return finish_tests();
}
