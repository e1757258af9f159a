/*
 * Rounds of the bound on tiles (tiled_bound.h), each followed by a swap search on a shortlist: the sites that
 * the ascent has chosen most. The bound rules out more sites as its gap closes, and once few enough remain,
 * strategy.c takes over.
 *
 * Invariant: the solver keeps its medians, and every site of a better solution.
 */
#include "sites/median/narrowing.h"

#include "search/driver.h"
#include "sites/median/interchange.h"
#include "sites/median/tiled_bound.h"

/* Up to so many pairs, or sites for each median, lists are as quick. */
enum { FEW_PAIRS = 2000000, FEW_SITES_PER_MEDIAN = 25 };
/* Tiles that are not straight need all distances of each site. That may cost this much work per pair. */
enum { MOST_SWEEP_WORK_PER_PAIR = 200 };

/* A turn's work is counted in steps here. Later turns stay short, so that the medians keep up. */
enum { FIRST_STEPS = 60, MOST_STEPS = 300 };
/* By then the bound has all but stopped rising. */
enum { LAST_STEP = 3000 };
enum { SHORTLISTED_PER_MEDIAN = 8, SHAKING_WORK_PER_POINT = 2000 };

typedef struct {
    MedianSolver *whole;
    TiledBound bound;
} Narrowing;

static double pairs_with(const Travel *travel, int p, int site_count)
{
    return MIN(1, MEDIANS_PER_LIST / p) * site_count * travel->demand_count;
}

static bool are_few(const Travel *travel, int p, int site_count)
{
    return site_count / FEW_SITES_PER_MEDIAN < p || pairs_with(travel, p, site_count) <= FEW_PAIRS;
}

bool is_worth_narrowing(const Travel *travel, int p)
{
    if (p == 0 || are_few(travel, p, travel->site_count))
        return false;
    double sweep_work = (double)travel->search_work + travel->demand_count;
    return travel->places || sweep_work <= MOST_SWEEP_WORK_PER_PAIR * pairs_with(travel, p, 1);
}

static TurnResult raise_bound(void *context, Turn turn)
{
    TiledBound *bound = &((Narrowing *)context)->bound;
    tiled_bound_improve(bound, (int)MIN(turn.work, MOST_STEPS));
    detail_set("undecided_sites", bound->remaining.count);
    return TURN_HELPED;
}

/* The medians, and the sites with the largest shares. */
static Ints shortlist_of(const TiledBound *bound)
{
    const Medians *medians = bound->medians;
    int count = bound->remaining.count, site_count = medians->problem->travel->site_count;
    Keyed *ranking = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        ranking[i] = (Keyed){-bound->shares[bound->remaining.items[i]], bound->remaining.items[i]};
    int wanted = (int)MIN(count, (int64_t)SHORTLISTED_PER_MEDIAN * medians->p);
    select_smallest(ranking, count, wanted);
    bool *is_listed = flags_of(&medians->sites, site_count);
    for (int i = 0; i < wanted; i++)
        is_listed[ranking[i].index] = true;
    return flagged_indices(is_listed, site_count);
}

static TurnResult search_shortlist(void *context, Turn turn)
{
    Narrowing *narrowing = context;
    Medians *medians = &narrowing->whole->medians;
    Travel *travel = medians->problem->travel;
    Scope scope = scope_open();
    Ints shortlist = shortlist_of(&narrowing->bound);
    Nearby nearby = nearby_new(travel, &shortlist);
    Ints rounded = tiled_bound_sites(&narrowing->bound, &shortlist);
    search_medians(medians, &nearby, &rounded, &narrowing->whole->random, 0);
    if (turn.round > 0 && !medians_are_final(medians))
        search_medians(medians, &nearby, &medians->sites, &narrowing->whole->random,
                       (int64_t)SHAKING_WORK_PER_POINT * travel->demand_count);
    scope_close(scope);
    return TURN_HELPED;
}

static const Technique TECHNIQUES[] = {
    {.name = "tiled_relaxation", .phase = "bound", .methods = EVERY_METHOD, .share = 1, .step = raise_bound},
    {.name = "shortlist",
     .phase = "search",
     .methods = EVERY_METHOD,
     .share = UNLIMITED_SHARE,
     .step = search_shortlist},
};

static bool is_narrow_enough(const void *context)
{
    const TiledBound *bound = &((const Narrowing *)context)->bound;
    const Travel *travel = bound->medians->problem->travel;
    int p = bound->medians->p, count = bound->remaining.count;
    if (bound->steps >= LAST_STEP)
        return true;
    return count / SHORTLISTED_PER_MEDIAN < p || pairs_with(travel, p, count) <= FEW_PAIRS;
}

void narrow_sites(MedianSolver *whole)
{
    Medians *medians = &whole->medians;
    const Travel *travel = medians->problem->travel;
    double *multipliers = NEW(double, travel->demand_count);
    bool *is_kept = NEW(bool, travel->site_count);
    Scope scope = scope_open();
    run_phase("bound");
    Narrowing narrowing = {.whole = whole};
    if (!tiled_bound_build(&narrowing.bound, medians, whole->first_multipliers)) {
        scope_close(scope);
        return;
    }
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &narrowing,
                     .methods = EVERY_METHOD,
                     .first_work = FIRST_STEPS,
                     .rounds = ALL_ROUNDS,
                     .best = &medians->best,
                     .is_done = is_narrow_enough};
    driver_run(&driver);
    tiled_bound_multipliers(&narrowing.bound, multipliers);
    for (int i = 0; i < narrowing.bound.remaining.count; i++)
        is_kept[narrowing.bound.remaining.items[i]] = true;
    for (int i = 0; i < medians->p; i++)
        is_kept[medians->sites.items[i]] = true;
    scope_close(scope);
    if (medians_are_final(medians))
        return;
    Ints kept = flagged_indices(is_kept, travel->site_count);
    median_solver_keep_sites(whole, &kept);
    whole->first_multipliers = multipliers;
}
