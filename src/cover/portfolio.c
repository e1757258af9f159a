/*
 * Set cover: choose columns of the least total cost so that every row has one.
 *
 * The matrix is reduced and split into a tree of tasks (task.c). In each round every open leaf runs the table
 * below, with work in proportion to its size. A child inherits the limit
 *
 *     its own bound + (its parent's limit - the parent's total of bounds),
 *
 * because a dearer cover passes the parent's limit even if all its siblings meet their bounds.
 */
#include "cover/portfolio.h"

#include "cover/exact/branching.h"
#include "cover/exact/intervals.h"
#include "cover/exact/program.h"
#include "cover/exact/tree_program.h"
#include "cover/search/greedy.h"
#include "cover/task.h"

enum {
    FIRST_PASSES = 100,      /* a task's work in round 0, in passes over its matrix */
    FIRST_DENSE_PASSES = 16, /* fewer, as its techniques look at few of the rows */
    TYPICAL_PASSES = 400,    /* the same for all techniques together, as few of them get or use their share */
    FIRST_COSTLY_ROUND = 3,  /* easy tasks are closed before it, and never pay for cuts or GLPK */
    MOST_SETBACKS = 3, /* a technique that has failed so far may succeed later, so its share has a floor */
    COLUMNS_PER_BARRED = 5, /* a split loses what the techniques have learnt, so it must bar one in so many */
    WIDEST_BRANCHING_GAP = 6, /* in typical columns; the tree grows exponentially with it */
    NARROW_BRANCHING_GAP = 3, /* below it the tree is likely to end, and is worth more work */
    FEW_COLUMNS = 64          /* over so few, GLPK's branching ends even from a weak bound */
};
/* With more columns, GLPK is tried only if the bound has reached this share of the next better cost. */
static const double CLOSE_BOUND_SHARE = 0.9;
/* Cuts keep their share while a turn closes this much of the gap. */
static const double USEFUL_GAP_SHARE = 0.02;

/* Cuts close little of a gap this wide, so the search gets most of their work. */
static const double WIDE_GAP = 0.06;
enum { WIDE_GAP_CUTBACK = 8 };
/* With fewer columns in the mean row, a column has no near copy to shift to. */
enum { SHORTEST_SHIFTING_ROWS = 8 };

static bool may_have_consecutive_ones(const void *solver, int round)
{
    (void)round;
    const Task *task = solver;
    return !task->lacks_consecutive_ones;
}

static TurnResult solve_if_consecutive(void *solver, Turn turn)
{
    (void)turn;
    Task *task = solver;
    task->lacks_consecutive_ones = !cover_by_consecutive_ones(&task->cut.matrix, &task->cover);
    return TURN_HELPED;
}

static TurnResult search_core(void *solver, Turn turn)
{
    Task *task = solver;
    CoreProblem problem = {.matrix = &task->cut.matrix, .random = task->random};
    if (task->driver.methods & USE_RELAXATION)
        problem.relaxation = &task->relaxation;
    cover_by_core_search(&task->core_search, problem, &task->cover, turn);
    return TURN_HELPED;
}

static TurnResult relax(void *solver, Turn turn)
{
    Task *task = solver;
    relaxation_improve(&task->cut.matrix, &task->relaxation, task_limit(task), task->cover.best.step,
                       turn.work);
    cover_raise_bound(&task->cover, task->relaxation.bound);
    /* No turn follows the deadline, but the search's first cover, from the new prices, is worth the wait. */
    if ((task->driver.methods & USE_SEARCH) && task_is_open(task) && out_of_time())
        search_core(task, turn);
    return TURN_HELPED;
}

static bool can_shift(const Task *task, int round)
{
    return shifting_applies(&task->cut.matrix, &task->cover, work_in_round(task->driver.first_work, round));
}

static TurnResult shift(void *solver, Turn turn)
{
    Task *task = solver;
    double before = task->cover.best.objective;
    cover_by_shifting(&task->shifting, &task->cut.matrix, &task->cover, task->random, turn.work);
    return task->cover.best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}

