#include "cover/search/windows.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "cover/search/weighting.h"

enum { SMALLEST_WINDOW = 12, LARGEST_WINDOW = 45, PASSES_PER_WINDOW = 150 };

typedef struct {
    const Matrix *matrix;
    Random *random;
    bool *chosen;
    int *coverage;
    int *row_seen, *column_seen, visit;
    int64_t work;
} Search;

static void set_chosen(Search *search, int column, bool chosen)
{
    search->chosen[column] = chosen;
    FOR_ITEMS (row, &search->matrix->columns, column)
        search->coverage[row] += chosen ? 1 : -1;
}

/* Spreads from a random row through the chosen columns, and steps over a gap by a random other column. */
static Ints open_window(Search *search, int size)
{
    const Matrix *matrix = search->matrix;
    Ints removed = {0}, rows = {0};
    search->visit++;
    PUSH(rows, random_below(search->random, matrix->rows.count));
    for (int next = 0; next < rows.count && removed.count < size; next++) {
        int count = list_size(&matrix->rows, rows.items[next]);
        int bridge = list_items(&matrix->rows, rows.items[next])[random_below(search->random, count)];
        FOR_ITEMS (column, &matrix->rows, rows.items[next]) {
            if (search->chosen[column]) {
                set_chosen(search, column, false);
                PUSH(removed, column);
            } else if (column != bridge) {
                continue;
            }
            FOR_ITEMS (row, &matrix->columns, column) {
                if (search->row_seen[row] != search->visit)
                    PUSH(rows, row);
                search->row_seen[row] = search->visit;
            }
        }
        search->work += 3 * count;
        host_poll();
    }
    return removed;
}

/* The rows that the removed columns leave uncovered.  */
static Submatrix cut_window(Search *search, const Ints *removed, int *new_column)
{
    const Matrix *matrix = search->matrix;
    Lists rows = lists_new();
    Ints origins = {0};
    search->visit++;
    for (int i = 0; i < removed->count; i++) {
        host_poll();
        FOR_ITEMS (row, &matrix->columns, removed->items[i]) {
            if (search->coverage[row] || search->row_seen[row] == search->visit)
                continue;
            search->row_seen[row] = search->visit;
            FOR_ITEMS (column, &matrix->rows, row) {
                if (search->column_seen[column] != search->visit) {
                    search->column_seen[column] = search->visit;
                    PUSH(origins, column);
                }
                lists_add(&rows, column);
            }
            lists_close(&rows);
        }
    }
    /* In their old order, which keeps the blocks of consecutive columns. */
    sort_ints(origins.items, origins.count);
    double *costs = NEW(double, origins.count);
    for (int i = 0; i < origins.count; i++) {
        costs[i] = matrix->costs[origins.items[i]];
        new_column[origins.items[i]] = i;
    }
    for (int i = 0; i < rows.entries.count; i++)
        rows.entries.items[i] = new_column[rows.entries.items[i]];
    search->work += 30 * (int64_t)rows.entries.count + 1000;
    return (Submatrix){{rows, lists_transpose_repeats(&rows, origins.count), costs}, NULL, origins.items};
}

/* Starts afresh rather than from the old columns, so that a tie still moves the search. */
static Ints cover_window(Search *search, const Matrix *window)
{
    Reduction reduction = cover_reduce(window, NULL);
    const Matrix *kernel = &reduction.kernel.matrix;
    int64_t work = (int64_t)PASSES_PER_WINDOW * (kernel->rows.entries.count + 3 * kernel->rows.count);
    Cover cover = cover_new(kernel);
    Relaxation relaxation = relaxation_new(kernel);
    relaxation_improve(kernel, &relaxation, INFINITY, cover.best.step, work);
    cover_raise_bound(&cover, relaxation.bound);
    Ints columns = {0};
    greedy_complete(kernel, relaxation.prices, &columns);
    cover_offer(&cover, kernel, &columns);

    cover_by_diving(kernel, &relaxation, &cover, search->random, work);
    cover_by_weighting(kernel, &cover, NULL, search->random, work);
    search->work += 3 * work;
    submatrix_append_origins(&reduction.kernel, &cover.columns, &reduction.taken);
    return reduction.taken;
}

bool windows_apply(const Cover *cover)
{
    return cover->columns.count >= 2 * SMALLEST_WINDOW;
}

void cover_by_windows(const Matrix *matrix, Cover *cover, Random *random, int64_t work)
{
    if (!windows_apply(cover) || cover_is_proven(cover))
        return;
    Scope scope = scope_open();
    Search search = {matrix,
                     random,
                     flags_of(&cover->columns, matrix->columns.count),
                     matrix_coverage(matrix, &cover->columns),
                     NEW(int, matrix->rows.count),
                     NEW(int, matrix->columns.count)};
    int *new_column = NEW(int, matrix->columns.count),
        largest = MIN(LARGEST_WINDOW, cover->columns.count / 2);
    for (double cost = cover->best.objective;
         search.work < work && !bound_meets(cover->best.bound, cost, cover->best.step) && !out_of_time();) {
        Scope step = scope_open();
        Ints removed =
            open_window(&search, SMALLEST_WINDOW + random_below(random, largest - SMALLEST_WINDOW + 1));
        Submatrix window = cut_window(&search, &removed, new_column);
        double old_cost = matrix_cost_of(matrix, &removed);
        Ints found = cover_window(&search, &window.matrix);
        double change = matrix_cost_of(&window.matrix, &found) - old_cost;
        if (change <= 0) {
            cost += change;
            removed.count = 0;
            submatrix_append_origins(&window, &found, &removed);
        }
        for (int i = 0; i < removed.count; i++)
            set_chosen(&search, removed.items[i], true);
        scope_close(step);
    }
    Ints columns = flagged_indices(search.chosen, matrix->columns.count);
    cover_offer(cover, matrix, &columns);
    scope_close(scope);
}
