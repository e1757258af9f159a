#include "edges/search/sliding.h"

#include "edges/search/relocation.h"

enum { MOVERS_PER_STEP = 4, LOSS_SAMPLES = 60, REPAIR_STEPS_PER_GAP = 3 };

typedef struct {
    Coverage coverage;
    Relocation relocation;
    Random *random;
    int64_t step;
    GraphPoints scratch;
} Search;

static bool is_resting(const Search *search, int facility)
{
    return search->coverage.facilities.items[facility].moved_at == search->step - 1;
}

static int least_needed(Search *search)
{
    const Ints *active = &search->coverage.active;
    int first = random_below(search->random, active->count);
    Keyed least = {INFINITY, active->items[first]};
    for (int i = 0; i < MIN(active->count, LOSS_SAMPLES); i++) {
        int facility = active->items[(first + i) % active->count];
        double loss = coverage_loss(&search->coverage, facility, NULL);
        least = loss < least.key && !is_resting(search, facility) ? (Keyed){loss, facility} : least;
    }
    search->coverage.work += 3 * LOSS_SAMPLES;
    return least.index;
}

static void aim_at_random_gap(Search *search)
{
    const Ints *open = &search->coverage.open;
    relocation_aim(&search->relocation, open->items[random_below(search->random, open->count)]);
}

/* Tries the facilities on both sides of a gap, some others nearby, and the least needed of all. */
static void move_one(Search *search)
{
    Coverage *coverage = &search->coverage;
    Ints *movers = &search->relocation.neighbours;
    aim_at_random_gap(search);
    if (movers->count > MOVERS_PER_STEP) {
        random_shuffle(search->random, movers->items + 2, movers->count - 2);
        movers->count = MOVERS_PER_STEP;
    }
    int spare = least_needed(search), mover = NONE;
    Move best = {{NONE}, -INFINITY};
    random_shuffle(search->random, movers->items, movers->count);
    for (int i = 0; i <= movers->count; i++) {
        int facility = i < movers->count ? movers->items[i] : spare;
        if (i < movers->count && (facility == spare || is_resting(search, facility)))
            continue;
        Move move = best_move(&search->relocation, facility, best.gain);
        mover = move.gain > best.gain ? facility : mover;
        best = move.gain > best.gain ? move : best;
    }
    if (mover != NONE) {
        coverage_remove(coverage, mover);
        mover = coverage_add(coverage, best.at);
        coverage->facilities.items[mover].moved_at = search->step;
    }
    /* With very many gaps, weights would only add noise. */
    for (int i = 0; i < MIN(coverage->open.count, 100); i++)
        coverage->weights[coverage->open.items[(search->step + i) % coverage->open.count]]++;
    coverage->work += 200;
    search->step++;
}

static void add_one(Search *search)
{
    aim_at_random_gap(search);
    coverage_add(&search->coverage, best_move(&search->relocation, NONE, -INFINITY).at);
}

static void offer(Search *search, EdgePlan *plan)
{
    const Coverage *coverage = &search->coverage;
    search->scratch.count = 0;
    for (int i = 0; i < coverage->active.count; i++)
        PUSH(search->scratch, coverage->facilities.items[coverage->active.items[i]].at);
    plan_offer(plan, &search->scratch);
}

/* Stops at a cover with no more facilities than `enough`. */
static void slide(const Streets *streets, Balls *balls, const GraphPoints *start, EdgePlan *plan,
                  Random *random, int64_t work, int enough)
{
    Scope scope = scope_open();
    Search search = {coverage_new(streets, balls, start), .random = random, .step = 1};
    Coverage *coverage = &search.coverage;
    search.relocation = relocation_new(coverage, random);
    int64_t end = coverage->work + balls->work + work;

    for (int64_t steps = REPAIR_STEPS_PER_GAP * (int64_t)coverage->open.count + 20;
         steps > 0 && coverage->open.count && coverage->active.count &&
         coverage->work + balls->work < end - work / 2 && !out_of_time();
         steps--)
        move_one(&search);
    while (coverage->open.count && !out_of_time())
        add_one(&search);
    for (bool is_done = out_of_time(); !is_done; is_done = is_done || out_of_time()) {
        if (coverage->open.count) {
            move_one(&search);
            is_done = coverage->work + balls->work > end;
            continue;
        }
        if (coverage->active.count < plan->facilities.count)
            offer(&search, plan);
        is_done = coverage->active.count <= enough || plan_is_finished(plan);
        if (!is_done)
            coverage_remove(coverage, least_needed(&search));
    }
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