/* A column whose reduced cost exceeds the room above the bound is in no cover within the limit. */
static TurnResult split_if_reducible(void *solver, Turn turn)
{
    (void)turn;
    Task *task = solver;
    int count = task->cut.matrix.columns.count;
    double *reduced = reduced_costs(&task->cut.matrix, task->relaxation.prices);
    double room = task_limit(task) - relaxation_safe_bound(&task->relaxation);
    Decision *decisions = NEW(Decision, count);
    if (bar_dear_columns(reduced, count, room, decisions) > count / COLUMNS_PER_BARRED)
        task_split(task, decisions);
    memory_free(decisions);
    memory_free(reduced);
    return TURN_HELPED;
}

static bool may_be_narrow(const void *solver, int round)
{
    (void)round;
    const Task *task = solver;
    return !task->is_too_wide;
}

static TurnResult run_tree_program(void *solver, Turn turn)
{
    Task *task = solver;
    const Matrix *matrix = &task->cut.matrix;
    int64_t work_left = turn.work;
    bool has_order = task->elimination.order.count >= matrix->rows.count;
    if (!has_order && !eliminate_rows(matrix, &work_left, &task->elimination)) {
        /* If it only ran out of work, it tries again with its full share. */
        task->is_too_wide = work_left > 0;
        lists_free(&task->elimination.bags);
        return TURN_HELPED;
    }
    if (cover_by_tree_program(matrix, &task->elimination, task->relaxation.prices, task_limit(task),
                              work_left, &task->cover))
        task_close(task);
    return turn.round < FIRST_COSTLY_ROUND ? TURN_HELPED : TURN_FRUITLESS;
}

static double gap_in_typical_columns(const Task *task)
{
    double typical_cost = task->cover.best.objective / task->cover.columns.count;
    return (task_limit(task) - task->relaxation.bound) / typical_cost;
}

static bool has_narrow_gap(const void *solver, int round)
{
    (void)round;
    return gap_in_typical_columns(solver) < NARROW_BRANCHING_GAP;
}

static bool has_moderate_gap(const void *solver, int round)
{
    return !has_narrow_gap(solver, round) && gap_in_typical_columns(solver) < WIDEST_BRANCHING_GAP;
}

static TurnResult branch(void *solver, Turn turn)
{
    Task *task = solver;
    if (cover_by_branching(&task->cut.matrix, &task->relaxation, task_limit(task), turn.work, &task->cover))
        task_close(task);
    return TURN_HELPED;
}

static TurnResult add_cuts(void *solver, Turn turn)
{
    Task *task = solver;
    if (task->tightened.own_rows == 0)
        task->tightened = tightened_new(&task->cut.matrix, &task->relaxation);
    const Relaxation *relaxation = &task->tightened.relaxation;
    double before = relaxation->bound;
    tightened_improve(&task->tightened, task_limit(task), task->random, turn.work);
    cover_raise_bound(&task->cover, relaxation->bound);
    double gap = task->cover.best.objective - before;
    return relaxation->bound - before > USEFUL_GAP_SHARE * gap ? TURN_HELPED : TURN_FRUITLESS;
}

/* The rows that the relaxation or the search finds hard change from turn to turn, so each starts afresh. */
static TurnResult cut_hard_rows(void *solver, Turn turn)
{
    Task *task = solver;
    const Matrix *matrix = &task->cut.matrix;
    const int *weights = task->shifting.weights;
    bool *is_hard = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++)
        is_hard[row] = task->relaxation.multipliers[row] > 0 || (weights && weights[row] > 0);
    double before = task->cover.best.bound, gap = task->cover.best.objective - before;
    if (gap > WIDE_GAP * before)
        turn.work /= WIDE_GAP_CUTBACK;
    cover_raise_bound(&task->cover, bound_by_cuts_on(matrix, is_hard, &task->relaxation, task_limit(task),
                                                     task->random, turn.work));
    memory_free(is_hard);
    return task->cover.best.bound - before > USEFUL_GAP_SHARE * gap ? TURN_HELPED : TURN_FRUITLESS;
}

static bool is_dense(const void *solver, int round)
{
    (void)round;
    const Task *task = solver;
    return matrix_is_dense(&task->cut.matrix);
}

