#include "cover/quota/partial.h"

#include "cover/portfolio.h"
#include "cover/quota/bound.h"
#include "cover/quota/program.h"
#include "cover/quota/search.h"
#include "search/driver.h"

enum { LOCAL_SEARCH_ROUNDS = 8, FULL_COVER_ROUNDS = 3 };

/* When nearly everything can be covered, a full cover less its weakest columns is the best start. */
static void start_from_full_cover(const Quota *quota, Selection *selection, int rounds)
{
    Scope scope = scope_open();
    Matrix matrix = *quota->matrix;
    if (quota->needed <= 0 && isinf(quota->budget))
        matrix.costs = doubles_filled(matrix.columns.count, 1);
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.rounds = rounds;
    cover_by_portfolio(&matrix, &cover, portfolio);
    quota_by_greedy(quota, &cover.columns, selection);
    scope_close(scope);
}

static void round_shares(const QuotaBound *bound, Selection *selection)
{
    Ints columns = {0};
    for (int i = 0; i < bound->live.count; i++)
        if (bound->shares[bound->live.items[i]] > 0.4)
            PUSH(columns, bound->live.items[i]);
    quota_by_greedy(bound->quota, &columns, selection);
    memory_free(columns.items);
}

/* `fixed_weight` belongs to the required columns. */
static bool is_finished(const Selection *selection, double fixed_weight)
{
    Outcome outcome = incumbent_outcome(&selection->best);
    outcome = (Outcome){outcome.objective + fixed_weight, outcome.bound + fixed_weight};
    run_report(outcome);
    return outcome_suffices(outcome) || out_of_time();
}

static void search(const Quota *quota, Selection *selection, CoverMethod method, double fixed_weight)
{
    const Matrix *matrix = quota->matrix;
    QuotaBound bound = quota_bound_new(quota);
    Random random = {current_run->seed};
    double total = doubles_sum(quota->weights, matrix->rows.count);
    int rounds = method == COVER_AUTO ? INT_MAX : method == COVER_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : 1;
    for (int round = 0; round < rounds; round++) {
        int64_t work = work_in_round(
            50 * ((int64_t)matrix->rows.entries.count + 10 * (int64_t)matrix->rows.count), round);
        quota_bound_improve(&bound, selection, 2 * work);
        if (is_finished(selection, fixed_weight) || method == COVER_GREEDY)
            break;
        if (method == COVER_AUTO) {
            round_shares(&bound, selection);
            if (quota_weight_of(quota, &selection->columns) > 0.9 * total && round % FULL_COVER_ROUNDS == 0)
                start_from_full_cover(quota, selection, round + FULL_COVER_ROUNDS - 1);
        }
        if (method != COVER_MIP)
            quota_by_annealing(quota, selection, &random, work);
        quota_bound_improve(&bound, selection, 0);
        if (method != COVER_LOCAL_SEARCH && !is_finished(selection, fixed_weight))
            quota_by_mip(quota, bound.decisions, selection, method == COVER_MIP ? 0 : work / 2);
    }
}

static void check_required(const Quota *quota, const Ints *required)
{
    double cost = matrix_cost_of(quota->matrix, required);
    if (required->count > quota->most_columns)
        fail(FAILURE_INPUT, "Required sites count toward max_sites.",
             "%d sites are required, but max_sites is %d", required->count, quota->most_columns);
    if (!quota_allows(quota, 0, cost, INFINITY))
        fail(FAILURE_INPUT, "Required sites count toward the budget; give those that exist a cost of 0.",
             "the required sites cost %.15g, but the budget is %.15g", cost, quota->budget);
}

/* The rows with weight that an affordable column could still cover, and the undominated such columns. */
static Submatrix what_matters(const Quota *quota, const Ints *required, double most_cost)
{
    const Matrix *matrix = quota->matrix;
    const int *coverage = matrix_coverage(matrix, required);
    bool *keep_row = NEW(bool, matrix->rows.count), *affordable = NEW(bool, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        affordable[column] = required->count < quota->most_columns && matrix->costs[column] <= most_cost;
        FOR_ITEMS (row, &matrix->columns, column)
            keep_row[row] |= affordable[column] && !coverage[row] && quota->weights[row] > 0;
        host_poll();
    }
    Submatrix outer = matrix_select(matrix, keep_row, affordable);
    if (quota->needed <= 0 && isinf(most_cost))
        outer.matrix.costs = doubles_filled(outer.matrix.columns.count, 1);
    Submatrix inner = matrix_select(&outer.matrix, NULL, cover_undominated_columns(&outer.matrix, true));
    submatrix_trace_through(&inner, &outer);
    submatrix_free(&outer);
    return inner;
}

static Choice solve_rest(const Quota *quota, CoverMethod method, double fixed_weight)
{
    const Matrix *matrix = quota->matrix;
    double lightest = INFINITY;
    for (int row = 0; row < matrix->rows.count; row++)
        lightest = MIN(lightest, quota->weights[row]);
    if (quota->needed > 0 &&
        !quota_allows(quota, 0, 0, doubles_sum(quota->weights, matrix->rows.count) - lightest)) {
        Cover cover = cover_solve(matrix, NULL, method);
        return (Choice){cover.columns, cover_outcome(&cover)};
    }
    if (method == COVER_CONSECUTIVE || method == COVER_BLOCKS || method == COVER_BAND)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy', 'local_search' and 'mip' can.",
             "method '%s' covers all demand, and cannot keep to a limit or a share", COVER_METHODS[method]);
    Selection selection = selection_new(quota);
    quota_by_greedy(quota, &(Ints){0}, &selection);
    if (!incumbent_is_proven(&selection.best))
        search(quota, &selection, method, fixed_weight);
    return (Choice){selection.columns, incumbent_outcome(&selection.best)};
}

Choice partial_cover_solve(const Quota *quota, const bool *required, CoverMethod method)
{
    Choice choice = {flagged_indices(required, required ? quota->matrix->columns.count : 0)};
    check_required(quota, &choice.columns);
    run_phase("reduce");
    Quota rest = *quota;
    rest.spent += matrix_cost_of(quota->matrix, &choice.columns);
    if (rest.most_columns < INT_MAX)
        rest.most_columns -= choice.columns.count;
    double fixed_weight = quota_weight_of(quota, &choice.columns);
    Submatrix cut = what_matters(quota, &choice.columns, quota_most_cost(&rest));
    double *weights = NEW(double, cut.matrix.rows.count);
    for (int row = 0; row < cut.matrix.rows.count; row++)
        weights[row] = quota->weights[cut.row_origins[row]];
    detail_set("rows", cut.matrix.rows.count);
    detail_set("columns", cut.matrix.columns.count);

    run_phase("search");
    rest.matrix = &cut.matrix;
    rest.weights = weights;
    Choice found = solve_rest(&rest, method, fixed_weight);
    submatrix_append_origins(&cut, &found.columns, &choice.columns);
    sort_ints(choice.columns.items, choice.columns.count);
    choice.outcome = (Outcome){found.outcome.objective + fixed_weight, found.outcome.bound + fixed_weight};
    verify_columns(quota->matrix, &choice.columns, required);
    quota_verify(quota, choice.columns.count, matrix_cost_of(quota->matrix, &choice.columns),
                 quota_weight_of(quota, &choice.columns), choice.outcome.objective);
    return choice;
}
