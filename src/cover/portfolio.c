#include "cover/portfolio.h"

#include "cover/bound/parity_cuts.h"
#include "cover/exact/branching.h"
#include "cover/exact/intervals.h"
#include "cover/exact/program.h"
#include "cover/exact/tree_program.h"
#include "cover/reduce/reduce.h"
#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "cover/search/weighting.h"
#include "cover/search/windows.h"
#include "search/driver.h"

typedef enum { DIVING, WEIGHTING, WINDOWS, CUTTING, TABULATING, TECHNIQUE_COUNT } Contender;

/*
 * A task is either worked on directly or has been reduced and split into smaller tasks. In each round every
 * open task gets effort in proportion to its size, twice that of the round before, so none starves another.
 *
 * Only covers up to a limit matter: those that beat the task's own best, and could improve its parent's.
 * A task that has none is closed: its cover is optimal, or it is beyond the limit that it inherited, and so
 * is its parent. Limits only fall, so a closed task stays closed. A task's bound holds for all its covers.
 */
typedef struct Task {
    Submatrix cut; /* with origins in the parent's matrix */
    Cover cover;
    bool is_beyond_limit;
    Relaxation relaxation;
    Tightened tightened;
    Elimination elimination;
    bool is_too_wide;
    double *weights;
    int setbacks[TECHNIQUE_COUNT]; /* each fruitless turn halves a technique's share, down to a floor */

    bool is_split;
    Ints taken;
    struct Task *children;
    int child_count;
} Task;

typedef struct {
    Portfolio options;
    Random random;
    int round;
} Engine;

enum {
    CORE_PER_ROW = 8,
    LARGEST_MIP = 50000,
    FEW_COLUMNS = 64,
    FIRST_COSTLY_ROUND = 3,
    WIDEST_BRANCHING_GAP = 6,
    MOST_SETBACKS = 3,
    TYPICAL_PASSES = 400
};

static void judge(Task *task, Contender technique, bool helped)
{
    task->setbacks[technique] = helped ? 0 : MIN(task->setbacks[technique] + 1, MOST_SETBACKS);
}

static double limit_of(const Task *task, double inherited)
{
    return MIN(inherited, incumbent_limit(&task->cover.best));
}

/* The least that a cover can cost if it costs more than `limit`. */
static double next_cost_above(double limit, double step)
{
    double next = nextafter(limit, INFINITY);
    if (step == 0)
        return next;
    return fmax(next, (floor(less_sum_error(limit, fabs(limit)) / step) + 1) * step);
}

/* No cover is within the task's limit. */
static void close_task(Task *task, double inherited)
{
    Incumbent *best = &task->cover.best;
    if (inherited < incumbent_limit(best)) {
        task->is_beyond_limit = true;
        incumbent_bound_better_ones(best, next_cost_above(inherited, best->step));
    } else {
        incumbent_exhausted(best);
    }
}

static bool is_open(Task *task, double inherited)
{
    task->is_beyond_limit |= task->cover.best.bound > inherited;
    return !task->is_beyond_limit && !cover_is_proven(&task->cover);
}

/* Starts a cut-out matrix from those columns of a cover that it has, flagged in `chosen`. */
static Cover inherit_cover(const Submatrix *cut, const bool *chosen)
{
    Cover cover = cover_new(&cut->matrix);
    Ints columns = ints_with_room(8);
    for (int column = 0; column < cut->matrix.columns.count; column++)
        if (chosen[cut->column_origins[column]])
            PUSH(columns, column);
    greedy_complete(&cut->matrix, NULL, &columns);
    cover_offer(&cover, &cut->matrix, &columns);
    memory_free(columns.items);
    return cover;
}

