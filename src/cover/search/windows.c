/*
 * A window is a group of neighbouring columns of the cover. The rows that only they cover form a small
 * covering problem, which is solved afresh. Its cover replaces the window unless it costs more.
 *
 * Invariant: between windows the chosen columns are a cover, `coverage` counts them, and their cost never
 * rises.
 */
#include "cover/search/windows.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "cover/search/weighting.h"

enum {
    SMALLEST_WINDOW = 12,    /* in columns; row weighting already finds what smaller ones would */
    LARGEST_WINDOW = 45,     /* larger ones hold more improvements, but are solved less well */
    PASSES_PER_WINDOW = 150, /* over its kernel, for each of the relaxation, the dive and row weighting */
    WORK_PER_ENTRY = 30,     /* of cutting out and reducing a window */
    WORK_PER_WINDOW = 1000   /* the same, however small it is */
};

typedef struct {
    const Matrix *matrix;
    Random *random;
    bool *chosen;
    int *coverage;
    int visit;                   /* counts the walks through the matrix */
    int *row_seen, *column_seen; /* the last visit that came by */
    int *new_column;             /* per column of the present window, its number there */
    int64_t work;
} WindowSearch;

static void set_chosen(WindowSearch *search, int column, bool chosen)
{
    search->chosen[column] = chosen;
    FOR_ITEMS (row, &search->matrix->columns, column)
        search->coverage[row] += chosen ? 1 : -1;
}

/* Spreads from a random row through the chosen columns, and steps over a gap by a random other column. */
static Ints open_window(WindowSearch *search, int size)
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

/* The rows that the removed columns leave uncovered, with all their columns. */
static Submatrix cut_window(WindowSearch *search, const Ints *removed)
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
        search->new_column[origins.items[i]] = i;
    }
    for (int i = 0; i < rows.entries.count; i++)
        rows.entries.items[i] = search->new_column[rows.entries.items[i]];
    search->work += WORK_PER_ENTRY * (int64_t)rows.entries.count + WORK_PER_WINDOW;
    Matrix window = {.rows = rows, .columns = lists_transpose_repeats(&rows, origins.count), .costs = costs};
    return (Submatrix){.matrix = window, .column_origins = origins.items};
}

/* Starts afresh rather than from the old columns, so that a tie still moves the search. */
static Ints cover_window(WindowSearch *search, const Matrix *window)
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
    cover_by_weighting(kernel, &cover, doubles_filled(kernel->rows.count, 1), search->random, work);
    search->work += 3 * work;
    submatrix_append_origins(&reduction.kernel, &cover.columns, &reduction.taken);
    return reduction.taken;
}

/* Returns the change in cost, which is at most 0. */
static double redo_window(WindowSearch *search, int size)
{
    Scope scope = scope_open();
    Ints columns = open_window(search, size);
    Submatrix window = cut_window(search, &columns);
    Ints found = cover_window(search, &window.matrix);
    double change = matrix_cost_of(&window.matrix, &found) - matrix_cost_of(search->matrix, &columns);
    if (change <= 0) {
        columns.count = 0;
        submatrix_append_origins(&window, &found, &columns);
    }
    for (int i = 0; i < columns.count; i++)
        set_chosen(search, columns.items[i], true);
    scope_close(scope);
    return MIN(change, 0);
}

static bool is_counted_cover(const WindowSearch *search)
{
    for (int row = 0; row < search->matrix->rows.count; row++) {
        int coverage = 0;
        FOR_ITEMS (column, &search->matrix->rows, row)
            if (search->chosen[column])
                coverage++;
        if (coverage == 0 || coverage != search->coverage[row])
            return false;
    }
    return true;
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
    WindowSearch search = {.matrix = matrix,
                           .random = random,
                           .chosen = flags_of(&cover->columns, matrix->columns.count),
                           .coverage = matrix_coverage(matrix, &cover->columns),
                           .row_seen = NEW(int, matrix->rows.count),
                           .column_seen = NEW(int, matrix->columns.count),
                           .new_column = NEW(int, matrix->columns.count)};
    int largest = MIN(LARGEST_WINDOW, cover->columns.count / 2);
    double cost = cover->best.objective;
    while (search.work < work && !bound_meets(cover->best.bound, cost, cover->best.step) && !out_of_time()) {
        int size = SMALLEST_WINDOW + random_below(random, largest - SMALLEST_WINDOW + 1);
        cost += redo_window(&search, size);
    }
    INVARIANT(is_counted_cover(&search));
    Ints columns = flagged_indices(search.chosen, matrix->columns.count);
    cover_offer(cover, matrix, &columns);
    scope_close(scope);
}
