/*
 * Rounds of the bound on tiles (tiled_bound.h), each followed by a swap search on a shortlist: the sites that
 * the ascent has chosen most. The bound rules out more sites as its gap closes, and once few enough remain,
 * strategy.c takes over.
 *
 * Invariant: the solver keeps its medians, and every site of a better solution.
 */
#include "sites/median/narrowing.h"

#include "search/driver.h"
#include "sites/median/shortlist.h"

/* Up to so many pairs, lists are as quick. */
enum { FEW_PAIRS = 2000000 };
/* Tiles that are not straight need all distances of each site. That may cost this much work per pair. */
enum { MOST_SWEEP_WORK_PER_PAIR = 200 };

/* By then the bound has all but stopped rising. */
enum { LAST_STEP = 3000 };
enum { SHAKING_WORK_PER_POINT = 2000 };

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
    tiled_bound_improve(bound, tiled_steps_in_round(turn.round));
    detail_set("undecided_sites", bound->remaining.count);
    return TURN_HELPED;
}

static TurnResult search(void *context, Turn turn)
{
    Narrowing *narrowing = context;
    int64_t work = (int64_t)SHAKING_WORK_PER_POINT * narrowing->whole->nearby.travel->demand_count;
    search_shortlist(&narrowing->bound, &narrowing->whole->random, turn.round > 0 ? work : 0);
    return TURN_HELPED;
}

static const Technique TECHNIQUES[] = {
    {.name = "tiled_relaxation",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .share = UNLIMITED_SHARE,
     .step = raise_bound},
    {.name = "shortlist",
     .phase = "search",
     .methods = EVERY_METHOD,
     .share = UNLIMITED_SHARE,
     .step = search},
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
    detail_set("tiles", narrowing.bound.tiles.of_site.entries.count);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &narrowing,
                     .methods = EVERY_METHOD,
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
