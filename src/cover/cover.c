#include "cover/cover.h"

#include "cover/exact/band.h"
#include "cover/exact/intervals.h"
#include "cover/portfolio.h"
#include "cover/search/blocks.h"
#include "cover/search/greedy.h"

/* Local search proves little, so it ends by itself rather than always using up the time limit. */
enum { LOCAL_SEARCH_ROUNDS = 10 };

const char *const COVER_METHODS[] = {"auto", "greedy",       "consecutive", "blocks",
                                     "band", "local_search", "mip",         NULL};

/* A part that the deadline kept from the method gets a greedy cover. */
static void solve_each_part(const Matrix *matrix, Cover *cover, void (*method)(const Matrix *, Cover *))
{
    Submatrices parts = matrix_parts(matrix);
    Ints columns = {0};
    double bound = 0;
    for (int i = 0; i < parts.count; i++) {
        const Submatrix *part = &parts.items[i];
        Cover found = cover_new(&part->matrix);
        method(&part->matrix, &found);
        if (isinf(found.best.objective)) {
            cover_by_greedy(&part->matrix, &found);
            detail_add("parts_left_to_greedy", 1);
        }
        bound += found.best.bound;
        submatrix_append_origins(part, &found.columns, &columns);
    }
    cover_offer(cover, matrix, &columns);
    cover_raise_bound(cover, bound);
}

static Cover solve_freely(const Matrix *matrix, CoverMethod method, double offset)
{
    Cover cover = cover_new(matrix);
    Scope scope = scope_open();
    run_phase("search");
    if (method == COVER_GREEDY) {
        cover_by_greedy(matrix, &cover);
    } else if (method == COVER_CONSECUTIVE) {
        if (!cover_by_consecutive_ones(matrix, &cover))
            fail(FAILURE_UNSUPPORTED, "Method 'auto' handles any matrix, and 'blocks' approximates.",
                 "method 'consecutive' needs the consecutive ones property, which this matrix lacks");
    } else if (method == COVER_BLOCKS) {
        detail_set("k", matrix_most_blocks(matrix));
        /* Like the objective, it counts the required columns. Each part adds its own. */
        detail_set("lp_bound", offset);
        solve_each_part(matrix, &cover, cover_by_blocks);
    } else if (method == COVER_BAND) {
        solve_each_part(matrix, &cover, cover_by_band);
    } else {
        Techniques techniques = method == COVER_AUTO ? USE_ALL : method == COVER_MIP ? USE_MIP : USE_SEARCH;
        cover_by_portfolio(matrix, &cover,
                           (Portfolio){techniques, method == COVER_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : 0,
                                       INFINITY, -INFINITY, false, offset});
    }
    scope_close(scope);
    return cover;
}

/* Covers what the required columns leave. */
static Cover solve_around(const Matrix *matrix, const Ints *required, CoverMethod method)
{
    int *coverage = matrix_coverage(matrix, required);
    bool *is_open = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++)
        is_open[row] = !coverage[row];
    Submatrix rest = matrix_select(matrix, is_open, NULL);
    double fixed_cost = matrix_cost_of(matrix, required);
    Cover found = solve_freely(&rest.matrix, method, fixed_cost);
    APPEND(found.columns, required->items, required->count);

    Cover cover = cover_new(matrix);
    cover_keep_if_cheaper(&cover, matrix, &found.columns);
    cover_raise_bound(&cover, fixed_cost + found.best.bound);
    return cover;
}

Cover cover_solve(const Matrix *matrix, const bool *required, CoverMethod method)
{
    Ints fixed = flagged_indices(required, required ? matrix->columns.count : 0);
    detail_set("rows", matrix->rows.count);
    detail_set("columns", matrix->columns.count);
    detail_set("ones", matrix->rows.entries.count);
    Cover cover = fixed.count ? solve_around(matrix, &fixed, method) : solve_freely(matrix, method, 0);
    cover_finish(&cover, matrix, 1, required);
    return cover;
}
