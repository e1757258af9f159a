#include "cover/exact/branching.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"

/* The depth is limited for the sake of the stack; a search that deep would not finish anyway. */
enum { STEPS_PER_NODE = 60, DEEPEST = 300 };

typedef struct {
    const Matrix *whole;
    Cover *cover;
    double limit;
    int64_t work;
    Ints taken;
} Search;

static void record(Search *search)
{
    Ints columns = {0};
    ASSIGN(columns, search->taken);
    cover_offer(search->cover, search->whole, &columns);
    search->limit = MIN(search->limit, incumbent_limit(&search->cover->best));
}

/* The row with the fewest columns left, and of those the dearest. */
static int branching_row(const Matrix *matrix, const Relaxation *relaxation, const Decision *decisions)
{
    Keyed best = {INFINITY, 0};
    double mean_price = MAX(relaxation->bound / matrix->rows.count, DBL_MIN);
    for (int row = 0; row < matrix->rows.count; row++) {
        int open = 0;
        FOR_ITEMS (column, &matrix->rows, row)
            open += decisions[column] == COLUMN_OPEN;
        double score = open / (1 + sqrt(relaxation->prices[row] / mean_price));
        best = score < best.key ? (Keyed){score, row} : best;
        poll_at(row);
    }
    return best.index;
}

static void explore(Search *search, const Submatrix *parent, const Relaxation *inherited,
                    const Decision *decisions, double spent, int depth);

/* Each child takes one column of a row, and goes without those that were tried before it. */
static void branch(Search *search, const Submatrix *node, const Relaxation *relaxation, double spent,
                   int depth)
{
    const Matrix *matrix = &node->matrix;
    const double *reduced = reduced_costs(matrix, relaxation->prices);
    Decision *decisions = NEW(Decision, matrix->columns.count);
    double room = search->limit - spent - relaxation_safe_bound(relaxation);
    if (bar_dear_columns(reduced, matrix->columns.count, room, decisions) > matrix->columns.count / 3) {
        explore(search, node, relaxation, decisions, spent, depth + 1);
        return;
    }
    KeyedVector choices = {0};
    int row = branching_row(matrix, relaxation, decisions);
    FOR_ITEMS (column, &matrix->rows, row)
        if (decisions[column] == COLUMN_OPEN)
            PUSH(choices,
                 (Keyed){reduced[column] - relaxation->shares[column] * matrix->costs[column], column});
    sort_keyed(choices.items, choices.count);
    for (int i = 0; i < choices.count && search->work > 0; i++) {
        decisions[choices.items[i].index] = COLUMN_TAKEN;
        explore(search, node, relaxation, decisions, spent, depth + 1);
        decisions[choices.items[i].index] = COLUMN_BARRED;
    }
}

static bool is_within_limit(Search *search, const Matrix *matrix, Relaxation *relaxation, double spent,
                            int steps)
{
    double room = search->limit - spent;
    search->work -= relaxation_improve(matrix, relaxation, room * (1 + RUNNING_SUM_ERROR), 0,
                                       2 * steps * matrix_size(matrix));
    return relaxation_safe_bound(relaxation) <= room;
}

static void explore(Search *search, const Submatrix *parent, const Relaxation *inherited,
                    const Decision *decisions, double spent, int depth)
{
    search->work = depth > DEEPEST || out_of_time() ? 0 : search->work;
    if (search->work <= 0)
        return;
    Scope scope = scope_open();
    int taken_before = search->taken.count;
    Reduction reduction = cover_reduce(&parent->matrix, decisions);
    Submatrix *node = &reduction.kernel;
    Relaxation relaxation = relaxation_inherit(inherited, node);
    search->work -= 25 * (int64_t)parent->matrix.rows.entries.count + 2000;
    spent += matrix_cost_of(&parent->matrix, &reduction.taken);
    submatrix_append_origins(parent, &reduction.taken, &search->taken);
    submatrix_trace_through(node, parent);
    if (!reduction.infeasible && spent <= search->limit) {
        if (node->matrix.rows.count == 0)
            record(search);
        else if (is_within_limit(search, &node->matrix, &relaxation, spent, STEPS_PER_NODE))
            branch(search, node, &relaxation, spent, depth);
    }
    search->taken.count = taken_before;
    scope_close(scope);
}

bool cover_by_branching(const Matrix *matrix, const Relaxation *relaxation, double limit, int64_t work,
                        Cover *cover)
{
    Scope scope = scope_open();
    Search search = {matrix, cover, limit, work, ints_with_room(8)};
    Submatrix root = {*matrix, ints_identity(matrix->rows.count), ints_identity(matrix->columns.count)};
    branch(&search, &root, relaxation, 0, 0);
    scope_close(scope);
    return search.work > 0 && !current_run->hit_deadline;
}