static bool is_sparse(const void *solver, int round)
{
    return !is_dense(solver, round);
}

/* On a dense matrix it is so far ahead of the core search that it takes its place. */
static bool shifts_alone(const void *solver, int round)
{
    const Task *task = solver;
    const Lists *rows = &task->cut.matrix.rows;
    return rows->entries.count >= (int64_t)SHORTEST_SHIFTING_ROWS * rows->count && is_dense(solver, round) &&
           can_shift(solver, round);
}

static bool needs_core_search(const void *solver, int round)
{
    return !shifts_alone(solver, round);
}

static bool shifts_too(const void *solver, int round)
{
    return needs_core_search(solver, round) && can_shift(solver, round);
}

static bool has_only_glpk(const void *solver, int round)
{
    (void)round;
    const Task *task = solver;
    return task->driver.methods == USE_MIP;
}

static bool is_within_reach_of_glpk(const void *solver, int round)
{
    const Task *task = solver;
    const Matrix *matrix = &task->cut.matrix;
    const Incumbent *best = &task->cover.best;
    if (has_only_glpk(solver, round) || matrix->rows.entries.count >= COVER_LARGEST_MIP)
        return false;
    return best->bound > CLOSE_BOUND_SHARE * (best->objective - best->step) ||
           matrix->columns.count <= FEW_COLUMNS;
}

static TurnResult run_glpk(void *solver, Turn turn)
{
    Task *task = solver;
    cover_by_mip(&task->cut.matrix, NULL, &task->cover, turn.work);
    return TURN_HELPED;
}

static const Technique TASK_TECHNIQUES[] = {
    {.name = "consecutive ones",
     .methods = USE_STRUCTURE,
     .applies = may_have_consecutive_ones,
     .share = UNLIMITED_SHARE,
     .step = solve_if_consecutive},
    {.name = "relaxation", .methods = USE_RELAXATION | USE_SEARCH, .share = 1, .step = relax},
    {.name = "shifting alone", .methods = USE_SEARCH, .applies = shifts_alone, .share = 3, .step = shift},
    {.name = "core search",
     .methods = USE_SEARCH,
     .applies = needs_core_search,
     .share = 1,
     .step = search_core},
    {.name = "splitting", .methods = USE_RELAXATION, .share = UNLIMITED_SHARE, .step = split_if_reducible},
    {.name = "tree program",
     .methods = USE_STRUCTURE,
     .applies = may_be_narrow,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = MOST_SETBACKS,
     .step = run_tree_program},
    {.name = "shifting",
     .methods = USE_SEARCH,
     .first_round = 1,
     .applies = shifts_too,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 1,
     .step = shift},
    {.name = "deep branching",
     .methods = USE_RELAXATION,
     .first_round = 1,
     .applies = has_narrow_gap,
     .share = 16,
     .step = branch},
    {.name = "branching",
     .methods = USE_RELAXATION,
     .first_round = 1,
     .applies = has_moderate_gap,
     .share = 1,
     .step = branch},
    {.name = "cuts",
     .methods = USE_RELAXATION,
     .first_round = FIRST_COSTLY_ROUND,
     .applies = is_sparse,
     .share = 8,
     .setback = 0.25,
     .most_setbacks = MOST_SETBACKS,
     .step = add_cuts},
    {.name = "cuts on hard rows",
     .methods = USE_RELAXATION,
     .first_round = FIRST_COSTLY_ROUND - 1,
     .applies = is_dense,
     .share = 6,
     .setback = 0.25,
     .most_setbacks = MOST_SETBACKS,
     .step = cut_hard_rows},
    {.name = "mip alone", .methods = USE_MIP, .applies = has_only_glpk, .share = 8, .step = run_glpk},
    {.name = "mip",
     .methods = USE_MIP,
     .first_round = FIRST_COSTLY_ROUND,
     .applies = is_within_reach_of_glpk,
     .share = 0.5,
     .step = run_glpk},
};

typedef struct {
    Portfolio options;
    Random random;
    Task root;
} TaskTree;