/* Builds the task's cover and bound from its children's. Returns their total bound. */
static double gather(Task *task, double inherited)
{
    const Matrix *matrix = &task->cut.matrix;
    double bound = matrix_cost_of(matrix, &task->taken), cost = bound;
    bool has_failed_child = false;
    for (int i = 0; i < task->child_count; i++) {
        has_failed_child |= task->children[i].is_beyond_limit;
        bound += task->children[i].cover.best.bound;
        cost += task->children[i].cover.best.objective;
    }
    if (cost < task->cover.best.objective * (1 - LEAST_GAIN)) {
        Ints columns = {0};
        ASSIGN(columns, task->taken);
        for (int i = 0; i < task->child_count; i++)
            submatrix_append_origins(&task->children[i].cut, &task->children[i].cover.columns, &columns);
        cover_offer(&task->cover, matrix, &columns);
        memory_free(columns.items);
    }
    if (has_failed_child || bound > limit_of(task, inherited))
        close_task(task, inherited);
    else
        incumbent_bound_better_ones(&task->cover.best, less_sum_error(bound, bound));
    return bound;
}

static void split(Task *task, const Decision *decisions, double inherited)
{
    const Matrix *matrix = &task->cut.matrix;
    Reduction reduction = cover_reduce(matrix, decisions);
    if (reduction.infeasible) {
        close_task(task, inherited);
        return;
    }
    Submatrices parts = matrix_parts(&reduction.kernel.matrix);
    bool *chosen = flags_of(&task->cover.columns, matrix->columns.count);
    task->is_split = true;
    task->taken = reduction.taken;
    task->children = NEW(Task, parts.count);
    task->child_count = parts.count;
    for (int i = 0; i < parts.count; i++) {
        Task *child = &task->children[i];
        child->cut = parts.items[i];
        submatrix_trace_through(&child->cut, &reduction.kernel);
        child->cover = inherit_cover(&child->cut, chosen);
        child->relaxation = task->relaxation.prices ? relaxation_inherit(&task->relaxation, &child->cut)
                                                    : relaxation_new(&child->cut.matrix);
        cover_raise_bound(&child->cover, child->relaxation.bound);
    }
    memory_free(chosen);
    submatrix_free(&reduction.kernel);
    gather(task, inherited);
}

/* A column whose reduced cost exceeds the room above the bound is in no cover within the limit. */
static void split_if_reducible(Task *task, double inherited)
{
    const Matrix *matrix = &task->cut.matrix;
    double *reduced = reduced_costs(matrix, task->relaxation.prices);
    double room = limit_of(task, inherited) - relaxation_safe_bound(&task->relaxation);
    Decision *decisions = NEW(Decision, matrix->columns.count);
    if (bar_dear_columns(reduced, matrix->columns.count, room, decisions) > matrix->columns.count / 5)
        split(task, decisions, inherited);
    memory_free(decisions);
    memory_free(reduced);
}

static void run_tree_program(Task *task, double inherited, int64_t work, int round)
{
    const Matrix *matrix = &task->cut.matrix;
    if (task->is_too_wide || !is_open(task, inherited))
        return;
    if (task->elimination.order.count < matrix->rows.count &&
        !eliminate_rows(matrix, &work, &task->elimination)) {
        task->is_too_wide = work > 0;
        lists_free(&task->elimination.bags);
        return;
    }
    if (cover_by_tree_program(matrix, &task->elimination, task->relaxation.prices, limit_of(task, inherited),
                              work >> task->setbacks[TABULATING], &task->cover))
        close_task(task, inherited);
    judge(task, TABULATING, round < FIRST_COSTLY_ROUND);
}

static void run_heuristics(Engine *engine, Task *task, const Submatrix *core, Cover *cover, int64_t work)
{
    const Matrix *matrix = &core->matrix;
    bool with_relaxation = engine->options.techniques & USE_RELAXATION;
    double before = cover->best.objective;
    if (with_relaxation) {
        Relaxation relaxation = relaxation_inherit(&task->relaxation, core);
        Ints columns = {0};
        greedy_complete(matrix, relaxation.prices, &columns);
        cover_offer(cover, matrix, &columns);
        if (engine->round > 0) {
            cover_by_diving(matrix, &relaxation, cover, &engine->random, work >> task->setbacks[DIVING]);
            judge(task, DIVING, cover->best.objective < before);
        }
    }
    before = cover->best.objective;
    /* In a cover of few columns it has no rival. */
    bool has_windows = with_relaxation && windows_apply(cover) && engine->round > 0;
    cover_by_weighting(matrix, cover, task->weights, &engine->random,
                       has_windows ? (2 * work) >> MIN(task->setbacks[WEIGHTING], 1) : work);
    judge(task, WEIGHTING, cover->best.objective < before);
    if (has_windows) {
        before = cover->best.objective;
        cover_by_windows(matrix, cover, &engine->random, (2 * work) >> task->setbacks[WINDOWS]);
        judge(task, WINDOWS, cover->best.objective < before);
    }
}

