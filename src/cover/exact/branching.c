/*
 * A node is what is left of the matrix after some columns were taken, at the cost `spent`, and others barred.
 * With the node's prices p (see bound/relaxation.c), a cover below it that uses column j costs at least
 *
 *     spent + sum_i p_i + the reduced cost of j.
 *
 * So a node ends when the first two terms pass the limit, and a column is barred when all three do. Every
 * cover holds some column of a given row, so the children of a node miss none.
 *
 * Invariant: while work is left, the nodes still to be explored hold a cheapest cover within the limit, if
 * there is one. Each cover found lowers the limit to below its cost.
 */
#include "cover/exact/branching.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"

enum {
    PASSES_PER_NODE = 120, /* over its matrix, for the bound; few do, as it starts from the parent's prices */
    DEEPEST = 300,         /* for the sake of the stack; a search that deep would not finish anyway */
    REDUCTION_WORK_PER_ENTRY = 25,
    WORK_PER_NODE = 2000,
};

typedef struct {
    const Matrix *whole;
    Cover *cover;
    double limit; /* the most that a cover of interest costs */
    int64_t work; /* what is left; 0 or less once any node is skipped */
    Ints taken;   /* on the way to the present node, as columns of the whole */
} Branching;

static void record(Branching *search)
{
    Ints columns = {0};
    ASSIGN(columns, search->taken);
    cover_offer(search->cover, search->whole, &columns);
    search->limit = MIN(search->limit, incumbent_limit(&search->cover->best));
}

/* Few columns make few children, and a high price makes them differ from their parent. */
static int branching_row(const Matrix *matrix, const Relaxation *relaxation, const Decision *decisions)
{
    Keyed best = {INFINITY, 0};
    double mean_price = MAX(relaxation->bound / matrix->rows.count, DBL_MIN);
    for (int row = 0; row < matrix->rows.count; row++) {
        int open = 0;
        FOR_ITEMS (column, &matrix->rows, row)
            if (decisions[column] == COLUMN_OPEN)
                open++;
        double score = open / (1 + sqrt(relaxation->prices[row] / mean_price));
        if (score < best.key)
            best = (Keyed){score, row};
        poll_at(row);
    }
    return best.index;
}

static void explore(Branching *search, const Submatrix *parent, const Relaxation *inherited,
                    const Decision *decisions, double spent, int depth);

/* Each child takes one column of a row, and goes without those that were tried before it. */
static void branch(Branching *search, const Submatrix *node, const Relaxation *relaxation, double spent,
                   int depth)
{
    const Matrix *matrix = &node->matrix;
    const double *reduced = reduced_costs(matrix, relaxation->prices);
    Decision *decisions = NEW(Decision, matrix->columns.count);
    double room = search->limit - spent - relaxation_safe_bound(relaxation);
    int barred = bar_dear_columns(reduced, matrix->columns.count, room, decisions);
    /* With so many columns gone, reducing again is likely to gain more than branching. */
    if (barred > matrix->columns.count / 3) {
        explore(search, node, relaxation, decisions, spent, depth + 1);
        return;
    }
    /* The columns that the relaxation favours come first, to find a good cover early. */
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

static bool is_within_limit(Branching *search, const Matrix *matrix, Relaxation *relaxation, double spent)
{
    double room = search->limit - spent;
    search->work -= relaxation_improve(matrix, relaxation, room * (1 + RUNNING_SUM_ERROR), 0,
                                       PASSES_PER_NODE * matrix_size(matrix));
    return relaxation_safe_bound(relaxation) <= room;
}

static void explore(Branching *search, const Submatrix *parent, const Relaxation *inherited,
                    const Decision *decisions, double spent, int depth)
{
    if (depth > DEEPEST || out_of_time())
        search->work = 0;
    if (search->work <= 0)
        return;
    Scope scope = scope_open();
    int taken_before = search->taken.count;
    Reduction reduction = cover_reduce(&parent->matrix, decisions);
    Submatrix *node = &reduction.kernel;
    Relaxation relaxation = relaxation_inherit(inherited, node);
    search->work -= REDUCTION_WORK_PER_ENTRY * (int64_t)parent->matrix.rows.entries.count + WORK_PER_NODE;
    spent += matrix_cost_of(&parent->matrix, &reduction.taken);
    submatrix_append_origins(parent, &reduction.taken, &search->taken);
    submatrix_trace_through(node, parent);
    INVARIANT(fabs(matrix_cost_of(search->whole, &search->taken) - spent) <= RUNNING_SUM_ERROR * spent);
    if (!reduction.infeasible && spent <= search->limit) {
        if (node->matrix.rows.count == 0)
            record(search);
        else if (is_within_limit(search, &node->matrix, &relaxation, spent))
            branch(search, node, &relaxation, spent, depth);
    }
    search->taken.count = taken_before;
    scope_close(scope);
}

bool cover_by_branching(const Matrix *matrix, const Relaxation *relaxation, double limit, int64_t work,
                        Cover *cover)
{
    Scope scope = scope_open();
    Branching search = {
        .whole = matrix, .cover = cover, .limit = limit, .work = work, .taken = ints_with_room(8)};
    Submatrix root = {.matrix = *matrix,
                      .row_origins = ints_identity(matrix->rows.count),
                      .column_origins = ints_identity(matrix->columns.count)};
    branch(&search, &root, relaxation, 0, 0);
    scope_close(scope);
    return search.work > 0 && !current_run->hit_deadline;
}
