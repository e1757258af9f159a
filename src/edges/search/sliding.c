/*
 * Takes a facility away from a cover, then moves the others until the gaps are closed, and starts over. A
 * step picks an open edge at random, and makes the move that closes it and leaves the least weight open.
 * Edges that stay open grow heavier, which drives a gap on to where there is room for it. It gives no bound.
 */
#include "edges/search/sliding.h"

#include "edges/search/relocation.h"

/* Facilities tried for a move, and looked at for the least needed. More give better but fewer steps. */
enum { MOVERS_PER_STEP = 4, LOSS_SAMPLES = 60 };

/* The first neighbours are those on the two sides of the gap, which are always tried. */
enum { FIXED_MOVERS = 2 };

/* How long moves may try to close the gaps of the start, before facilities are added. */
enum { REPAIR_STEPS = 20, REPAIR_STEPS_PER_GAP = 3 };

/* With very many gaps, weights would only add noise. */
enum { MOST_WEIGHTS_RAISED = 100 };

/* The work of a loss that is known, and of a step beside what its parts count. */
enum { SAMPLE_WORK = 3, STEP_WORK = 200 };

typedef struct {
    EdgeCoverage coverage;
    Relocation relocation;
    Random *random;
    int64_t step;
    GraphPoints scratch;
} Sliding;

/* A facility that has just moved would often move straight back. */
static bool is_resting(const Sliding *sliding, int facility)
{
    return sliding->coverage.facilities.items[facility].moved_at == sliding->step - 1;
}

static int least_needed(Sliding *sliding)
{
    const Ints *active = &sliding->coverage.active;
    int first = random_below(sliding->random, active->count);
    Keyed least = {INFINITY, active->items[first]};
    for (int i = 0; i < MIN(active->count, LOSS_SAMPLES); i++) {
        int facility = active->items[(first + i) % active->count];
        double loss = coverage_loss(&sliding->coverage, facility, NULL);
        if (loss < least.key && !is_resting(sliding, facility))
            least = (Keyed){loss, facility};
    }
    sliding->coverage.work += SAMPLE_WORK * LOSS_SAMPLES;
    return least.index;
}

static void aim_at_random_gap(Sliding *sliding)
{
    const Ints *open = &sliding->coverage.open;
    relocation_aim(&sliding->relocation, open->items[random_below(sliding->random, open->count)]);
}

typedef struct {
    int facility;
    FacilityMove move;
} Mover;

static void try_mover(Sliding *sliding, int facility, Mover *best)
{
    FacilityMove move = best_move(&sliding->relocation, facility, best->move.gain);
    if (move.gain > best->move.gain)
        *best = (Mover){.facility = facility, .move = move};
}

/* Tries the facilities on both sides of the gap, some others nearby, and the least needed of all. */
static Mover choose_mover(Sliding *sliding)
{
    Ints *movers = &sliding->relocation.neighbours;
    if (movers->count > MOVERS_PER_STEP) {
        random_shuffle(sliding->random, movers->items + FIXED_MOVERS, movers->count - FIXED_MOVERS);
        movers->count = MOVERS_PER_STEP;
    }
    int spare = least_needed(sliding);
    random_shuffle(sliding->random, movers->items, movers->count);
    Mover best = {.facility = NONE, .move = NO_MOVE};
    for (int i = 0; i < movers->count; i++)
        if (movers->items[i] != spare && !is_resting(sliding, movers->items[i]))
            try_mover(sliding, movers->items[i], &best);
    try_mover(sliding, spare, &best);
    return best;
}

static void move_one(Sliding *sliding)
{
    EdgeCoverage *coverage = &sliding->coverage;
    aim_at_random_gap(sliding);
    Mover mover = choose_mover(sliding);
    if (mover.facility != NONE) {
        coverage_remove(coverage, mover.facility);
        int moved = coverage_add(coverage, mover.move.at);
        coverage->facilities.items[moved].moved_at = sliding->step;
    }
    for (int i = 0; i < MIN(coverage->open.count, MOST_WEIGHTS_RAISED); i++) {
        int edge = coverage->open.items[(sliding->step + i) % coverage->open.count];
        coverage->weights[edge]++;
    }
    coverage->work += STEP_WORK;
    sliding->step++;
}

static void add_one(Sliding *sliding)
{
    aim_at_random_gap(sliding);
    coverage_add(&sliding->coverage, best_move(&sliding->relocation, NONE, -INFINITY).at);
}

static void offer(Sliding *sliding, EdgePlan *plan)
{
    const EdgeCoverage *coverage = &sliding->coverage;
    sliding->scratch.count = 0;
    for (int i = 0; i < coverage->active.count; i++)
        PUSH(sliding->scratch, coverage->facilities.items[coverage->active.items[i]].at);
    plan_offer(plan, &sliding->scratch);
}

static int64_t work_done(const Sliding *sliding)
{
    return sliding->coverage.work + sliding->coverage.balls->work;
}

/* By moves until the work reaches `end`, then by adding facilities. */
static void close_gaps(Sliding *sliding, int64_t end)
{
    const EdgeCoverage *coverage = &sliding->coverage;
    int64_t steps = REPAIR_STEPS + REPAIR_STEPS_PER_GAP * (int64_t)coverage->open.count;
    for (int64_t step = 0; step < steps; step++) {
        if (coverage->open.count == 0 || coverage->active.count == 0 || work_done(sliding) >= end ||
            out_of_time())
            break;
        move_one(sliding);
    }
    while (coverage->open.count > 0 && !out_of_time())
        add_one(sliding);
}

/* Stops once the work passes `end`, or at a cover with no more facilities than `enough`. */
static void look_for_fewer(Sliding *sliding, EdgePlan *plan, int64_t end, int enough)
{
    EdgeCoverage *coverage = &sliding->coverage;
    while (!out_of_time()) {
        if (coverage->open.count > 0) {
            move_one(sliding);
            if (work_done(sliding) > end)
                return;
            continue;
        }
        if (coverage->active.count < plan->facilities.count)
            offer(sliding, plan);
        if (coverage->active.count <= enough || plan_is_finished(plan))
            return;
        coverage_remove(coverage, least_needed(sliding));
    }
}

static void slide(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                  Random *random, int64_t work, int enough)
{
    Scope scope = scope_open();
    Sliding sliding = {.coverage = coverage_new(streets, balls, start), .random = random, .step = 1};
    sliding.relocation = relocation_new(&sliding.coverage, random);
    int64_t end = work_done(&sliding) + work;
    close_gaps(&sliding, end - work / 2);
    look_for_fewer(&sliding, plan, end, enough);
    INVARIANT(coverage_is_consistent(&sliding.coverage));
    scope_close(scope);
}

void cover_by_sliding(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                      Random *random, int64_t work)
{
    slide(streets, balls, start, plan, random, work, 1);
}

void repair_by_sliding(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                       Random *random, int64_t work)
{
    slide(streets, balls, start, plan, random, work, start->count);
}
