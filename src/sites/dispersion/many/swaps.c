/*
 * A walk among independent sets. A vertex without a chosen rival joins. Else one with a single chosen rival
 * takes its place, which keeps the size and may free others. Now and then any vertex forces its way in.
 *
 * Invariant: no two chosen vertices are rivals, and each other vertex with under two chosen rivals is in the
 * pool for that number.
 */
#include "sites/dispersion/many/swaps.h"

#include "sites/dispersion/many/conflicts.h"

enum {
    STEPS_PER_LOOK = 256,
    WORK_PER_STEP = 60,
    WORK_PER_RIVAL = 6,
    LONGEST_BAN = 10,       /* steps for which a vertex that left stays out */
    SWEEPS_PER_FORCING = 2, /* swaps for each chosen vertex, in which the set recovers from the last one */
    CHOSEN = 2              /* the pool of the chosen vertices */
};
/* The first threshold lies this share of the way to the bound. The share halves when it is not passed. */
static const double FIRST_SHARE = 0.25, LAST_SHARE = 0.01;
/* Of the work that is left: what a threshold above the limit may take. */
static const double TRIAL_SHARE = 0.1;

typedef struct {
    Conflicts *conflicts;
    Ints pools[CHOSEN + 1];
    int *slots;          /* per vertex, in its pool */
    int *chosen_rivals;  /* per vertex */
    bool *is_chosen;     /* per vertex */
    int64_t *free_after; /* per vertex, the step at which its ban ends */
    int64_t step;
} SetWalk;

static void enter_pool(SetWalk *walk, int pool, int vertex)
{
    walk->slots[vertex] = walk->pools[pool].count;
    PUSH(walk->pools[pool], vertex);
}

static void leave_pool(SetWalk *walk, int pool, int vertex)
{
    walk->slots[ints_remove_at(&walk->pools[pool], walk->slots[vertex])] = walk->slots[vertex];
}

static void flip(SetWalk *walk, int vertex)
{
    bool joins = !walk->is_chosen[vertex];
    INVARIANT(walk->chosen_rivals[vertex] == 0);
    walk->is_chosen[vertex] = joins;
    leave_pool(walk, joins ? 0 : CHOSEN, vertex);
    enter_pool(walk, joins ? CHOSEN : 0, vertex);
    FOR_ITEMS (rival, &walk->conflicts->rivals, vertex) {
        int *count = &walk->chosen_rivals[rival];
        if (*count < CHOSEN)
            leave_pool(walk, *count, rival);
        *count += joins ? 1 : -1;
        if (*count < CHOSEN)
            enter_pool(walk, *count, rival);
    }
    walk->conflicts->dispersal->work += WORK_PER_RIVAL * (int64_t)list_size(&walk->conflicts->rivals, vertex);
}

static void force_in(SetWalk *walk, int vertex)
{
    Random *random = &walk->conflicts->dispersal->random;
    FOR_ITEMS (rival, &walk->conflicts->rivals, vertex) {
        if (!walk->is_chosen[rival])
            continue;
        flip(walk, rival);
        walk->free_after[rival] = walk->step + 1 + random_below(random, LONGEST_BAN);
    }
    flip(walk, vertex);
}

static void take_step(SetWalk *walk)
{
    Dispersal *dispersal = walk->conflicts->dispersal;
    Random *random = &dispersal->random;
    walk->step++;
    dispersal->work += WORK_PER_STEP;
    const Ints *pool = &walk->pools[walk->pools[0].count > 0 ? 0 : 1];
    bool forces = pool->count == 0 || random_below(random, SWEEPS_PER_FORCING * dispersal->wanted) == 0;
    int vertex = forces ? random_below(random, walk->conflicts->sites.count)
                        : pool->items[random_below(random, pool->count)];
    if (!walk->is_chosen[vertex] &&
        (walk->free_after[vertex] <= walk->step || walk->chosen_rivals[vertex] == 0))
        force_in(walk, vertex);
}

/* It starts from what is left of the best solution. */
static bool find_set(Conflicts *conflicts, int64_t until)
{
    Dispersal *dispersal = conflicts->dispersal;
    int count = conflicts->sites.count;
    SetWalk walk = {.conflicts = conflicts,
                    .pools = {flagged_indices(NULL, count), ints_with_room(count), ints_with_room(count)},
                    .slots = ints_identity(count),
                    .chosen_rivals = NEW(int, count),
                    .is_chosen = NEW(bool, count),
                    .free_after = NEW(int64_t, count)};
    const bool *is_in_best = flags_of(&dispersal->chosen, dispersal->site_count);
    for (int vertex = 0; vertex < count; vertex++)
        if (is_in_best[conflicts->sites.items[vertex]] && walk.chosen_rivals[vertex] == 0)
            flip(&walk, vertex);
    while (walk.pools[CHOSEN].count < dispersal->wanted) {
        if (walk.step % STEPS_PER_LOOK == 0 && (dispersal->work >= until || out_of_time()))
            return false;
        take_step(&walk);
    }
    conflicts_offer(conflicts, &walk.pools[CHOSEN]);
    return true;
}

static Verdict try_threshold(Dispersal *dispersal, double threshold, int64_t until)
{
    Scope scope = scope_open();
    Conflicts conflicts;
    Verdict verdict = THRESHOLD_OPEN;
    if (conflicts_find(&conflicts, dispersal, threshold, until)) {
        if (threshold > dispersal_limit(dispersal))
            until = dispersal->work + (int64_t)(TRIAL_SHARE * (double)(until - dispersal->work));
        if (conflicts.sites.count < dispersal->wanted)
            verdict = THRESHOLD_REFUTED;
        else if (find_set(&conflicts, until))
            verdict = THRESHOLD_PASSED;
    }
    scope_close(scope);
    return verdict;
}

TurnResult improve_by_swaps(Dispersal *dispersal, int64_t work)
{
    double before = dispersal->best.objective, share = FIRST_SHARE;
    int64_t until = dispersal->work + work;
    while (!dispersal_must_stop(dispersal, until)) {
        double threshold = dispersal_limit(dispersal);
        if (share >= LAST_SHARE)
            threshold = dispersal_between(dispersal, dispersal->best.objective, share);
        Verdict verdict = try_threshold(dispersal, threshold, until);
        if (verdict == THRESHOLD_REFUTED)
            dispersal_refute(dispersal, threshold);
        if (verdict == THRESHOLD_OPEN && threshold == dispersal_limit(dispersal))
            break;
        if (verdict == THRESHOLD_OPEN)
            share /= 2;
    }
    return dispersal->best.objective > before ? TURN_HELPED : TURN_FRUITLESS;
}
