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

static void solve_consecutive(const Matrix *matrix, Cover *cover)
{
    if (!cover_by_consecutive_ones(matrix, cover))
        fail(FAILURE_UNSUPPORTED, "Method 'auto' handles any matrix, and 'blocks' approximates.",
             "method 'consecutive' needs the consecutive ones property, which this matrix lacks");
}

static void solve_by_blocks(const Matrix *matrix, Cover *cover, double required_cost)
{
    detail_set("k", matrix_most_blocks(matrix));
    /* Like the objective, it counts the required columns. Each part adds its own. */
    detail_set("lp_bound", required_cost);
    solve_each_part(matrix, cover, cover_by_blocks);
}

static Portfolio portfolio_of(CoverMethod method, double required_cost)
{
    Portfolio portfolio = {
        .techniques = USE_ALL, .cutoff = INFINITY, .target = -INFINITY, .offset = required_cost};
    if (method == COVER_MIP) {
        portfolio.techniques = USE_MIP;
    } else if (method == COVER_LOCAL_SEARCH) {
        portfolio.techniques = USE_SEARCH;
        portfolio.rounds = LOCAL_SEARCH_ROUNDS;
    }
    return portfolio;
}

/* The required columns are outside this matrix. Their cost counts only in the gap and the reports. */
static Cover solve_freely(const Matrix *matrix, CoverMethod method, double required_cost)
{
    Cover cover = cover_new(matrix);
    Scope scope = scope_open();
    run_phase("search");
    switch (method) {
    case COVER_GREEDY:
        cover_by_greedy(matrix, &cover);
        break;
    case COVER_CONSECUTIVE:
        solve_consecutive(matrix, &cover);
        break;
    case COVER_BLOCKS:
        solve_by_blocks(matrix, &cover, required_cost);
        break;
    case COVER_BAND:
        solve_each_part(matrix, &cover, cover_by_band);
        break;
    case COVER_AUTO:
    case COVER_LOCAL_SEARCH:
    case COVER_MIP:
        cover_by_portfolio(matrix, &cover, portfolio_of(method, required_cost));
        break;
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
        is_open[row] = coverage[row] == 0;
    Submatrix rest = matrix_select(matrix, is_open, NULL);
    double required_cost = matrix_cost_of(matrix, required);
    Cover found = solve_freely(&rest.matrix, method, required_cost);
    APPEND(found.columns, required->items, required->count);

    Cover cover = cover_new(matrix);
    cover_keep_if_cheaper(&cover, matrix, &found.columns);
    cover_raise_bound(&cover, required_cost + found.best.bound);
    return cover;
}

void cover_set_details(const Matrix *matrix)
{
    detail_set("rows", matrix->rows.count);
    detail_set("columns", matrix->columns.count);
    detail_set("ones", matrix->rows.entries.count);
}

Cover cover_solve(const Matrix *matrix, const bool *required, CoverMethod method)
{
    Ints fixed = {0};
    if (required)
        fixed = flagged_indices(required, matrix->columns.count);
    cover_set_details(matrix);
    Cover cover;
    if (fixed.count > 0)
        cover = solve_around(matrix, &fixed, method);
    else
        cover = solve_freely(matrix, method, 0);
    cover_finish(&cover, matrix, 1, required);
    return cover;
}
