/*
 * A cover costs at least the relaxation's bound plus its columns' reduced costs, so good covers consist of
 * columns of low reduced cost. The core holds a few of those for each row, the fractional cover and the best
 * cover. It keeps all rows, so its covers are covers of the matrix, and the matrix's bound holds for it.
 */
#include "cover/search/core.h"

#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "cover/search/weighting.h"
#include "cover/search/windows.h"

enum {
    CORE_PER_ROW = 8,         /* more columns miss fewer good covers, and slow every move */
    LEAST_COLUMNS_PER_ROW = 2 /* with no more, a core would leave out too little */
};

typedef struct {
    Submatrix cut;
    Cover cover;
    bool has_relaxation;
    Relaxation relaxation;
    double *weights;
    Random *random;
    Turn turn;        /* of the core search as a whole */
    bool has_windows; /* in this turn */
} Core;

static TurnResult result_since(const Core *core, double objective)
{
    return core->cover.best.objective < objective ? TURN_HELPED : TURN_FRUITLESS;
}

static bool can_dive(const void *solver, int round)
{
    (void)round;
    const Core *core = solver;
    return core->has_relaxation;
}

static TurnResult dive(void *solver, Turn turn)
{
    Core *core = solver;
    double before = core->cover.best.objective;
    cover_by_diving(&core->cut.matrix, &core->relaxation, &core->cover, core->random, turn.work);
    return result_since(core, before);
}

/* Its share is for competing with the windows. Without them it gets the work of the whole turn. */
static TurnResult weigh_rows(void *solver, Turn turn)
{
    Core *core = solver;
    double before = core->cover.best.objective;
    core->has_windows = core->has_relaxation && turn.round > 0 && windows_apply(&core->cover);
    int64_t work = core->has_windows ? turn.work : core->turn.work;
    cover_by_weighting(&core->cut.matrix, &core->cover, core->weights, core->random, work);
    return result_since(core, before);
}

static bool has_windows(const void *solver, int round)
{
    (void)round;
    const Core *core = solver;
    return core->has_windows;
}

static TurnResult redo_windows(void *solver, Turn turn)
{
    Core *core = solver;
    double before = core->cover.best.objective;
    cover_by_windows(&core->cut.matrix, &core->cover, core->random, turn.work);
    return result_since(core, before);
}

static const Technique HEURISTICS[] = {
    {.name = "diving",
     .methods = EVERY_METHOD,
     .first_round = 1,
     .applies = can_dive,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = dive},
    {.name = "row weighting",
     .methods = EVERY_METHOD,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 1,
     .step = weigh_rows},
    {.name = "windows",
     .methods = EVERY_METHOD,
     .applies = has_windows,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 3,
     .step = redo_windows},
};

/* NULL for all columns. */
static bool *flag_core(CoreProblem problem, const bool *chosen)
{
    const Matrix *matrix = problem.matrix;
    if (!problem.relaxation || matrix->columns.count <= LEAST_COLUMNS_PER_ROW * matrix->rows.count)
        return NULL;
    bool *in_core = core_columns(matrix, reduced_costs(matrix, problem.relaxation->prices), CORE_PER_ROW);
    for (int column = 0; column < matrix->columns.count; column++)
        if (chosen[column] || problem.relaxation->shares[column] > 0)
            in_core[column] = true;
    return in_core;
}

/* Starts from the better of the given cover and a greedy one at the relaxation's prices. */
static Core core_new(CoreProblem problem, const Cover *cover)
{
    const bool *chosen = flags_of(&cover->columns, problem.matrix->columns.count);
    Core core = {.cut = matrix_select(problem.matrix, NULL, flag_core(problem, chosen)),
                 .has_relaxation = problem.relaxation != NULL,
                 .random = problem.random};
    core.cover = greedy_inherit(&core.cut, chosen);
    cover_raise_bound(&core.cover, cover->best.bound);
    if (problem.relaxation) {
        core.relaxation = relaxation_inherit(problem.relaxation, &core.cut);
        Ints columns = {0};
        greedy_complete(&core.cut.matrix, core.relaxation.prices, &columns);
        cover_offer(&core.cover, &core.cut.matrix, &columns);
    }
    return core;
}

void cover_by_core_search(CoreSearch *search, CoreProblem problem, Cover *cover, Turn turn)
{
    if (!search->weights)
        search->weights = doubles_filled(problem.matrix->rows.count, 1);
    Scope scope = scope_open();
    Core core = core_new(problem, cover);
    core.weights = search->weights;
    core.turn = turn;

    /* The core changes with the prices, so each turn has a driver of its own, which inherits the setbacks. */
    Driver driver = {.strategy = STRATEGY(HEURISTICS),
                     .solver = &core,
                     .methods = EVERY_METHOD,
                     .first_work = (int64_t)ldexp((double)turn.work, -turn.round),
                     .best = &core.cover.best,
                     .is_nested = true};
    memcpy(driver.setbacks, search->setbacks, sizeof driver.setbacks);
    driver_run_round(&driver, turn.round);
    memcpy(search->setbacks, driver.setbacks, sizeof driver.setbacks);

    Ints columns = {0};
    submatrix_append_origins(&core.cut, &core.cover.columns, &columns);
    cover_offer(cover, problem.matrix, &columns);
    scope_close(scope);
}