/* The heuristics work on the columns of least reduced cost, and those of the best cover. */
static void search_core(Engine *engine, Task *task, int64_t work)
{
    const Matrix *matrix = &task->cut.matrix;
    Scope scope = scope_open();
    bool *chosen = flags_of(&task->cover.columns, matrix->columns.count), *in_core = NULL;
    if (matrix->columns.count > 2 * matrix->rows.count && (engine->options.techniques & USE_RELAXATION)) {
        in_core = core_columns(matrix, reduced_costs(matrix, task->relaxation.prices), CORE_PER_ROW);
        for (int column = 0; column < matrix->columns.count; column++)
            in_core[column] |= chosen[column] || task->relaxation.shares[column] > 0;
    }
    Submatrix core = matrix_select(matrix, NULL, in_core);
    Cover cover = inherit_cover(&core, chosen);
    cover_raise_bound(&cover, task->cover.best.bound);
    run_heuristics(engine, task, &core, &cover, work);

    Ints columns = {0};
    submatrix_append_origins(&core, &cover.columns, &columns);
    cover_offer(&task->cover, matrix, &columns);
    scope_close(scope);
}

/* The tree grows with the gap in typical columns, so a wide one gets little effort. */
static void run_branching(Task *task, double inherited, int64_t work)
{
    double limit = limit_of(task, inherited),
           typical = task->cover.best.objective / task->cover.columns.count;
    double gap = (limit - task->relaxation.bound) / typical;
    if (gap < WIDEST_BRANCHING_GAP &&
        cover_by_branching(&task->cut.matrix, &task->relaxation, limit,
                           gap < WIDEST_BRANCHING_GAP / 2.0 ? 16 * work : work, &task->cover))
        close_task(task, inherited);
}

/* Over few columns, branching ends even from a weak bound. */
static bool is_within_reach_of_glpk(const Task *task)
{
    const Lists *rows = &task->cut.matrix.rows;
    return rows->entries.count < LARGEST_MIP &&
           (task->cover.best.bound > 0.9 * (task->cover.best.objective - task->cover.best.step) ||
            task->cut.matrix.columns.count <= FEW_COLUMNS);
}

/* Cuts are worth more effort while they close a fair part of the gap. */
static void run_cuts(Engine *engine, Task *task, double inherited, int64_t work)
{
    if (!task->tightened.own_rows)
        task->tightened = tightened_new(&task->cut.matrix, &task->relaxation);
    const Relaxation *relaxation = &task->tightened.relaxation;
    double before = relaxation->bound;
    tightened_improve(&task->tightened, limit_of(task, inherited), &engine->random,
                      (8 * work) >> (2 * task->setbacks[CUTTING]));
    cover_raise_bound(&task->cover, relaxation->bound);
    judge(task, CUTTING, relaxation->bound - before > 0.02 * (task->cover.best.objective - before));
}

