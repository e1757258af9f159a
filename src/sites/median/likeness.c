/*
 * Rounds of the Lagrangian bound and of a descent from its sites, on the likeness. After each, the whole
 * problem takes over the medians, and the bound that groups.c or stand_ins.c derives for it. With many sites
 * for each median the bound works on tiles, so that it need not wait for lists.
 *
 * Invariant: the whole problem gets no figure of the likeness but through those two files, and prices all
 * medians itself.
 */
#include "sites/median/likeness.h"

#include "search/driver.h"
#include "sites/median/balancing.h"
#include "sites/median/coarse.h"
#include "sites/median/rounding.h"
#include "sites/median/shortlist.h"
#include "sites/median/stand_ins.h"

/* Rounds trade the quality of the start against its time. Stand-ins lose more than a third would gain. */
enum { GROUPED_ROUNDS = 3, STAND_IN_ROUNDS = 2 };
/* Up to so many sites for each median, the first round on tiles is as quick as a coarse start. */
enum { FEW_SITES_FOR_COARSE = 200 };

typedef struct {
    Medians *whole;
    const Groups *groups; /* one of these two is NULL */
    const StandIns *stand_ins;
    MedianSolver solver; /* of the likeness */
    double offered_cost; /* in the likeness, of the last medians that the whole has seen */

    bool is_tiled;
    TiledBound tiled;
    MedianBound listed;
    double *multipliers; /* the latest of either */
} Likeness;

static void pass_on_medians(Likeness *likeness)
{
    const Medians *medians = &likeness->solver.medians;
    if (medians->best.objective < likeness->offered_cost)
        medians_offer(likeness->whole, &medians->sites);
    likeness->offered_cost = medians->best.objective;
}

static void pass_on_bound(Likeness *likeness)
{
    Medians *whole = likeness->whole;
    if (likeness->groups)
        incumbent_bound(&whole->best, groups_bound(likeness->groups, likeness->multipliers, whole->p));
    else
        incumbent_bound(&whole->best,
                        stand_ins_bound(likeness->stand_ins, likeness->solver.medians.best.bound));
}

static TurnResult raise_bound(void *context, Turn turn)
{
    Likeness *likeness = context;
    if (likeness->is_tiled) {
        tiled_bound_improve(&likeness->tiled, tiled_steps_in_round(turn.round));
        tiled_bound_multipliers(&likeness->tiled, likeness->multipliers);
    } else {
        const Ascent *ascent = &likeness->listed.ascent;
        median_bound_improve(&likeness->listed, turn.work);
        memcpy(likeness->multipliers, ascent->best, sizeof *ascent->best * (size_t)ascent->count);
    }
    pass_on_bound(likeness);
    return TURN_HELPED;
}

static TurnResult descend_from_rounded(void *context, Turn turn)
{
    (void)turn;
    Likeness *likeness = context;
    if (likeness->is_tiled) {
        search_shortlist(&likeness->tiled, &likeness->solver.random, 0);
    } else {
        Ints rounded = median_bound_sites(&likeness->listed);
        median_solver_search(&likeness->solver, &rounded, 0);
    }
    pass_on_medians(likeness);
    return TURN_HELPED;
}

static const Technique TECHNIQUES[] = {
    {.name = "grouped_relaxation",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .share = 1,
     .step = raise_bound},
    {.name = "grouped_rounding",
     .phase = "search",
     .methods = EVERY_METHOD,
     .share = UNLIMITED_SHARE,
     .step = descend_from_rounded},
};

static void prepare_lists(Likeness *likeness)
{
    MedianSolver *solver = &likeness->solver;
    run_phase("search");
    median_solver_search(solver, &solver->medians.sites, 0);
    pass_on_medians(likeness);
    Offers offers = offers_new(&solver->medians, &solver->nearby, solver->longest_list, NULL);
    likeness->listed = median_bound_new(&solver->medians, offers, NULL);
    median_bound_balance(&likeness->listed);
    likeness->listed.keeps_all_sites = true;
}

static void solve_likeness(Likeness *likeness, const SiteProblem *problem, int rounds)
{
    MedianSolver *solver = &likeness->solver;
    *solver = median_solver_new(problem, &likeness->whole->sites, NULL);
    solver->medians.is_coarse = true;
    likeness->offered_cost = solver->medians.best.objective;
    detail_set("demand_groups", problem->travel->demand_count);

    int sites_per_median = problem->travel->site_count / solver->medians.p;
    /* On a network, tiles cost a search for each site, and short lists less than that. */
    bool suits_tiles = sites_per_median >= FEW_SITES_PER_MEDIAN &&
                       (problem->travel->places || median_solver_pairs(solver) > 2LL * MANY_PAIRS);
    if (!suits_tiles || sites_per_median > FEW_SITES_FOR_COARSE) {
        start_from_coarse(solver);
        pass_on_medians(likeness);
    }
    run_phase("bound");
    likeness->is_tiled = suits_tiles && tiled_bound_build(&likeness->tiled, &solver->medians, NULL);
    likeness->tiled.keeps_all_sites = true;
    if (medians_are_final(likeness->whole))
        return;
    if (!likeness->is_tiled)
        prepare_lists(likeness);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = likeness,
                     .methods = EVERY_METHOD,
                     .first_work = FIRST_WORK_PER_PAIR * median_solver_pairs(solver),
                     .rounds = rounds,
                     .best = &likeness->whole->best};
    driver_run(&driver);
}

void start_from_groups(MedianSolver *whole, const Groups *groups)
{
    Likeness likeness = {
        .whole = &whole->medians, .groups = groups, .multipliers = NEW(double, groups->groups.count)};
    /* Where the whole problem's lists would not fit, the groups may give the only good bound. */
    int rounds = median_lists_fit(whole) ? GROUPED_ROUNDS : 2 * GROUPED_ROUNDS;
    /* The travel keeps these, so they must outlive the scope. */
    closest_sites(groups->problem.travel);
    Scope scope = scope_open();
    solve_likeness(&likeness, &groups->problem, rounds);
    scope_close(scope);
    if (!medians_are_final(&whole->medians))
        whole->first_multipliers = groups_spread(groups, likeness.multipliers);
}

void start_from_stand_ins(MedianSolver *whole, int count)
{
    const SiteProblem *problem = whole->medians.problem;
    Scope scope = scope_open();
    StandIns stand_ins = stand_ins_new(problem, nearest_of_sample(problem->travel, count));
    Likeness likeness = {.whole = &whole->medians,
                         .stand_ins = &stand_ins,
                         .multipliers = NEW(double, stand_ins.problem.travel->demand_count)};
    solve_likeness(&likeness, &stand_ins.problem, STAND_IN_ROUNDS);
    scope_close(scope);
}