static bool is_split_or_closed(const void *solver)
{
    const Task *task = solver;
    return task->is_split || !task_is_open(task);
}

static void work_on_leaf(TaskTree *tree, Task *task, int round)
{
    if (!task->driver.solver) {
        task->random = &tree->random;
        task->driver = (Driver){.strategy = STRATEGY(TASK_TECHNIQUES),
                                .solver = task,
                                .methods = tree->options.techniques,
                                .first_work = (is_dense(task, round) ? FIRST_DENSE_PASSES : FIRST_PASSES) *
                                              matrix_size(&task->cut.matrix),
                                .best = &task->cover.best,
                                .is_nested = true,
                                .is_done = is_split_or_closed};
    }
    driver_run_round(&task->driver, round);
}

static void advance(TaskTree *tree, Task *task, double inherited_limit, int round);

static void advance_children(TaskTree *tree, Task *task, int round)
{
    double bound = task_gather(task);
    double room = task_limit(task) - bound;
    for (int i = 0; i < task->child_count && room >= 0; i++) {
        Task *child = &task->children[i];
        double before = child->cover.best.bound;
        advance(tree, child, before + room, round);
        if (child->cover.best.bound > child->inherited_limit)
            child->is_beyond_limit = true;
        if (child->is_beyond_limit)
            break;
        room -= child->cover.best.bound - before;
    }
    task_gather(task);
}

/* The children of a task that is split in this round take part in it too. */
static void advance(TaskTree *tree, Task *task, double inherited_limit, int round)
{
    task->inherited_limit = inherited_limit;
    if (!task->is_split && task_is_open(task))
        work_on_leaf(tree, task, round);
    if (task->is_split && task_is_open(task) && !out_of_time())
        advance_children(tree, task, round);
}

static TurnResult advance_tree(void *solver, Turn turn)
{
    TaskTree *tree = solver;
    advance(tree, &tree->root, limit_with_tolerance(tree->options.cutoff), turn.round);
    return TURN_HELPED;
}

static const Technique TREE_TECHNIQUES[] = {
    {.name = "portfolio", .methods = EVERY_METHOD, .share = UNLIMITED_SHARE, .step = advance_tree},
};

static bool has_answered_caller(const void *solver)
{
    const TaskTree *tree = solver;
    const Incumbent *best = &tree->root.cover.best;
    return tree->root.is_beyond_limit || best->bound > tree->options.cutoff ||
           best->objective <= tree->options.target;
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
    /* Without the time to reduce it, splitting would only copy the matrix several times over. */
    if (matrix_is_dense(matrix) && out_of_time()) {
        cover_by_greedy(matrix, cover);
        return 0;
    }
    Scope scope = scope_open();
    TaskTree tree = {.options = portfolio,
                     .random = {.state = current_run->seed},
                     .root = {.cut = {.matrix = *matrix}, .cover = *cover, .inherited_limit = INFINITY}};
    if (!portfolio.is_nested)
        run_phase("reduce");
    task_split(&tree.root, NULL);
    if (!portfolio.is_nested) {
        describe_kernel(&tree.root);
        run_phase("search");
    }
    Driver driver = {.strategy = STRATEGY(TREE_TECHNIQUES),
                     .solver = &tree,
                     .methods = EVERY_METHOD,
                     .rounds = portfolio.rounds > 0 ? portfolio.rounds : ALL_ROUNDS,
                     .best = &tree.root.cover.best,
                     .offset = portfolio.offset,
                     .is_nested = portfolio.is_nested,
                     .is_done = has_answered_caller};
    driver_run(&driver);
    *cover = tree.root.cover;
    scope_close(scope);
    /* The round that passed the cutoff ended there, and does not count. */
    return tree.root.is_beyond_limit ? driver.round - 1 : driver.round;
}

int64_t portfolio_work_of(const Matrix *matrix, int rounds)
{
    return work_in_round(TYPICAL_PASSES * matrix_size(matrix), rounds) / 2;
}

int portfolio_rounds_for(const Matrix *matrix, int64_t work)
{
    return MAX(ilogb((double)work / (double)(TYPICAL_PASSES * matrix_size(matrix))), 0) + 2;
}
