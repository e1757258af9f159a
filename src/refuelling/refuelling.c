/* The strategy: a greedy plan, and then annealing and branch and bound in turns. */
#include "refuelling/refuelling.h"

#include "refuelling/bound/program.h"
#include "refuelling/bound/tree.h"
#include "refuelling/search/anneal.h"
#include "search/driver.h"

const char *const REFUEL_METHODS[] = {"auto", "greedy", "local_search", "mip", NULL};

/* The first round's work, for each site on each course and at least. */
enum { FIRST_WORK_PER_HALT = 100, LEAST_FIRST_WORK = 50000 };
/* The rounds of the method local_search. */
enum { SEARCH_ROUNDS = 7 };
/*
 * The program closes what the first-order bound only comes near to, but GLPK manages only so many journeys.
 */
enum { MOST_PROGRAM_JOURNEYS = 500, FIRST_PROGRAM_ROUND = 7, WORK_PER_SIMPLEX_UNIT = 20 };
/* Branching that closes less of the gap in a turn is far from a proof, and leaves more time to the search. */
static const double LEAST_PROGRESS = 0.1;

typedef struct {
    RefuelModel *model;
    Mover *mover;
    Needs *needs;
    StationTree *tree; /* NULL until the needs are listed */
} RefuelSolver;

static TurnResult result_of(bool has_helped)
{
    return has_helped ? TURN_HELPED : TURN_FRUITLESS;
}

/* In turn it polishes the best plan, and rebuilds it or the relaxation's. */
static TurnResult anneal(void *context, Turn turn)
{
    RefuelSolver *solver = context;
    const double *hints = solver->tree ? station_tree_hints(solver->tree) : NULL;
    bool has_helped = false;
    if (hints && turn.round % 4 == 1)
        has_helped = mover_round(solver->mover, hints);
    else
        stations_set(&solver->mover->stations, solver->model->best_sites);
    return result_of(anneal_stations(solver->mover, hints, turn.round % 2 == 0, turn.work) || has_helped);
}

static TurnResult branch(void *context, Turn turn)
{
    RefuelSolver *solver = context;
    const Incumbent *best = &solver->model->best;
    if (!needs_list(solver->needs, turn.work))
        return TURN_HELPED;
    if (!solver->tree)
        solver->tree = station_tree_new(solver->needs, solver->mover);
    double gap = fabs(best->objective - best->bound);
    station_tree_grow(solver->tree, turn.work);
    return result_of(fabs(best->objective - best->bound) < (1 - LEAST_PROGRESS) * gap);
}

static TurnResult solve_program(void *context, Turn turn)
{
    RefuelSolver *solver = context;
    Outcome before = incumbent_outcome(&solver->model->best);
    if (needs_list(solver->needs, INT64_MAX / 2))
        solve_station_program(solver->needs, turn.work / WORK_PER_SIMPLEX_UNIT);
    return result_of(solver->model->best.bound != before.bound);
}

static bool is_small(const void *context, int round)
{
    (void)round;
    const RefuelSolver *solver = context;
    return solver->model->counted.count <= MOST_PROGRAM_JOURNEYS;
}

static const Technique TECHNIQUES[] = {{.name = "branch_and_bound",
                                        .phase = "bound",
                                        .methods = METHOD(REFUEL_AUTO),
                                        .share = 1,
                                        .setback = 0.5,
                                        .most_setbacks = 2,
                                        .step = branch},
                                       {.name = "local_search",
                                        .phase = "search",
                                        .methods = METHOD(REFUEL_AUTO) | METHOD(REFUEL_LOCAL_SEARCH),
                                        .share = 1,
                                        .setback = 0.5,
                                        .most_setbacks = 2,
                                        .step = anneal},
                                       {.name = "mip",
                                        .phase = "mip",
                                        .methods = METHOD(REFUEL_AUTO),
                                        .first_round = FIRST_PROGRAM_ROUND,
                                        .applies = is_small,
                                        .share = 0.5,
                                        .setback = 0.5,
                                        .most_setbacks = 2,
                                        .step = solve_program},
                                       {.name = "mip",
                                        .phase = "mip",
                                        .methods = METHOD(REFUEL_MIP),
                                        .share = UNLIMITED_SHARE,
                                        .step = solve_program}};

static int rounds_of(RefuelMethod method)
{
    if (method == REFUEL_AUTO)
        return ALL_ROUNDS;
    return method == REFUEL_LOCAL_SEARCH ? SEARCH_ROUNDS : 1;
}

RefuelPlan place_refuelling(RefuelModel *model, RefuelMethod method)
{
    run_phase("construct");
    RefuelSolver solver = {.model = model, .mover = mover_new(model), .needs = needs_new(model)};
    mover_construct(solver.mover);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work =
                         LEAST_FIRST_WORK + (int64_t)FIRST_WORK_PER_HALT * model->journeys_at.entries.count,
                     .rounds = rounds_of(method),
                     .best = &model->best};
    driver_run(&driver);
    run_phase("check");
    return checked_refuel_plan(model);
}
