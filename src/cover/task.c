/*
 * A task is either worked on directly, or has been reduced and split into children that share no row or
 * column. Only covers up to a limit matter: those that beat the task's own best, and could improve its
 * parent's. The reduction keeps a cheapest of these, so each of them costs at least
 *
 *     the cost of the taken columns + the sum of the children's bounds.
 *
 * A task with no cover within its limit is closed: its own cover is optimal, or it is beyond the limit that
 * it inherited, and then its parent is closed too.
 *
 * Invariants: a task's bound holds for all its covers. Limits only fall, so a closed task stays closed.
 */
#include "cover/task.h"

#include "cover/search/greedy.h"

double task_limit(const Task *task)
{
    return MIN(task->inherited_limit, incumbent_limit(&task->cover.best));
}

bool task_is_open(const Task *task)
{
    return !task->is_beyond_limit && task->cover.best.bound <= task->inherited_limit &&
           !cover_is_proven(&task->cover);
}

/* The least that a cover can cost if it costs more than `limit`. */
static double next_cost_above(double limit, double step)
{
    double next = nextafter(limit, INFINITY);
    if (step == 0)
        return next;
    return fmax(next, (floor(less_sum_error(limit, fabs(limit)) / step) + 1) * step);
}

void task_close(Task *task)
{
    Incumbent *best = &task->cover.best;
    if (task->inherited_limit < incumbent_limit(best)) {
        task->is_beyond_limit = true;
        incumbent_bound_better_ones(best, next_cost_above(task->inherited_limit, best->step));
    } else {
        incumbent_exhausted(best);
    }
    INVARIANT(!task_is_open(task));
}

static void offer_covers_of_children(Task *task)
{
    Ints columns = {0};
    ASSIGN(columns, task->taken);
    for (int i = 0; i < task->child_count; i++)
        submatrix_append_origins(&task->children[i].cut, &task->children[i].cover.columns, &columns);
    cover_offer(&task->cover, &task->cut.matrix, &columns);
    memory_free(columns.items);
}

double task_gather(Task *task)
{
    INVARIANT(task->is_split);
    double taken_cost = matrix_cost_of(&task->cut.matrix, &task->taken);
    double bound = taken_cost, cost = taken_cost;
    bool has_failed_child = false;
    for (int i = 0; i < task->child_count; i++) {
        const Task *child = &task->children[i];
        if (child->is_beyond_limit)
            has_failed_child = true;
        bound += child->cover.best.bound;
        cost += child->cover.best.objective;
    }
    if (cost < task->cover.best.objective * (1 - LEAST_GAIN))
        offer_covers_of_children(task);
    if (has_failed_child || bound > task_limit(task))
        task_close(task);
    else
        incumbent_bound_better_ones(&task->cover.best, less_sum_error(bound, bound));
    return bound;
}

/* `chosen` flags the parent's cover. */
static Task child_of(const Task *parent, Submatrix cut, const bool *chosen)
{
    Task child = {.cut = cut, .cover = greedy_inherit(&cut, chosen), .inherited_limit = INFINITY};
    if (parent->relaxation.prices)
        child.relaxation = relaxation_inherit(&parent->relaxation, &cut);
    else
        child.relaxation = relaxation_new(&cut.matrix);
    cover_raise_bound(&child.cover, child.relaxation.bound);
    return child;
}

void task_split(Task *task, const Decision *decisions)
{
    INVARIANT(!task->is_split);
    const Matrix *matrix = &task->cut.matrix;
    Reduction reduction = cover_reduce(matrix, decisions);
    if (reduction.infeasible) {
        task_close(task);
        return;
    }
    Submatrices parts = matrix_parts(&reduction.kernel.matrix);
    bool *chosen = flags_of(&task->cover.columns, matrix->columns.count);
    task->is_split = true;
    task->taken = reduction.taken;
    task->children = NEW(Task, parts.count);
    task->child_count = parts.count;
    for (int i = 0; i < parts.count; i++) {
        submatrix_trace_through(&parts.items[i], &reduction.kernel);
        task->children[i] = child_of(task, parts.items[i], chosen);
    }
    memory_free(chosen);
    submatrix_free(&reduction.kernel);
    task_gather(task);
}