static void work_on(Engine *engine, Task *task, double inherited)
{
    const Matrix *matrix = &task->cut.matrix;
    Techniques use = engine->options.techniques;
    int64_t work = work_in_round(100 * matrix_size(matrix), engine->round);
    if (!task->weights) {
        if ((use & USE_STRUCTURE) && cover_by_consecutive_ones(matrix, &task->cover))
            return;
        task->weights = NEW(double, matrix->rows.count);
    }
    if (use & (USE_RELAXATION | USE_SEARCH)) {
        relaxation_improve(matrix, &task->relaxation, limit_of(task, inherited), task->cover.best.step, work);
        cover_raise_bound(&task->cover, task->relaxation.bound);
    }
    if ((use & USE_SEARCH) && is_open(task, inherited))
        search_core(engine, task, work);
    if ((use & USE_RELAXATION) && is_open(task, inherited) && !out_of_time())
        split_if_reducible(task, inherited);
    if (task->is_split)
        return;
    if (use & USE_STRUCTURE)
        run_tree_program(task, inherited, work, engine->round);
    if ((use & USE_RELAXATION) && engine->round > 0 && is_open(task, inherited))
        run_branching(task, inherited, work);
    if ((use & USE_RELAXATION) && engine->round >= FIRST_COSTLY_ROUND && is_open(task, inherited))
        run_cuts(engine, task, inherited, work);
    if (use == USE_MIP && is_open(task, inherited))
        cover_by_mip(matrix, NULL, &task->cover, 8 * work);
    else if ((use & USE_MIP) && engine->round >= FIRST_COSTLY_ROUND && is_open(task, inherited) &&
             is_within_reach_of_glpk(task))
        cover_by_mip(matrix, NULL, &task->cover, work / 2);
}

static void advance(Engine *engine, Task *task, double inherited)
{
    if (!is_open(task, inherited) || out_of_time())
        return;
    if (!task->is_split) {
        work_on(engine, task, inherited);
        if (!task->is_split || !is_open(task, inherited))
            return;
    }
    double bound = gather(task, inherited);
    double room = limit_of(task, inherited) - bound;
    for (int i = 0; i < task->child_count && room >= 0; i++) {
        Task *child = &task->children[i];
        double before = child->cover.best.bound;
        advance(engine, child, before + room);
        if (child->is_beyond_limit)
            break;
        room -= child->cover.best.bound - before;
    }
    gather(task, inherited);
}

static bool is_finished(const Engine *engine, const Cover *cover)
{
    Portfolio options = engine->options;
    Outcome outcome = {cover->best.objective + options.offset, cover->best.bound + options.offset};
    if (!options.is_nested)
        run_report(outcome);
    return cover_is_proven(cover) || cover->best.bound > options.cutoff ||
           cover->best.objective <= options.target || (!options.is_nested && outcome_suffices(outcome)) ||
           (options.rounds && engine->round == options.rounds) || out_of_time();
}

static void describe_kernel(const Task *root)
{
    detail_set("essential_columns", root->taken.count);
    detail_set("kernel_parts", root->child_count);
    for (int i = 0; i < root->child_count; i++) {
        detail_add("kernel_rows", root->children[i].cut.matrix.rows.count);
        detail_add("kernel_columns", root->children[i].cut.matrix.columns.count);
    }
}

int cover_by_portfolio(const Matrix *matrix, Cover *cover, Portfolio portfolio)
{
    if ((portfolio.techniques & USE_STRUCTURE) && cover_by_consecutive_ones(matrix, cover))
        return 0;
    Scope scope = scope_open();
    Engine engine = {portfolio, {current_run->seed}};
    Task root = {{*matrix}, *cover};
    if (!portfolio.is_nested)
        run_phase("reduce");
    split(&root, NULL, INFINITY);
    if (!portfolio.is_nested) {
        describe_kernel(&root);
        run_phase("search");
    }
    double limit = limit_with_tolerance(portfolio.cutoff);
    for (; !is_finished(&engine, &root.cover); engine.round++) {
        advance(&engine, &root, limit);
        if (root.is_beyond_limit)
            break;
    }
    *cover = root.cover;
    scope_close(scope);
    return engine.round;
}

int64_t portfolio_work_of(const Matrix *matrix, int rounds)
{
    return work_in_round(TYPICAL_PASSES * matrix_size(matrix), rounds) / 2;
}

int portfolio_rounds_for(const Matrix *matrix, int64_t work)
{
    return MAX(ilogb((double)work / (double)(TYPICAL_PASSES * matrix_size(matrix))), 0) + 2;
}
