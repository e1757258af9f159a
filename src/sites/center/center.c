/*
 * Opens p sites so that the largest distance from a demand point to its nearest is least. Local search lowers
 * the radius, the linear relaxation raises the bound, and exact covers close what is left between them. All
 * work on one growing subset of the demand; centers.c says why their bounds hold for the whole.
 */
#include "sites/center/center.h"

#include "sites/center/bound.h"
#include "sites/center/decide.h"
#include "sites/center/descent.h"
#include "sites/plan_check.h"
#include "sites/spread.h"

enum {
    LOCAL_SEARCH_ROUNDS = 7, /* it proves little, so a count of rounds ends it */
    FIRST_WORK_PER_PLACE = 1000,
    EXACT_WORK_PER_ENTRY =
        1000, /* of the subset's lists: a round with less decides no radius of a wide gap */
    MOST_SETBACKS = 3
};
static const double FIRST_EXACT_STRIDE = 0.5, NARROW_GAP = 0.02;

typedef struct {
    Centers *centers;
    RadiusBound bound;
    RadiusDescent descent;
    double exact_stride;
    int64_t first_work;
} CenterSolver;

static TurnResult relax(void *context, Turn turn)
{
    CenterSolver *solver = context;
    return radius_bound_improve(&solver->bound, turn.work);
}

static TurnResult descend(void *context, Turn turn)
{
    CenterSolver *solver = context;
    return radius_descent_improve(&solver->descent, turn.work);
}

static bool may_decide(const void *context, int round)
{
    const CenterSolver *solver = context;
    const Centers *centers = solver->centers;
    return centers->best.bound >= (1 - NARROW_GAP) * centers->best.objective ||
           work_in_round(solver->first_work, round) >= EXACT_WORK_PER_ENTRY * centers->entries;
}

static TurnResult climb(void *context, Turn turn)
{
    CenterSolver *solver = context;
    return climb_radii(solver->centers, &solver->exact_stride, turn.work);
}

static TurnResult bisect_for_solutions(void *context, Turn turn)
{
    CenterSolver *solver = context;
    bisect_radii(solver->centers, turn.round, RADIUS_IMPOSSIBLE);
    return TURN_HELPED;
}

static TurnResult bisect_for_bound(void *context, Turn turn)
{
    CenterSolver *solver = context;
    bisect_radii(solver->centers, turn.round, RADIUS_POSSIBLE);
    return TURN_HELPED;
}

#define SEARCHING (METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    {.name = "relaxation",
     .phase = "bound",
     .methods = SEARCHING,
     .share = 0.5,
     .setback = 0.25,
     .most_setbacks = MOST_SETBACKS,
     .step = relax},
    {.name = "weighting", .phase = "search", .methods = SEARCHING, .share = 1, .step = descend},
    {.name = "exact covers",
     .phase = "exact",
     .methods = METHOD(SITES_AUTO),
     .first_round = 2,
     .applies = may_decide,
     .share = 0.5,
     .setback = 0.5,
     .most_setbacks = MOST_SETBACKS,
     .step = climb},
    {.name = "bisection",
     .phase = "search",
     .methods = METHOD(SITES_MIP),
     .share = UNLIMITED_SHARE,
     .step = bisect_for_solutions},
    {.name = "bound_bisection",
     .methods = METHOD(SITES_MIP),
     .share = UNLIMITED_SHARE,
     .step = bisect_for_bound},
};

static bool is_out_of_memory(const void *context)
{
    const CenterSolver *solver = context;
    return solver->centers->is_full;
}

static void improve(Centers *centers, SiteMethod method)
{
    const Travel *travel = centers->problem->travel;
    CenterSolver solver = {.centers = centers,
                           .bound = radius_bound_new(centers),
                           .descent = radius_descent_new(centers),
                           .exact_stride = FIRST_EXACT_STRIDE,
                           .first_work =
                               FIRST_WORK_PER_PLACE * ((int64_t)travel->site_count + travel->demand_count)};
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = solver.first_work,
                     .rounds = method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS,
                     .best = &centers->best,
                     .is_done = is_out_of_memory};
    driver_run(&driver);
}

/* A cover may have fewer than p sites, and more can only shorten the distances. */
static void fill_up(Centers *centers, int p)
{
    const Travel *travel = centers->problem->travel;
    if (travel->demand_count == 0 || centers->sites.count >= MIN(p, travel->site_count))
        return;
    spread_further(centers->problem, p, false, &centers->sites);
    Ints sites = centers_free_sites(centers);
    centers_try(centers, &sites, INFINITY);
}

SitePlan solve_p_center(const SiteProblem *problem, int p, SiteMethod method)
{
    run_phase("construct");
    Ints start = spread_sites(problem, p, false);
    Centers centers = centers_new(problem, p, &start);
    bound_by_packing(&centers);
    if (method != SITES_GREEDY)
        improve(&centers, method);
    detail_set("subset", centers.subset.count);
    if (centers.is_full)
        detail_set("subset_is_full", 1);
    fill_up(&centers, p);
    SitePlan plan = plan_by_nearest(problem, centers.sites, INFINITY, 1, incumbent_outcome(&centers.best));
    verify_centers(problem, &plan, p);
    return plan;
}
