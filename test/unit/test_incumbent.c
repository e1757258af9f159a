/* The incumbent never turns a false bound into a proof. Each trial runs for either sense. */
#include "harness.h"
#include "search/incumbent.h"

static Sense random_sense(Random *random)
{
    return random_below(random, 2) ? MINIMISE : MAXIMISE;
}

/* A solution of 100 when minimising, and of -100 when maximising. */
static Incumbent solved(Sense sense, double step)
{
    Incumbent best = incumbent_new(sense, 0, step);
    EXPECT(incumbent_offer(&best, sense * 100));
    return best;
}

static void keeps_only_better_solutions(Random *random)
{
    Sense sense = random_sense(random);
    Incumbent best = solved(sense, 0);
    EXPECT(!incumbent_offer(&best, sense * 100));
    EXPECT(!incumbent_offer(&best, sense * 101));
    EXPECT(incumbent_offer(&best, sense * 99));
    EXPECT_EQUAL(best.objective, sense * 99);
}

static void rounds_bounds_to_the_step(Random *random)
{
    Sense sense = random_sense(random);
    Incumbent best = solved(sense, 5);
    incumbent_bound(&best, sense * 90.5);
    EXPECT_EQUAL(best.bound, sense * 95);
    incumbent_bound(&best, sense * (95 + 1e-9));
    EXPECT(!incumbent_is_proven(&best));
    incumbent_bound(&best, sense * 95.5);
    EXPECT(incumbent_is_proven(&best));
}

static void discards_a_bound_past_the_solution(Random *random)
{
    Sense sense = random_sense(random);
    Incumbent best = solved(sense, 0);
    tolerates_false_bounds = true;
    incumbent_bound(&best, sense * 50);
    incumbent_bound(&best, sense * 100.001);
    EXPECT_EQUAL(best.bound, sense * 50);
    EXPECT(strcmp(current_run->details.items[0].name, "discarded_bounds") == 0);
}

static void discards_a_bound_that_a_later_solution_refutes(Random *random)
{
    Sense sense = random_sense(random);
    Incumbent best = solved(sense, 0);
    tolerates_false_bounds = true;
    incumbent_bound(&best, sense * 50);
    incumbent_offer(&best, sense * 49);
    EXPECT_EQUAL(best.bound, 0);
}

static void offer_false_bound(void *sense)
{
    Incumbent best = solved(*(Sense *)sense, 0);
    incumbent_bound(&best, best.sense * 101);
}

static void a_false_bound_ends_a_test(Random *random)
{
    Sense sense = random_sense(random);
    const char *failure = failure_of(offer_false_bound, &sense);
    EXPECT(failure && strstr(failure, "passes the objective"));
}

static void a_bound_on_better_solutions_may_pass(Random *random)
{
    Sense sense = random_sense(random);
    Incumbent best = solved(sense, 0);
    incumbent_bound_better_ones(&best, sense * 99);
    EXPECT_EQUAL(best.bound, sense * 99);
    incumbent_bound_better_ones(&best, sense * 150);
    EXPECT_EQUAL(best.bound, sense * 100);
}

static void a_vector_survives_assignment_to_itself(Random *random)
{
    Ints items = flagged_indices(NULL, random_between(random, 1, 9));
    int count = items.count;
    const Ints *same = &items;
    ASSIGN(items, *same);
    EXPECT_EQUAL(items.count, count);
}

int main(void)
{
    TRIALS(keeps_only_better_solutions, 8);
    TRIALS(rounds_bounds_to_the_step, 8);
    TRIALS(discards_a_bound_past_the_solution, 8);
    TRIALS(discards_a_bound_that_a_later_solution_refutes, 8);
    TRIALS(a_false_bound_ends_a_test, 8);
    TRIALS(a_bound_on_better_solutions_may_pass, 8);
    TRIALS(a_vector_survives_assignment_to_itself, 8);
    return finish_tests();
}
